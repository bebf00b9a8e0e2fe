/* Structs that begin with their size, from callers that are older or newer than the library. */
#include "core/common/sized.h"
#include "tests/check.h"

#include <plunge/job.h>

#include <stdlib.h>
#include <string.h>

/* plunge_job as releases 1.0 and 1.1 declared it. */
typedef struct {
    size_t size;
    const char *deck;
    const char *const *overrides;
    const char *folder;
    int threads;
    bool fresh;
    const void *stop, *ranks, *note, *progress;
    void *context;
} released_job;

typedef struct {
    plunge_job known;
    size_t newer_member;
} newer_job;

static const char *const OVERRIDES[] = {"scalar.l_max=7", NULL};

static plunge_status check_job(const void *job, plunge_error *error) {
    char *resolved = NULL;
    PLUNGE_TRY(plunge_check(job, &resolved, error));
    assert_non_null(strstr(resolved, "l_max = 7"));
    free(resolved);
    return PLUNGE_OK;
}

TEST(a_released_job_is_accepted) {
    const released_job job = {.size = sizeof job, .overrides = OVERRIDES};
    assert_ok(check_job(&job, &error));
}

TEST(a_grown_job_has_zeros_where_the_caller_has_nothing) {
    const sized_type grown = {
        .name = "job", .first_size = sizeof(released_job), .size = sizeof(newer_job)};
    const newer_job given = {.known = {.size = sizeof(released_job), .threads = 3},
                             .newer_member = 7}; /* lies beyond the caller's size */
    newer_job own = {.newer_member = 9};
    assert_ok(sized_copy(grown, &given, &own, &error));
    assert_int_equal(own.known.threads, 3);
    assert_int_equal(own.known.size, sizeof own);
    assert_int_equal(own.newer_member, 0);
}

TEST(a_newer_job_is_refused_only_if_it_sets_an_unknown_member) {
    newer_job job = {.known = {.size = sizeof job, .overrides = OVERRIDES}};
    assert_ok(check_job(&job, &error));
    job.newer_member = 1;
    plunge_error error;
    assert_int_equal(check_job(&job, &error), PLUNGE_BAD_INPUT);
    assert_non_null(strstr(error.message, "does not know"));
    assert_int_equal(plunge_run(&job.known, NULL, &error), PLUNGE_BAD_INPUT);
    assert_non_null(strstr(error.message, "does not know"));
}

TEST(a_job_without_its_size_is_refused) {
    const size_t sizes[] = {0, sizeof(released_job) - 1, SIZE_MAX};
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        const plunge_job job = {.size = sizes[k], .overrides = OVERRIDES};
        plunge_error error;
        assert_int_equal(check_job(&job, &error), PLUNGE_BAD_INPUT);
        assert_non_null(strstr(error.message, "sizeof(plunge_job)"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_released_job_is_accepted),
        cmocka_unit_test(a_grown_job_has_zeros_where_the_caller_has_nothing),
        cmocka_unit_test(a_newer_job_is_refused_only_if_it_sets_an_unknown_member),
        cmocka_unit_test(a_job_without_its_size_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
