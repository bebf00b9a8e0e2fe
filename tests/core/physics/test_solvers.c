/* The batched solver, on each instruction set, against KLU. */
#include "core/physics/master/kernels.h"
#include "tests/check.h"

extern const kernels kernels_wide;

/* Where there is no AVX-512, the same source with eight lanes stands in for it. */
const kernels *__real_kernels_for(plunge_simd simd);
const kernels *__wrap_kernels_for(plunge_simd simd) {
    const kernels *real = __real_kernels_for(simd);
    return real || simd != PLUNGE_SIMD_AVX512 ? real : &kernels_wide;
}

enum { MOST_MODES = 12, ROW = 6 * MOST_MODES };

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        double complex *values = (double complex *)row + 3 * mode;
        values[0] = reading.at_particle;
        values[1] = reading.inner_slope / 100;
        values[2] = isnan(creal(reading.at_infinity)) ? 0 : reading.at_infinity;
    }
}

static void solve(plunge_problem problem, plunge_mesh mesh, plunge_solver solver, double *row) {
    const double end = 0.9;
    const plunge_evolution evolution = {mesh, PLUNGE_STEPS_CROWDED, 0.05, &end, 1};
    problem.solver = solver;
    assert_ok(plunge_evolve(&problem, &evolution, NULL, row, NULL, &error));
}

TEST(batched_agrees_with_klu_on_seeded_problems) {
    const plunge_field *fields[] = {&plunge_scalar_field, &plunge_zerilli_field,
                                    &plunge_regge_wheeler_field};
    uint64_t seed = 3;
    for (int trial = 0; trial < 12; trial++) {
        const plunge_problem problem = {
            .field = fields[trial % 3],
            .l = trial == 0 ? 0 : 2 + (int)(20 * random_share(&seed)),
            .resolution = {3 + trial % 4, 1 + trial % 5, 6 + (int)(8 * random_share(&seed)), 18},
            .row_size = ROW,
            .observe = observe};
        const plunge_mesh mesh = trial / 3 % 3;
        const plunge_method method = trial % 6;
        double expected[ROW], row[ROW];
        solve(problem, mesh, (plunge_solver){PLUNGE_KLU, method, PLUNGE_SIMD_BEST}, expected);
        for (plunge_simd simd = PLUNGE_SIMD_AVX512; simd <= PLUNGE_SIMD_PORTABLE; simd++) {
            if (!__wrap_kernels_for(simd))
                continue;
            solve(problem, mesh, (plunge_solver){PLUNGE_BATCHED, method, simd}, row);
            for (int k = 0; k < ROW; k++)
                assert_near(row[k], expected[k], 1e-11);
        }
        assert_true(fabs(expected[0]) > 1e-6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batched_agrees_with_klu_on_seeded_problems)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
