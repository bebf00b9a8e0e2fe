/* The forced orbit against IDA, on the same stored forces but in r, u^r and L against time. */
#include "tests/check.h"

#include <plunge/inspiral.h>
#include <plunge/numerics.h>
#include <string.h>

enum { R, U_R, L, PHI, UNKNOWNS };
enum {
    G,
    G_SECOND,
    F_R_SECOND,
    F_R_THIRD,
    EXPONENT,
    EXPONENT_THIRD,
    F_PHI,
    F_R,
    MASS,
    PER_SPIN,
    FORCES
};
enum { MOST_SAMPLES = 256 };

static const char *const NAMES[FORCES] = {
    "imr_g_mended",
    "imr_g_second",
    "imr_f_r_second",
    "imr_f_r_third",
    "imr_spin_exponent",
    "imr_exponent_third",
    "imr_f_phi",
    "imr_f_r",
    "imr_mass",
    "imr_exponent_per_mixed_spin"}; /* which marks the forces of a hole with a spin */

typedef struct {
    plunge_hole hole;
    plunge_orbit_settings binary;
    plunge_circular_curve outside[FORCES];
    plunge_curve inside[FORCES];
} equations;

static double force(const equations *self, int which, double r) {
    if (!self->outside[which].count)
        return 0;
    return r >= self->hole.isco
               ? plunge_circular_curve_at(&self->outside[which], r).re
               : plunge_curve_real(&self->inside[which], plunge_hole_point(&self->hole, r));
}

/* From Carter's radial potential, in Boyer and Lindquist's coordinates. */
static void find_rates(const equations *self, const double *y, double *rates) {
    const double a = self->hole.a, r = y[R], Delta = r * r - 2 * r + a * a, nu = self->binary.nu;
    const double delta = nu * self->binary.charge * self->binary.charge;
    const double g = r * r + a * a + 2 * a * a / r, half = 2 * a * y[L] / r;
    const double rest = (1 - 2 / r) * y[L] * y[L] + Delta + r * r * y[U_R] * y[U_R];
    const double E = (half + sqrt(half * half + g * rest)) / g, b = y[L] - a * E;
    const double dtau_du = Delta / (g * E - half - (r * r + a * a) * y[U_R]);
    const double second =
        nu / pow(1 + pow(nu * force(self, EXPONENT, self->hole.isco) / 1.2, 4), 0.25);
    const double f_r = second * (force(self, F_R_SECOND, r) + second * force(self, F_R_THIRD, r)) +
                       delta * force(self, F_R, r);
    const double torque =
        nu * (force(self, G, r) + second * force(self, G_SECOND, r)) *
        exp(second * (force(self, EXPONENT, r) + second * force(self, EXPONENT_THIRD, r)));
    rates[R] = dtau_du * y[U_R];
    rates[U_R] = dtau_du * (-1 / (r * r) + (y[L] * y[L] - a * a * (E * E - 1)) / pow(r, 3) -
                            3 * b * b / pow(r, 4) + f_r);
    rates[L] = dtau_du * (torque + delta * force(self, F_PHI, r));
    rates[PHI] = dtau_du * (y[L] - 2 * b / r) / Delta;
}

static void residual(double u, const double *y, const double *dy, double *result,
                     const void *self) {
    (void)u;
    find_rates(self, y, result);
    for (int k = 0; k < UNKNOWNS; k++)
        result[k] -= dy[k];
}

static void load_forces(const plunge_results *results, equations *self) {
    assert_ok(plunge_results_hole(results, &self->hole, &error));
    for (int k = 0; k < FORCES && plunge_results_find(results, NAMES[k]); k++) {
        const plunge_name outer = plunge_format_name("circular_%s", NAMES[k]);
        assert_ok(plunge_results_circular_curve(results, outer.text, &self->outside[k], &error));
        assert_ok(plunge_results_curve(results, NAMES[k], &self->inside[k], &error));
    }
}

