/* The solver for a spinning hole, through its public interface. */
#include "tests/check.h"

#include <plunge/regularization.h>
#include <plunge/teukolsky.h>

#include <stdlib.h>
#include <string.h>

enum { TIMES = 3, MOST_NUMBERS = 64 };

static plunge_hole hole_with(double a) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    assert_ok(plunge_hole_with_spin(a, &hole, &error));
    return hole;
}

static void observe_lowest_l(const plunge_kerr_slice *slice, double *row, const void *context) {
    (void)context;
    plunge_kerr_add_scalar_mode(slice, 0, row);
}

static plunge_kerr_problem small_problem(const plunge_hole *hole, const plunge_kerr_field *field) {
    return (plunge_kerr_problem){
        .size = sizeof(plunge_kerr_problem),
        .hole = hole,
        .field = field,
        .m = 2,
        .l_max = 3,
        .spare_l = 2,
        .resolution = {.outer_cells = 5, .inner_cells = 2, .nodes = 8, .steps = 24},
        .row_size = PLUNGE_SCALAR_QUANTITIES,
        .observe = observe_lowest_l};
}

/* Both fields have four numbers at each time. Those of gravity reach into the ringdown. */
typedef struct {
    double numbers[TIMES * 4];
} outcome;

static plunge_status solve(const plunge_kerr_problem *problem, outcome *found,
                           plunge_error *error) {
    const bool is_scalar = problem->field->spin_weight == 0;
    const double times[TIMES] = {2e-4, 0.5, is_scalar ? 0.8 : 2.5};
    const plunge_kerr_samples samples = {
        .size = sizeof samples, .times = times, .time_count = TIMES};
    return (is_scalar ? plunge_kerr_evolve : plunge_kerr_radiate)(problem, &samples, NULL,
                                                                  found->numbers, NULL, error);
}

static outcome solved(plunge_kerr_problem problem) {
    outcome found;
    assert_ok(solve(&problem, &found, &error));
    return found;
}

static double distance(outcome one, outcome other) {
    double largest = 0;
    for (size_t k = 0; k < sizeof one.numbers / sizeof *one.numbers; k++)
        largest = fmax(largest, fabs(one.numbers[k] - other.numbers[k]));
    return largest;
}

static void assert_fails_with(plunge_status status, const plunge_error *error, const char *cause) {
    assert_int_not_equal(status, PLUNGE_OK);
    if (!strstr(error->message, cause))
        fail_msg("\"%s\" does not say \"%s\"", error->message, cause);
}

TEST(every_kernel_agrees_with_the_whole_matrix) {
    const plunge_hole hole = hole_with(-0.9);
    const plunge_kerr_field *fields[] = {&plunge_kerr_scalar, &plunge_kerr_gravity};
    for (size_t k = 0; k < 2; k++) {
        plunge_kerr_problem problem = small_problem(&hole, fields[k]);
        problem.resolution.nodes += (int)k; /* odd and even counts take different code */
        problem.solver.linear = PLUNGE_KLU;
        const outcome by_klu = solved(problem);
        for (plunge_simd simd = PLUNGE_SIMD_AVX512; simd <= PLUNGE_SIMD_PORTABLE; simd++) {
            problem.solver = (plunge_solver){.linear = PLUNGE_BATCHED, .simd = simd};
            if (plunge_simd_lanes(simd))
                assert_near(distance(solved(problem), by_klu), 0, 1e-9);
        }
    }
}

TEST(steps_converge_at_the_methods_order) {
    const plunge_hole hole = hole_with(0.7);
    const struct {
        plunge_method method;
        double order;
    } methods[] = {{PLUNGE_STIFF5, 5},
                   {PLUNGE_ESDIRK5, 5},
                   {PLUNGE_ESDIRK4, 4},
                   {PLUNGE_ESDIRK3, 3},
                   {PLUNGE_SDIRK3, 3}};
    for (size_t k = 0; k < sizeof methods / sizeof *methods; k++) {
        plunge_kerr_problem problem = small_problem(&hole, &plunge_kerr_gravity);
        problem.solver.method = methods[k].method;
        problem.m = 1;
        outcome runs[3];
        for (int level = 0; level < 3; level++) {
            problem.resolution.steps = 80 << level;
            runs[level] = solved(problem);
        }
        const double order = log2(distance(runs[0], runs[1]) / distance(runs[1], runs[2]));
        print_message("method %d has order %.2f\n", methods[k].method, order);
        assert_true(order > methods[k].order - 0.5);
    }
}

