/* The horizon's flux follows from psi_0, but the solver has psi_4. The Teukolsky-Starobinsky
 * identity relates the two in each spheroidal harmonic (Teukolsky and Press 1974, ApJ 193, 443).
 * The formulas are those of Hughes, gr-qc/9910091, section IV. */
#include "circle.h"
#include "core/physics/teukolsky/multipoles.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

/* The square of the Teukolsky-Starobinsky constant, for the radial equation's eigenvalue lambda. */
static double starobinsky_squared(double a, int m, double omega, double lambda) {
    const double c = a * omega, shift = m * c - c * c;
    return (pow(lambda + 2, 2) + 4 * shift) * (lambda * lambda + 36 * shift) +
           (2 * lambda + 3) * (96 * c * c - 48 * m * c) + 144 * omega * omega * (1 - a * a);
}

/* The flux of +m and -m, where the radial function tends to Z Delta^2 exp(-i k r_star). It has the
 * sign of k, so a hole that turns faster than the orbit gives energy out. */
static double flux_of(const plunge_hole *hole, int m, double omega, double lambda,
                      double complex Z) {
    const double k = omega - m * hole->horizon_omega, kappa2 = pow(hole->surface_gravity, 2);
    const double alpha = 256 * pow(2 * hole->horizon, 5) * k * (k * k + kappa2) *
                         (k * k + 4 * kappa2) * pow(omega, 3) /
                         starobinsky_squared(hole->a, m, omega, lambda);
    return 2 * alpha * pow(cabs(Z), 2) / (4 * PLUNGE_PI * omega * omega);
}

/* The spheroidal harmonics are the eigenvectors of Lambda - (a omega cos theta)^2 +
 * 2 s a omega cos theta, among the spherical ones. The matrix begins as zero. */
static void fill_angular_operator(const multipoles *modes, double omega, gsl_matrix *matrix) {
    for (int k = 0; k < modes->count; k++)
        for (int d = -REACH; d <= REACH; d++)
            if (k + d >= 0 && k + d < modes->count)
                gsl_matrix_set(matrix, k, k + d,
                               (d == 0 ? modes->Lambda[k] : 0) +
                                   omega * (modes->twist.bands[REACH + d][k] -
                                            omega * modes->inertia.bands[REACH + d][k]));
}

plunge_status find_horizon_fluxes(arena *memory, const plunge_kerr_problem *problem, double omega,
                                  const double complex *psi, double *fluxes, plunge_error *error) {
    multipoles modes;
    PLUNGE_TRY(multipoles_init(&modes, problem, 1, memory, error));
    const size_t n = modes.count;
    double *numbers = arena_alloc(memory, n, (2 * n + 1) * sizeof *numbers);
    gsl_eigen_symmv_workspace *workspace = numbers ? gsl_eigen_symmv_alloc(n) : NULL;
    if (!workspace)
        return PLUNGE_NO_MEMORY(error);
    gsl_matrix angular = gsl_matrix_view_array(numbers, n, n).matrix;
    gsl_matrix harmonics = gsl_matrix_view_array(numbers + n * n, n, n).matrix;
    gsl_vector eigenvalues = gsl_vector_view_array(numbers + 2 * n * n, n).vector;
    fill_angular_operator(&modes, omega, &angular);
    const int failure = gsl_eigen_symmv(&angular, &eigenvalues, &harmonics, workspace);
    gsl_eigen_symmv_free(workspace);
    if (failure)
        return PLUNGE_FAIL(error, "the spheroidal harmonics of m = %d were not found", problem->m);
    gsl_eigen_symmv_sort(&eigenvalues, &harmonics, GSL_EIGEN_SORT_VAL_ASC);

    const plunge_hole *hole = problem->hole;
    const double c = hole->a * omega;
    for (int j = 0; j < modes.wanted; j++) {
        double complex Z = 0;
        for (size_t k = 0; k < n; k++)
            Z += gsl_matrix_get(&harmonics, k, j) * psi[k] / hole->horizon;
        const double lambda = gsl_vector_get(&eigenvalues, j) + c * (c - 2 * problem->m);
        fluxes[j] = flux_of(hole, problem->m, omega, lambda, Z);
    }
    return PLUNGE_OK;
}