static double gap_from_ida(const plunge_results *results) {
    enum { TIMES = 40 };
    plunge_orbit *orbit = NULL;
    equations self = {.hole = PLUNGE_HOLE_INIT,
                      .binary = {.nu = 0.01, .charge = 0.5, .gr_order = 2, .refinement = 1}};
    assert_ok(plunge_orbit_new(results, &self.binary, &orbit, &error));
    load_forces(results, &self);
    const double first = plunge_orbit_at_radius(orbit, 2 * self.hole.isco),
                 last =
                     plunge_orbit_at_radius(orbit, (self.hole.light_ring + self.hole.horizon) / 2);
    double u[TIMES], phi[TIMES], y[TIMES][UNKNOWNS], dy[UNKNOWNS], worst = 0;
    for (int k = 0; k < TIMES; k++) {
        const plunge_orbit_point point =
            plunge_orbit_at(orbit, first + (last - first) * k / (TIMES - 1));
        u[k] = point.u;
        phi[k] = point.phi;
    }
    const plunge_worldline worldline = plunge_orbit_worldline(orbit);
    const plunge_particle start = worldline.at(first, (size_t)first, worldline.context).particle;
    const double a = self.hole.a, r2 = start.r * start.r;
    y[0][R] = start.r;
    y[0][U_R] = start.beta * (start.E - 2 * a * (start.L - a * start.E) / (start.r * (r2 + a * a)));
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
    print_message("a = %g: largest difference from IDA: %.1e of %.0f rad\n", a, worst,
                  phi[TIMES - 1] - phi[0]);
    plunge_orbit_free(orbit);
    return worst;
}

TEST(the_orbit_agrees_with_ida_through_the_light_ring) {
    plunge_results *results = NULL;
    assert_ok(plunge_results_read(TABLE, &results, &error));
    assert_near(gap_from_ida(results), 0, 1e-6);
    plunge_results_free(results);
}

/* The forces of one of the shipped spins, as the module imr_forces gave them. */
static plunge_results *forces_at_spin(const plunge_results *shipped, size_t spin) {
    plunge_results *results = plunge_results_new();
    plunge_hole hole = PLUNGE_HOLE_INIT;
    const double a = plunge_results_find(shipped, "spins_spin")->values[spin];
    assert_ok(plunge_hole_with_spin(a, &hole, &error));
    assert_ok(plunge_results_set_spin(results, a, &error));
    plunge_variable axes[] = {*plunge_results_find(shipped, "spins_T"),
                              *plunge_results_find(shipped, "spins_circular")};
    double radii[MOST_SAMPLES];
    for (size_t k = 0; k < axes[1].length; k++)
        radii[k] =
            fmin(hole.isco * pow(PLUNGE_FARTHEST_RADIUS / hole.isco, axes[1].values[k]), 200);
    radii[axes[1].length - 1] = PLUNGE_FARTHEST_RADIUS;
    axes[0].clock = PLUNGE_CLOCK_T;
    axes[1].name = axes[1].axes[0] = PLUNGE_CIRCULAR_AXIS;
    axes[1].values = radii;
    for (int side = 0; side < 2; side++) {
        assert_ok(plunge_results_add(results, &axes[side], &error));
        for (int k = 0; k < FORCES; k++) {
            const plunge_name name = plunge_format_name("%s%s", side ? "circular_" : "", NAMES[k]);
            const plunge_array *array =
                plunge_results_find_array(shipped, plunge_format_name("spins_%s", name.text).text);
            const plunge_variable variable = {.name = name.text,
                                              .axes = {axes[side].name},
                                              .values = array->values + spin * axes[side].length};
            assert_ok(plunge_results_add(results, &variable, &error));
        }
    }
    assert_ok(
        plunge_results_add(results, plunge_results_find(shipped, "term_order_scalar"), &error));
    assert_ok(
        plunge_results_add(results, plunge_results_find(shipped, "term_coupling_scalar"), &error));
    return results;
}

TEST(so_does_the_orbit_with_spin) {
    plunge_results *shipped = NULL;
    assert_ok(plunge_results_read(SPIN_TABLE, &shipped, &error));
    for (size_t spin = 0; spin < plunge_results_find(shipped, "spins_spin")->length; spin += 10) {
        plunge_results *results = forces_at_spin(shipped, spin);
        assert_near(gap_from_ida(results), 0, 1e-4);
        plunge_results_free(results);
    }
    plunge_results_free(shipped);
}

TEST(forces_without_spin_are_refused_for_a_hole_with_one) {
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
        cmocka_unit_test(the_orbit_agrees_with_ida_through_the_light_ring),
        cmocka_unit_test(so_does_the_orbit_with_spin),
        cmocka_unit_test(forces_without_spin_are_refused_for_a_hole_with_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
