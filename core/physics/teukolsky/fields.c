/* The sources of the scalar field and of gravity (docs/spin.md). */
#include <plunge/teukolsky.h>

#include <math.h>

static void scalar_source(const plunge_kerr_mode *mode, double complex *c, const void *context) {
    (void)context;
    c[PLUNGE_C00] = 4 * PLUNGE_PI * mode->Y[0] / (mode->particle->r * mode->particle->u_tau);
}

static void gravity_source(const plunge_kerr_mode *mode, double complex *c, const void *context) {
    (void)context;
    const plunge_kerr_particle *particle = mode->particle;
    const double a = mode->hole->a, l = mode->l, rho = 1 / particle->r, rho2 = rho * rho;
    const double N = particle->N, b = particle->L - a * particle->E, n = b * (2 + 4 * rho) + a * N;
    const double strength = -PLUNGE_PI * particle->mu * rho2 * rho / particle->u_tau;
    const double y0 = strength * mode->Y[2];
    const double y1 = -strength * sqrt((l - 1) * (l + 2)) * mode->Y[1];
    const double y2 = strength * sqrt((l - 1) * l * (l + 1) * (l + 2)) * mode->Y[0];
    c[PLUNGE_C20] = n * n * y0;
    c[PLUNGE_C11] = 2 * b * rho2 * n * y0;
    c[PLUNGE_C02] = b * b * rho2 * rho2 * y0;
    c[PLUNGE_C10] = CMPLX(
        rho * (2 * a * a * N * N + 6 * a * b * N + 4 * b * b * (2 + 5 * rho)) * y0, 2 * N * n * y1);
    c[PLUNGE_C01] = CMPLX(6 * b * b * rho2 * rho * y0, 2 * b * N * rho2 * y1);
    c[PLUNGE_C00] = CMPLX(4 * b * b * rho2 * y0 - N * N * y2, 2 * N * rho * (a * N + 3 * b) * y1);
}

const plunge_kerr_field plunge_kerr_scalar = {
    .size = sizeof(plunge_kerr_field), .name = "scalar", .source = scalar_source};
const plunge_kerr_field plunge_kerr_gravity = {.size = sizeof(plunge_kerr_field),
                                               .name = "Teukolsky",
                                               .spin_weight = -2,
                                               .source = gravity_source};

void plunge_kerr_add_scalar_mode(const plunge_kerr_slice *slice, size_t index,
                                 double sums[PLUNGE_SCALAR_QUANTITIES]) {
    const double rho = 1 / slice->particle->r, weight = (slice->m ? 2 : 1) * slice->Y[index] * rho;
    const double psi = creal(slice->at_particle[index]), along_tau = creal(slice->along_tau[index]);
    sums[PLUNGE_PHI] += weight * psi;
    sums[PLUNGE_GRAD_V] += weight * along_tau;
    sums[PLUNGE_GRAD_R] -=
        weight * (rho * (psi + rho * creal(slice->along_rho[index])) + (2 + 4 * rho) * along_tau);
    sums[PLUNGE_GRAD_PHI] -= weight * slice->m * cimag(slice->at_particle[index]);
}
