/* The forced orbit against IDA, on the same stored forces but in r, u^r and L against time. */
#include "tests/check.h"

#include <plunge/inspiral.h>
#include <plunge/numerics.h>
#include <string.h>

enum { R, U_R, L, PHI, UNKNOWNS };
enum { G, G_SECOND, F_R_SECOND, F_PHI, F_R, FORCES };

typedef struct {
    plunge_orbit_settings binary;
    plunge_circular_curve outside[FORCES];
    plunge_curve inside[FORCES];
} equations;

static double force(const equations *self, int which, double r) {
    return r >= 6 ? plunge_circular_curve_at(&self->outside[which], r).re
                  : plunge_curve_real(&self->inside[which], plunge_point_at_radius(r));
}

static void find_rates(const equations *self, const double *y, double *rates) {
    const double r = y[R], f = 1 - 2 / r, nu = self->binary.nu;
    const double delta = nu * self->binary.charge * self->binary.charge;
    const double E = sqrt(y[U_R] * y[U_R] + f * (1 + y[L] * y[L] / (r * r)));
    const double dtau_du = f / (E - y[U_R]);
    const double f_r = nu * force(self, F_R_SECOND, r) + delta * force(self, F_R, r);
    rates[R] = dtau_du * y[U_R];
    rates[U_R] = dtau_du * (-1 / (r * r) + y[L] * y[L] * (r - 3) / pow(r, 4) + f_r);
    rates[L] = dtau_du * (nu * force(self, G, r) + nu * nu * force(self, G_SECOND, r) +
                          delta * force(self, F_PHI, r));
    rates[PHI] = dtau_du * y[L] / (r * r);
}

static void residual(double u, const double *y, const double *dy, double *result,
                     const void *self) {
    (void)u;
    find_rates(self, y, result);
    for (int k = 0; k < UNKNOWNS; k++)
        result[k] -= dy[k];
}

static void load_forces(const plunge_results *results, equations *self) {
    static const char *const NAMES[] = {"imr_g", "imr_g_second", "imr_f_r_second", "imr_f_phi",
                                        "imr_f_r"};
    for (int k = 0; k < FORCES; k++) {
        const plunge_name outer = plunge_format_name("circular_%s", NAMES[k]);
        assert_ok(plunge_results_circular_curve(results, outer.text, &self->outside[k], &error));
        assert_ok(plunge_results_curve(results, NAMES[k], &self->inside[k], &error));
    }
}

TEST(the_orbit_agrees_with_ida_from_r_12_through_the_light_ring) {
    enum { TIMES = 40 };
    plunge_results *results = NULL;
    plunge_orbit *orbit = NULL;
    equations self = {.binary = {.nu = 0.01, .charge = 0.5, .gr_order = 2, .refinement = 1}};
    assert_ok(plunge_results_read(TABLE, &results, &error));
    assert_ok(plunge_orbit_new(results, &self.binary, &orbit, &error));
    load_forces(results, &self);

    const double first = plunge_orbit_at_radius(orbit, 12),
                 last = plunge_orbit_at_radius(orbit, 2.5);
    double u[TIMES], phi[TIMES], y[TIMES][UNKNOWNS], dy[UNKNOWNS], worst = 0;
    for (int k = 0; k < TIMES; k++) {
        const plunge_orbit_point point =
            plunge_orbit_at(orbit, first + (last - first) * k / (TIMES - 1));
        u[k] = point.u;
        phi[k] = point.phi;
    }
    const plunge_worldline worldline = plunge_orbit_worldline(orbit);
    const plunge_particle start = worldline.at(first, (size_t)first, worldline.context).particle;
    y[0][R] = start.r;
    y[0][U_R] = start.E * start.beta;
    y[0][L] = start.L;
    y[0][PHI] = phi[0];
    find_rates(&self, y[0], dy);
    const plunge_implicit_ode ode = {.size = UNKNOWNS,
                                     .residual = residual,
                                     .context = &self,
                                     .relative_tolerance = 1e-13,
                                     .absolute_tolerance = 1e-14};
    assert_ok(plunge_integrate(&ode, dy, u, TIMES, y[0], &error));
    for (int k = 0; k < TIMES; k++)
        worst = fmax(worst, fabs(y[k][PHI] - phi[k]));
    print_message("largest difference from IDA: %.1e of %.0f rad\n", worst,
                  phi[TIMES - 1] - phi[0]);
    assert_near(worst, 0, 1e-6);
    plunge_orbit_free(orbit);
    plunge_results_free(results);
}

TEST(results_with_a_spin_are_refused) {
    plunge_results *results = NULL;
    plunge_orbit *orbit = NULL;
    plunge_error refusal;
    const plunge_orbit_settings binary = {.nu = 0.01, .gr_order = 2, .refinement = 1};
    assert_ok(plunge_results_read(TABLE, &results, &error));
    assert_ok(plunge_results_set_spin(results, 0.7, &error));
    assert_int_equal(plunge_orbit_new(results, &binary, &orbit, &refusal), PLUNGE_BAD_INPUT);
    assert_non_null(strstr(refusal.message, "a spin of 0.7"));
    plunge_results_free(results);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_orbit_agrees_with_ida_from_r_12_through_the_light_ring),
        cmocka_unit_test(results_with_a_spin_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
