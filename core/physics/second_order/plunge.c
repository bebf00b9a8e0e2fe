/* The waves of the plunge at second order, at a fixed time from the peak.
 *
 * The solver gives them at a fixed r_p, which means something else in each gauge. But a gauge can
 * only shift the waves at infinity in time and in azimuth. So fixing both at the peak removes it.
 */
#include "plunge_rows.h"

#include <internal/bisection.h>

#include <math.h>

/* Here the orbit is the ISCO to 5e-7 m1, and the field is the stationary one. */
static const double START_X = 2e-4;

/* The last shells are so narrow that they cross the horizon within 0.2 m1, and a step over that
 * would ring. So the steps crowd there, and ease back over a share of their number. */
static const double DROP_CROWDING = 15, EASING_SHARE = 0.05, RINGDOWN_STRIDE = 1;

/* The inner cells vanish at the horizon, and the shells' weights magnify their rounding. With a gap
 * of 1e-10 that would move the ringdown by 1e-3. This gap moves it by 1e-5. */
static const double DROP_GAP = 1e-6;

static const double SMALL_STEP = 1e-4; /* in T, for derivatives */

typedef struct {
    timetable table;
    size_t row_size;
    double *rows; /* whose second order is at a fixed tau, and a fixed frame */
} solved_waves;

static double complex *parts_of(const solved_waves *self, size_t row, size_t mode) {
    return (double complex *)(self->rows + row * self->row_size) + mode * ROW_PARTS;
}

/* The change of a mode that comes later by `tau`, and is turned by `phi`. */
static double complex shifted(const double complex parts[ROW_PARTS], int m, path_shift shift) {
    return parts[ROW_SECOND] - shift.tau * parts[ROW_RATE] - I * m * shift.phi * parts[ROW_STRAIN];
}

static void parts_at(const solved_waves *self, double T, size_t mode,
                     double complex parts[ROW_PARTS]) {
    const arrival at = arrival_at(&self->table, T);
    for (int k = 0; k < ROW_PARTS; k++)
        parts[k] =
            amplitude_on_arrival(&at, plunge_mode_at(PLUNGE_WITHOUT_M0, mode).m,
                                 (const double *)(parts_of(self, 0, mode) + k), self->row_size);
}

/* Half the rate of |h22|^2, and half its change at second order. */
typedef struct {
    double rate, change;
} growth;

static growth growth_at(const solved_waves *self, double T) {
    double complex parts[ROW_PARTS];
    parts_at(self, T, 0, parts);
    return (growth){.rate = creal(conj(parts[ROW_STRAIN]) * parts[ROW_RATE]),
                    .change = creal(conj(parts[ROW_STRAIN]) * parts[ROW_SECOND])};
}

/* The shift that brings the peak of |h22| and its phase there back to the geodesic's. */
static path_shift shift_to_peak(const solved_waves *self) {
    const double light_ring = plunge_hole_light_ring_time(self->table.infall.hole);
    bisection search = bisection_between(light_ring / 2, 2 * light_ring, FULL_PRECISION);
    while (search.halvings_left)
        bisection_narrow(&search, growth_at(self, search.middle).rate > 0);
    const growth before = growth_at(self, search.middle - SMALL_STEP),
                 after = growth_at(self, search.middle + SMALL_STEP);
    path_shift shift = {.tau = (after.change - before.change) / (after.rate - before.rate)};
    double complex parts[ROW_PARTS];
    parts_at(self, search.middle, 0, parts);
    shift.phi = cimag(shifted(parts, 2, shift) / parts[ROW_STRAIN]) / 2;
    return shift;
}

/* The violation has no smooth curve between the steps, so it takes the larger of its neighbours. */
static double violation_at(const solved_waves *self, double T) {
    const timetable *table = &self->table;
    const double u = plunge_infall_u(&table->infall, plunge_point_at(PLUNGE_CLOCK_T, T));
    const double *next =
        self->rows + (first_above(table->taus, 1, table->count - 1, u) + 1) * self->row_size - 1;
    return fmax(*next, *(next - self->row_size));
}

static void fill_waves(const solved_waves *self, const second_order_plunge *asked, double *waves) {
    const size_t count = plunge_mode_count(PLUNGE_WITHOUT_M0, asked->problem.l_max);
    const path_shift shift = shift_to_peak(self);
    for (size_t k = 0; k < asked->time_count; k++) {
        for (size_t mode = 0; mode < count; mode++) {
            double complex parts[ROW_PARTS];
            parts_at(self, asked->times[k], mode, parts);
            const double complex second =
                shifted(parts, plunge_mode_at(PLUNGE_WITHOUT_M0, mode).m, shift);
            *waves++ = creal(parts[ROW_STRAIN]);
            *waves++ = cimag(parts[ROW_STRAIN]);
            *waves++ = creal(second);
            *waves++ = cimag(second);
        }
        *waves++ = violation_at(self, asked->times[k]);
    }
}

static plunge_status solve(const second_order_plunge *asked, plunge_item *item, arena *memory,
                           double *waves, plunge_error *error) {
    const second_order_problem *problem = &asked->problem;
    solved_waves self = {.row_size = plunge_row_size(problem->l_max)};
    const timetable_request steps = {.steps = problem->resolution.steps,
                                     .first_x = START_X,
                                     .last_T = asked->times[asked->time_count - 1],
                                     .ringdown_stride = RINGDOWN_STRIDE,
                                     .drop_gap = DROP_GAP,
                                     .drop_crowding = DROP_CROWDING,
                                     .easing_steps = EASING_SHARE * problem->resolution.steps};
    PLUNGE_TRY(make_timetable(problem->hole, steps, memory, &self.table, error));
    corrected_path paths[SIDES];
    for (int side = 0; side < SIDES; side++)
        corrected_path_init(&paths[side], asked, &self.table, side);
    const double *rows = NULL;
    PLUNGE_TRY(follow_second_order(paths, &self.table, item, memory, &rows, error));
    path_shift *shifts = arena_alloc(memory, self.table.count, sizeof *shifts);
    self.rows = arena_copy(memory, rows, self.table.count * self.row_size * sizeof *rows);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    find_path_shifts(paths, &self.table, shifts);
    for (size_t row = 0; row < self.table.count; row++)
        for (size_t mode = 0; mode < plunge_mode_count(PLUNGE_WITHOUT_M0, problem->l_max); mode++) {
            double complex *parts = parts_of(&self, row, mode);
            parts[ROW_SECOND] =
                shifted(parts, plunge_mode_at(PLUNGE_WITHOUT_M0, mode).m, shifts[row]);
        }
    fill_waves(&self, asked, waves);
    return PLUNGE_OK;
}

plunge_status second_order_on_plunge(const second_order_plunge *asked, plunge_item *item,
                                     double *waves, plunge_error *error) {
    if (saved_turn(item) > asked->turn) /* these waves were restored with the item's result */
        return PLUNGE_OK;
    arena memory = {0};
    const plunge_status status = solve(asked, item, &memory, waves, error);
    arena_free(&memory);
    return status;
}
