/* The stability of our own Runge-Kutta method. */
#include "core/numerics/stepping/dirk.h"
#include "core/numerics/stepping/sundials.h"
#include "tests/check.h"

static int no_change(double t, N_Vector y, N_Vector rate, void *data) {
    (void)t, (void)y, (void)data;
    N_VConst(0, rate);
    return 0;
}

/* What a step does to y' = z y. The last stage is the step's result. */
static double complex amplification(ARKodeButcherTable table, double complex z) {
    double complex stages[16], last = 1;
    for (int i = 0; i < table->stages; i++) {
        double complex sum = 1;
        for (int j = 0; j < i; j++)
            sum += z * table->A[i][j] * stages[j];
        last = stages[i] = sum / (1 - z * table->A[i][i]);
    }
    return last;
}

TEST(stiff5_is_l_stable) {
    SUNContext context = NULL;
    assert_int_equal(sundials_new_context(&context), 0);
    N_Vector y = N_VNew_Serial(1, context);
    N_VConst(1, y);
    void *arkode = ARKStepCreate(NULL, no_change, 0, y, context);
    ARKodeButcherTable table = NULL, unused = NULL;
    assert_int_equal(set_method(arkode, PLUNGE_STIFF5), 0);
    assert_int_equal(ARKStepGetCurrentButcherTables(arkode, &table, &unused), 0);
    for (int k = 0; k < 4000; k++)
        assert_true(cabs(amplification(table, I * pow(10, k / 500.0 - 2))) < 1 + 1e-12);
    assert_near(amplification(table, -1e8), 0, 1e-6);
    assert_near(amplification(table, 0.05 * I), cexp(0.05 * I), 1e-11);
    ARKodeFree(&arkode);
    N_VDestroy(y);
    SUNContext_Free(&context);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(stiff5_is_l_stable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
