/* The table of parameters, and requests from other releases. */
#include "tests/check.h"

#include <plunge/dressing.h>

#include <string.h>

static plunge_model *model;

static int load(void **state) {
    (void)state;
    return plunge_model_load(TABLE, &model, NULL);
}

static int unload(void **state) {
    (void)state;
    plunge_model_free(model);
    return 0;
}

static const double TIMES[] = {-20};

static plunge_request example(void) {
    static const plunge_lm MODES[] = {{2, 2}};
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 0.2;
    request.charge = 0.1;
    request.times = TIMES;
    request.time_count = request.mode_count = 1;
    request.modes = MODES;
    return request;
}

static double complex h22(const plunge_request *request) {
    double time = 0;
    double complex h = 0;
    assert_ok(plunge_modes(model, request, 1, &time, (double *)&h, &error));
    return h;
}

static void assert_refused(const plunge_request *request, const char *cause) {
    plunge_error error = {""};
    size_t count = 0;
    assert_int_equal(plunge_sample_count(model, request, PLUNGE_FOR_MODES, &count, &error),
                     PLUNGE_BAD_INPUT);
    if (!strstr(error.message, cause))
        fail_msg("'%s' is not in '%s'", cause, error.message);
}

/* A member without a row fails this, and so does one in the padding that the releases had. */
TEST(the_rows_cover_the_request) {
    size_t end = sizeof(size_t);
    const plunge_parameter *row = NULL;
    for (size_t k = 0; (row = plunge_parameter_at(k)); k++) {
        assert_int_equal(row->offset, end);
        assert_ptr_equal(plunge_parameter_named(row->name), row);
        end = row->offset + (row->width > sizeof(size_t) ? row->width : sizeof(size_t));
    }
    assert_int_equal(end, sizeof(plunge_request));
    assert_int_equal(plunge_request_size(), sizeof(plunge_request));
    assert_null(plunge_parameter_named("unused"));
}

TEST(the_initializer_has_the_tables_defaults) {
    const plunge_request request = PLUNGE_REQUEST_INIT;
    const plunge_parameter *row = NULL;
    for (size_t k = 0; (row = plunge_parameter_at(k)); k++) {
        const double value = plunge_request_value(&request, row);
        assert_true(isnan(value) ? isnan(row->default_value) : value == row->default_value);
        assert_true(value == 0 || row->offset < offsetof(plunge_request, strengths));
    }
}

/* What a program of that release passes: its own members, and anything in between and after. */
static plunge_request with_garbage(plunge_request clean, size_t size) {
    plunge_request request;
    memset(&request, 0xa5, sizeof request);
    request.size = size;
    const plunge_parameter *row = NULL;
    for (size_t k = 0; (row = plunge_parameter_at(k)) && row->offset < size; k++)
        memcpy((char *)&request + row->offset, (char *)&clean + row->offset, row->width);
    return request;
}

TEST(the_padding_of_releases_1_0_and_1_1_is_never_read) {
    enum { SIZE_IN_1_0 = 112, SIZE_IN_1_1 = 160 };
    plunge_request clean = example();
    plunge_request old = with_garbage(clean, SIZE_IN_1_0);
    assert_near(h22(&old), h22(&clean), 0);
    assert_near(plunge_request_value(&old, plunge_parameter_named("stress")), 0, 0);
    assert_int_equal(plunge_request_set(&old, plunge_parameter_named("model"), "imr", NULL),
                     PLUNGE_BAD_INPUT);
    clean.model = PLUNGE_MODEL_IMR;
    old = with_garbage(clean, SIZE_IN_1_1);
    assert_int_not_equal(old.unused, 0);
    assert_near(h22(&old), h22(&clean), 0);
}

TEST(a_longer_request_is_refused_only_if_it_sets_an_unknown_member) {
    struct {
        plunge_request known;
        double later[2];
    } longer = {.known = example()};
    const double complex expected = h22(&longer.known);
    longer.known.size = sizeof longer;
    assert_near(h22(&longer.known), expected, 0);
    double out[2];
    assert_ok(plunge_dressing(model, &longer.known, PLUNGE_IN_TIME, TIMES, 1, out, NULL, &error));

    longer.later[1] = 0.7;
    assert_refused(&longer.known, "does not know");
    assert_int_equal(plunge_earliest_start(model, &longer.known, out, NULL), PLUNGE_BAD_INPUT);
    assert_int_equal(
        plunge_dressing(model, &longer.known, PLUNGE_IN_TIME, TIMES, 1, out, NULL, NULL),
        PLUNGE_BAD_INPUT);
}

TEST(a_size_that_no_release_had_is_refused) {
    const size_t sizes[] = {0, 104, sizeof(plunge_request) - 4, (size_t)1 << 30};
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        plunge_request request = example();
        request.size = sizes[k];
        assert_refused(&request, "request");
    }
}

TEST(every_number_is_checked_against_its_range) {
    const plunge_parameter *row = NULL;
    for (size_t k = 0; (row = plunge_parameter_at(k)); k++) {
        const double outside[] = {INFINITY, row->most + 1, row->least - 1};
        for (size_t j = 0; j < 3 && row->type == PLUNGE_PARAMETER_NUMBER; j++) {
            plunge_request request = example();
            request.model = PLUNGE_MODEL_IMR;
            memcpy((char *)&request + row->offset, &outside[j], sizeof(double));
            assert_refused(&request, row->name);
        }
    }
}

TEST(a_model_refuses_what_it_does_not_take) {
    plunge_request request = example();
    request.reference_frequency = 0.01;
    assert_refused(&request, "reference_frequency needs the model imr");
    assert_ok(plunge_request_set(&request, plunge_parameter_named("model"), "IMR", &error));
    request.strengths = TIMES;
    assert_refused(&request, "strengths needs the model plunge");
    request.stress = 3;
    request.strengths = NULL;
    assert_refused(&request, "3 is no choice of stress");
    request.model = 99;
    assert_refused(&request, "no model number 99");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rows_cover_the_request),
        cmocka_unit_test(the_initializer_has_the_tables_defaults),
        cmocka_unit_test(the_padding_of_releases_1_0_and_1_1_is_never_read),
        cmocka_unit_test(a_longer_request_is_refused_only_if_it_sets_an_unknown_member),
        cmocka_unit_test(a_size_that_no_release_had_is_refused),
        cmocka_unit_test(every_number_is_checked_against_its_range),
        cmocka_unit_test(a_model_refuses_what_it_does_not_take)};
    return cmocka_run_group_tests(tests, load, unload);
}
