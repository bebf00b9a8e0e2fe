/* The potentials and sources of the scalar field and of gravity (docs/physics.md). */
#include <plunge/field.h>

#include <math.h>

static double scalar_potential(int l, double sigma, const void *context) {
    (void)context;
    return l * (l + 1) + sigma;
}

static plunge_source scalar_source(const plunge_harmonic *mode, const plunge_particle *particle,
                                   const void *context) {
    (void)context;
    return (plunge_source){.G = -4 * PLUNGE_PI * mode->Y * particle->f /
                                (particle->E * particle->r)};
}

static double zerilli_n(int l) {
    return (l - 1) * (l + 2) / 2.0;
}

static double zerilli_potential(int l, double sigma, const void *context) {
    (void)context;
    const double n = zerilli_n(l), s = sigma / 2;
    return (2 * n * n * (n + 1) + s * (6 * n * n + s * (18 * n + 18 * s))) /
           ((n + 3 * s) * (n + 3 * s));
}

static plunge_source zerilli_source(const plunge_harmonic *mode, const plunge_particle *particle,
                                    const void *context) {
    (void)context;
    const double r = particle->r, E = particle->E, L = particle->L, m = mode->m;
    const double n = zerilli_n(mode->l), N = n * r + 3;
    const double strength = 8 * PLUNGE_PI * particle->mu * mode->Y / (n + 1);
    const double radial = (6 * E * E - n * (n + 1) * r - 4 * n - 6 + 3 / r) / (E * N * N);
    const double angular =
        L * L / (E * n * r * r * r) *
        (m * m - (n * n * (2 * n + 1) * r * r + 3 * n * (4 * n + 3) * r + 12 * n + 9) / (N * N));
    const double mixed = -2 * m * L * particle->beta / (r * N);
    return (plunge_source){.G = strength * particle->f * CMPLX(radial + angular, mixed),
                           .J0 = strength * E * r / N};
}

static double regge_wheeler_potential(int l, double sigma, const void *context) {
    (void)context;
    return l * (l + 1) - 3 * sigma;
}

static plunge_source regge_wheeler_source(const plunge_harmonic *mode,
                                          const plunge_particle *particle, const void *context) {
    (void)context;
    const double n = zerilli_n(mode->l), r = particle->r;
    const double J0 = 8 * PLUNGE_PI * particle->mu * particle->L * mode->dY / (n * (n + 1) * r);
    return (plunge_source){.G = -particle->f * J0 / r, .K = particle->beta * J0, .J0 = J0};
}

const plunge_field plunge_scalar_field = {.name = "scalar",
                                          .parity = PLUNGE_EVEN,
                                          .potential = scalar_potential,
                                          .source = scalar_source};
const plunge_field plunge_zerilli_field = {.name = "Zerilli",
                                           .parity = PLUNGE_EVEN,
                                           .potential = zerilli_potential,
                                           .source = zerilli_source};
const plunge_field plunge_regge_wheeler_field = {.name = "Regge-Wheeler",
                                                 .parity = PLUNGE_ODD,
                                                 .potential = regge_wheeler_potential,
                                                 .source = regge_wheeler_source};

const plunge_field *plunge_gravity_field(plunge_parity parity) {
    return parity == PLUNGE_EVEN ? &plunge_zerilli_field : &plunge_regge_wheeler_field;
}

size_t plunge_gravity_components(int l_max, plunge_component *components) {
    static const int BY_PARITY[2][4] = {{2, 4, 6, 8}, {1, 3, 5, 7}};
    size_t count = 0;
    for (int l = 2; l <= l_max && l <= 8; l++)
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
            const int highest_m = l - (int)parity;
            components[count++] = (plunge_component){.field = plunge_gravity_field(parity),
                                                     .l = l,
                                                     .m = BY_PARITY[highest_m % 2],
                                                     .m_count = (highest_m + 1) / 2};
        }
    return count;
}

void plunge_add_scalar_mode(const plunge_reading *reading, const plunge_particle *particle,
                            double sums[PLUNGE_SCALAR_QUANTITIES]) {
    const plunge_harmonic *mode = &reading->harmonic;
    const double r = particle->r, f = particle->f, psi = creal(reading->at_particle);
    const double half_jump = PLUNGE_PI * mode->Y / (r * particle->E);
    /* The derivatives of psi/r along v and u, times r/f. */
    const double along_v = -creal(reading->outer_slope) / (r * r) +
                           half_jump / particle->one_plus_beta - psi / (2 * r);
    const double along_u =
        creal(reading->inner_slope) / (r * r) + half_jump / (1 - particle->beta) + psi / (2 * r);
    const double weight = (mode->m ? 2 : 1) * mode->Y / r;
    sums[PLUNGE_PHI] += weight * psi;
    sums[PLUNGE_GRAD_V] += weight * f * (along_u + along_v);
    sums[PLUNGE_GRAD_R] -= weight * 2 * along_u;
    sums[PLUNGE_GRAD_PHI] -= weight * mode->m * cimag(reading->at_particle);
}

double complex plunge_strain_amplitude(const plunge_reading *reading) {
    const double l = reading->harmonic.l;
    const double complex H = sqrt((l - 1) * l * (l + 1) * (l + 2)) / 2 * reading->at_infinity;
    return (reading->harmonic.l + reading->harmonic.m) % 2 ? -I * H : H;
}
