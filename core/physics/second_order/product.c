#include "product.h"

#include <math.h>

/* Changes one index of a tensor from the legs m, m_bar to e2, e3. Along that index its `size`
 * components lie `stride` apart. */
static void make_legs_real(double complex *tensor, int size, int stride) {
    for (int k = 0; k < size; k++)
        if (k / stride % LEGS == LEG_M) {
            const double complex x = M_SQRT1_2 * tensor[k], y = M_SQRT1_2 * tensor[k + stride];
            tensor[k] = x + y;
            tensor[k + stride] = I * (y - x);
        }
}

static void note_geometry(frame *at, size_t lanes, double *numbers) {
    enum { SYMBOLS = LEGS * LEGS * LEGS };
    double complex lowered[SYMBOLS], *vector = at->vector[0];
    for (int k = 0; k < SYMBOLS; k++)
        lowered[k] = leg_sign(k % LEGS) *
                     at->connection[k / LEGS / LEGS][k / LEGS % LEGS][partner(k % LEGS)];
    for (int stride = 1; stride < SYMBOLS; stride *= LEGS)
        make_legs_real(lowered, SYMBOLS, stride);
    make_legs_real(vector, LEGS * COORDINATES, COORDINATES);
    for (int k = 0; k < LEGS * COORDINATES; k++, numbers += lanes)
        *numbers = creal(at->vector[k / COORDINATES][k % COORDINATES]);
    for (int k = 0; k < SYMBOLS; k++, numbers += lanes)
        *numbers = leg_sign(k % LEGS) * creal(lowered[k - k % LEGS + raised(k % LEGS)]);
}

static void tabulate_geometry(const sphere_product *self) {
    const first_order *first = self->first;
    const size_t lanes = first->set.lanes, radii = first->radii.count;
    for (size_t angle = 0; angle < first->grid.groups * lanes; angle++)
        for (size_t j = 0; j < radii; j++) {
            frame at;
            frame_at(first->problem->hole->a, 1 / first->radii.rhos[j],
                     acos(first->grid.cosines[angle]), &at);
            note_geometry(&at, lanes,
                          self->geometry + (angle / lanes * radii + j) * GEOMETRY_SIZE * lanes +
                              angle % lanes);
        }
}

/* A component's real part is its mean with its mirror image, and likewise its imaginary part. */
static double *real_harmonics(const first_order *first, const double *harmonics, arena *memory) {
    const size_t lanes = first->set.lanes, size = grid_place(&first->set, first->grid.groups, 0, 0);
    double *Y = arena_copy(memory, harmonics, size * sizeof *Y);
    for (size_t mode = 0; Y && mode < size; mode += COMPONENTS * lanes)
        for (size_t own = mode; own < mode + ODD_COMPONENTS * lanes; own++) {
            const size_t mirror = own + EVEN_COMPONENTS * lanes;
            Y[own] = (harmonics[own] + harmonics[mirror]) / 2;
            Y[mirror] = (harmonics[own] - harmonics[mirror]) / 2;
        }
    return Y;
}

plunge_status sphere_product_init(sphere_product *self, const first_order *first,
                                  const mode_set *targets, arena *memory, plunge_error *error) {
    /* The grid in phi holds a product of the two factors and a target exactly. */
    const size_t m_count = first->highest_l + 1,
                 phis = first->problem->shells + m_count + first->problem->l_max;
    const size_t factors_size = phis * FACTORS * COMPONENTS * DERIVATIVES * first->set.lanes;
    const size_t vector = first->set.lanes * sizeof(double);
    *self = (sphere_product){
        .first = first,
        .targets = targets,
        .phi_count = (int)phis,
        .cosines = arena_alloc(memory, phis * m_count, sizeof(double)),
        .sines = arena_alloc(memory, phis * m_count, sizeof(double)),
        .geometry = arena_alloc(memory, (size_t)first->grid.groups * first->radii.count,
                                GEOMETRY_SIZE * vector),
        .Y = real_harmonics(first, first->grid.Y, memory),
        .Y_theta = real_harmonics(first, first->grid.Y_theta, memory),
        .factors = arena_alloc(memory, PRODUCT_PIECES * factors_size, sizeof(double)),
        .factors_size = factors_size};
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < phis * m_count; k++) {
        const size_t turns = k / m_count * (k % m_count) % phis;
        self->cosines[k] = cos(2 * PLUNGE_PI * (double)turns / (double)phis);
        self->sines[k] = sin(2 * PLUNGE_PI * (double)turns / (double)phis);
    }
    tabulate_geometry(self);
    return PLUNGE_OK;
}