TEST(nodes_converge_exponentially) {
    const plunge_hole hole = hole_with(0.9);
    const plunge_kerr_field *fields[] = {&plunge_kerr_scalar, &plunge_kerr_gravity};
    for (size_t k = 0; k < 2; k++) {
        plunge_kerr_problem problem = small_problem(&hole, fields[k]);
        problem.resolution.outer_cells = 7;
        problem.resolution.nodes = 20;
        const outcome fine = solved(problem);
        double errors[3];
        for (int level = 0; level < 3; level++) {
            problem.resolution.nodes = 4 + 2 * level;
            errors[level] = distance(solved(problem), fine);
        }
        print_message("%s: %.1e %.1e %.1e\n", fields[k]->name, errors[0], errors[1], errors[2]);
        assert_true(errors[1] < errors[0] / 10 && errors[2] < errors[1] / 10);
    }
}

/* Short steps do not damp the mesh's own modes. Without the filter they grow as exp(0.15 tau). */
TEST(the_ringdown_of_a_fast_hole_decays_on_a_fine_mesh) {
    if (!getenv("PLUNGE_SLOW_TESTS")) /* tools/test --slow sets it */
        skip();
    const plunge_hole hole = hole_with(-0.95);
    plunge_kerr_problem problem = small_problem(&hole, &plunge_kerr_gravity);
    problem.m = problem.spare_l = 0;
    problem.resolution =
        (plunge_resolution){.outer_cells = 8, .inner_cells = 2, .nodes = 17, .steps = 500};
    const double times[] = {1, 8};
    const plunge_kerr_samples samples = {.size = sizeof samples, .times = times, .time_count = 2};
    double complex H[2][2];
    assert_ok(plunge_kerr_radiate(&problem, &samples, NULL, (double *)H, NULL, &error));
    assert_true(cabs(H[1][0]) < 0.01 * cabs(H[0][0]));
}

static double binding_potential(double rho, const void *context) {
    (void)context;
    return -200 * rho;
}

TEST(a_run_that_grows_stops_with_that_cause) {
    const plunge_hole hole = hole_with(0.5);
    plunge_kerr_field unstable = plunge_kerr_scalar;
    unstable.potential = binding_potential;
    plunge_kerr_problem problem = small_problem(&hole, &unstable);
    problem.resolution.steps = 100;
    outcome found;
    plunge_error error;
    assert_fails_with(solve(&problem, &found, &error), &error, "grows");
}

/* The plunge on the clock x in its first leg, and on the clock 2 x in its second. */
static void fall_on_two_clocks(double time, size_t leg, plunge_kerr_particle *particle,
                               const void *hole) {
    const double scale = leg == 0 ? 1 : 2;
    plunge_kerr_on_plunge(hole, plunge_point_at(PLUNGE_CLOCK_X, time / scale), particle);
    particle->proper_rate /= scale;
}

static void observe_strain(const plunge_kerr_slice *slice, double *row, const void *context) {
    (void)context;
    memcpy(row, slice->strain, 2 * sizeof *slice->strain);
}

TEST(a_change_of_clock_changes_nothing) {
    enum { STEPS = 20, HALF = STEPS / 2 };
    const plunge_hole hole = hole_with(0.7);
    plunge_kerr_problem problem = small_problem(&hole, &plunge_kerr_gravity);
    problem.observe = observe_strain;
    double one_leg[STEPS + 1], two_legs[STEPS + 2], rows[2][STEPS + 1][4];
    for (int k = 0; k <= STEPS; k++) {
        one_leg[k] = 0.01 + 0.04 * k;
        two_legs[k + 1] = 2 * one_leg[k];
    }
    memcpy(two_legs, one_leg, (HALF + 1) * sizeof *one_leg);
    plunge_kerr_path path = {.size = sizeof path,
                             .at = fall_on_two_clocks,
                             .context = &hole,
                             .leg_count = 1,
                             .steps = (size_t[]){STEPS},
                             .times = one_leg};
    assert_ok(plunge_kerr_follow(&problem, &path, NULL, *rows[0], &error));
    path.leg_count = 2;
    path.steps = (size_t[]){HALF, HALF};
    path.times = two_legs;
    assert_ok(plunge_kerr_follow(&problem, &path, NULL, *rows[1], &error));
    assert_true(hypot(rows[0][STEPS][0], rows[0][STEPS][1]) > 1);
    for (int k = 0; k < 4; k++)
        assert_near(rows[1][STEPS][k], rows[0][STEPS][k], 1e-8);
}

