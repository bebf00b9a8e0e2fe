/* The second order in a vacuum. A QNM of (2,2) drives (4,4) at twice its frequency, and the ratio
 * of their strains is published. Both are solved at their one complex frequency. */
#include "tests/check.h"

#include "core/physics/metric/circle.h"
#include "core/physics/second_order/sources.h"

#include <plunge/qnm.h>

/* The particle only places the mesh, and excites the QNM. */
static const double RADIUS = 3.5, FADING_RADIUS = 6e5;

/* A decaying ingoing wave grows outwards, and so would any error. So the cells are wide from r = 10
 * on, where they cannot hold such a wave. */
static metric_problem problem_of(const plunge_lm *mode, int far_cells) {
    return (metric_problem){
        .hole = plunge_schwarzschild(),
        .modes = mode,
        .count = 1,
        .resolution = {.outer_cells = 5 + far_cells, .inner_cells = 2, .nodes = 16},
        .far_cells = far_cells,
        .near_scale = 2,
        .far_radius = 10};
}

/* Gives the strain of the field that goes as exp(-i omega tau), and leaves its slopes. */
static double complex solve_at(circle_solver *self, double complex omega, weak_source source) {
    metric_field *field = &self->field;
    field->omega = creal(omega) / field->set.modes->m;
    const metric_stage stage = field_stage(field, cimag(omega), 0, NULL);
    assert_ok(solve_in_one_pass(&self->solver, &stage, source, self->psi, &error));
    field_find_defect(field, &stage, self->psi);
    return mode_strain(&field->set, field->set.modes, self->psi);
}

TEST(the_quadratic_qnm_has_its_published_amplitude) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(plunge_schwarzschild(), RADIUS, &particle);
    const metric_problem linear = problem_of(&(plunge_lm){2, 2}, 0);
    const metric_problem quadratic = problem_of(&(plunge_lm){4, 4}, 7);
    circle_solver parent, child;
    assert_ok(circle_solver_init(&parent, &linear, &particle, NULL, NULL, &error));
    assert_ok(circle_solver_init(&child, &quadratic, &particle, NULL, NULL, &error));

    /* So near its pole, the response to any source is the QNM. */
    double complex omega = 0;
    assert_ok(plunge_qnm_frequency(-2, 2, 0, &omega, &error));
    const double complex A = solve_at(&parent, omega + 1e-8, particle_source(&parent.field));

    const second_order_problem problem = {
        .hole = linear.hole, .l_max = 4, .shells = 16, .fading_radius = FADING_RADIUS};
    arena memory = {0};
    first_order first;
    source_maker maker;
    assert_ok(first_order_init(&first, &problem, parent.field.mesh.shape, &memory, &error));
    assert_ok(slice_mesh_follow(&first.mesh, &particle, &error));
    first_order_take(&first, &parent.field, parent.psi);
    assert_ok(
        source_maker_init(&maker, &first, &child.field.set, &child.field.mesh, &memory, &error));
    double *sample = arena_alloc(&memory, maker.sample_size, sizeof *sample);
    sample_source(&maker, false, sample);
    const weak_source source = weak_form_of_source(&maker, sample, 1, &child.field.mesh);
    const double complex ratio = solve_at(&child, 2 * omega, source) / (A * A);

    /* Bucciotti, Juliano, Kuntz and Trincherini, arXiv:2405.06012. */
    assert_near(cabs(ratio), 0.154, 5e-4);
    assert_near(carg(ratio), -0.068, 5e-4);
    arena_free(&memory);
    circle_solver_free(&parent);
    circle_solver_free(&child);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_quadratic_qnm_has_its_published_amplitude)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