/* Beside the horizon, even light climbs slowly. */
static void climb_too_fast(double x, size_t leg, plunge_kerr_particle *particle, const void *hole) {
    fall_on_two_clocks(x, leg, particle, hole);
    particle->u_r = 0.2;
}

TEST(a_mesh_that_outruns_light_is_refused) {
    const plunge_hole hole = hole_with(0.7);
    const plunge_kerr_problem problem = small_problem(&hole, &plunge_kerr_scalar);
    const plunge_kerr_path path = {.size = sizeof path,
                                   .at = climb_too_fast,
                                   .context = &hole,
                                   .leg_count = 1,
                                   .steps = (size_t[]){1},
                                   .times = (double[]){0.99, 0.995}};
    double rows[MOST_NUMBERS];
    plunge_error error;
    assert_fails_with(plunge_kerr_follow(&problem, &path, NULL, rows, &error), &error,
                      "outruns light");
}

static void observe_last_harmonic(const plunge_kerr_slice *slice, double *row, const void *l) {
    const size_t last = slice->count - 1;
    row[0] = slice->l[last] == *(const int *)l ? slice->Y[last] : 0;
}

/* Unsold's theorem. On the equator, m and -m have the same square. */
TEST(the_harmonics_of_a_high_l_sum_to_their_norm) {
    const plunge_hole hole = hole_with(0);
    const int l = 100;
    const plunge_kerr_field *fields[] = {&plunge_kerr_scalar, &plunge_kerr_gravity};
    for (size_t k = 0; k < 2; k++) {
        plunge_kerr_problem problem = small_problem(&hole, fields[k]);
        problem.l_max = l;
        problem.observe = observe_last_harmonic;
        problem.context = &l;
        double sum = 0, row[4];
        for (problem.m = 0; problem.m <= l; problem.m++) {
            assert_ok(plunge_kerr_solve_circular(&problem, 10, row, &error));
            sum += (problem.m ? 2 : 1) * row[0] * row[0];
        }
        assert_near(sum, (2 * l + 1) / (4 * PLUNGE_PI), 1e-11);
    }
}

TEST(without_spin_the_plunge_has_its_closed_forms) {
    const plunge_hole hole = hole_with(0);
    plunge_infall infall = PLUNGE_INFALL_INIT;
    plunge_infall_into(&hole, &infall);
    const double at_light_ring = plunge_infall_u(&infall, plunge_hole_point(&hole, 3));
    for (int k = 1; k < 10; k++) {
        const double x = k / 10.0;
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x);
        assert_near(plunge_infall_u(&infall, point) - at_light_ring,
                    plunge_delay_after_light_ring(atanh(x)), 1e-10);
        plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
        plunge_kerr_on_plunge(&hole, point, &particle);
        double constants[PLUNGE_SCALAR_QUANTITIES], kerr[2][PLUNGE_SCALAR_QUANTITIES],
            closed[2][PLUNGE_SCALAR_QUANTITIES];
        plunge_kerr_regularization(&hole, &particle, constants);
        plunge_kerr_force_weights(&hole, &particle, kerr[0], kerr[1]);
        plunge_force_weights(x, closed[0], closed[1]);
        for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++) {
            assert_near(constants[q], plunge_regularization_parameter(q, 0, x), 1e-14);
            assert_near(kerr[0][q], closed[0][q], 1e-12);
            assert_near(kerr[1][q], closed[1][q], 1e-12);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_agrees_with_the_whole_matrix),
        cmocka_unit_test(steps_converge_at_the_methods_order),
        cmocka_unit_test(nodes_converge_exponentially),
        cmocka_unit_test(the_ringdown_of_a_fast_hole_decays_on_a_fine_mesh),
        cmocka_unit_test(a_run_that_grows_stops_with_that_cause),
        cmocka_unit_test(a_change_of_clock_changes_nothing),
        cmocka_unit_test(a_mesh_that_outruns_light_is_refused),
        cmocka_unit_test(the_harmonics_of_a_high_l_sum_to_their_norm),
        cmocka_unit_test(without_spin_the_plunge_has_its_closed_forms)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
