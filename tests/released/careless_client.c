/* Uses the structs that release 1.0 lets a program fill in, as carelessly as C allows: with garbage
 * in their padding and after their end. test_programs.py builds it against each release's headers,
 * with LAST_MEMBER naming the last member of that release's plunge_request.
 *
 * Usage: careless_client DECK FOLDER TABLE. It prints one number to a line. */
#include <plunge/field.h>
#include <plunge/run.h>
#include <plunge/waveform.h>

#include <stdio.h>
#include <string.h>

#ifndef LAST_MEMBER
#define LAST_MEMBER stress
#endif

enum { GARBAGE = 0xa5, ROOM = 1024 };

/* A struct with room after it, where a later release's members would lie. */
typedef union {
    plunge_request request;
    plunge_job job;
    plunge_variable variable;
    plunge_problem problem;
    unsigned char bytes[ROOM];
} in_garbage;

static void spoil_from(in_garbage *place, size_t end) {
    memset(place->bytes + end, GARBAGE, ROOM - end);
}

static plunge_status run_deck(const char *deck, const char *folder, plunge_error *error) {
    const char *const overrides[] = {"circular.l_max=12", "circular.gravity_l_max=2", NULL};
    in_garbage in = {
        .job = {
            .size = sizeof(plunge_job), .deck = deck, .overrides = overrides, .folder = folder}};
    spoil_from(&in, sizeof in.job);
    plunge_results *results = NULL;
    PLUNGE_TRY(plunge_run(&in.job, &results, error));
    printf("%.17g\n", plunge_results_find(results, "flux_infinity")->values[0]);

    in.variable = (plunge_variable){.name = "mine", .is_complex = true, .values = (double[]){3, 4}};
    spoil_from(&in, sizeof in.variable);
    const plunge_status status = plunge_results_add(results, &in.variable, error);
    if (status == PLUNGE_OK)
        printf("%.17g\n", plunge_results_find(results, "mine")->values[1]);
    plunge_results_free(results);
    return status;
}

static plunge_status make_waveform(const char *table, plunge_error *error) {
    in_garbage in = {.request = PLUNGE_REQUEST_INIT};
    in.request.mass_ratio = 0.2;
    in.request.charge = 0.125;
    in.request.times = &(double){10};
    in.request.modes = &(plunge_lm){.l = 2, .m = 2};
    in.request.time_count = in.request.mode_count = 1;
    spoil_from(&in, offsetof(plunge_request, LAST_MEMBER) + sizeof in.request.LAST_MEMBER);
    plunge_model *model = NULL;
    PLUNGE_TRY(plunge_model_load(table, &model, error));
    double time = 0, h[2] = {0};
    const plunge_status status = plunge_modes(model, &in.request, 1, &time, h, error);
    printf("%.17g\n%.17g\n", h[0], h[1]);
    plunge_model_free(model);
    return status;
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    row[0] = cabs(plunge_slice_read(slice, 0).at_infinity);
    row[1] = plunge_slice_particle(slice)->L;
}

/* plunge_solver lies inside plunge_problem, and plunge_particle is returned by value. */
static plunge_status solve(plunge_error *error) {
    double row[2] = {0};
    in_garbage in = {.problem = {.field = &plunge_scalar_field,
                                 .l = 1,
                                 .resolution = {.outer_cells = 8, .inner_cells = 4, .nodes = 16},
                                 .solver = {.linear = PLUNGE_KLU, .simd = PLUNGE_SIMD_PORTABLE},
                                 .row_size = 2,
                                 .observe = observe}};
    spoil_from(&in, sizeof in.problem);
    PLUNGE_TRY(plunge_solve_circular(&in.problem, 10, row, error));
    const plunge_particle particle = plunge_geodesic(plunge_point_at_radius(4));
    printf("%.17g\n%.17g\n%.17g\n%.17g\n", row[0], row[1], particle.r_star, particle.dt_dT);
    return PLUNGE_OK;
}

static plunge_status use_all(char **words, plunge_error *error) {
    PLUNGE_TRY(run_deck(words[1], words[2], error));
    PLUNGE_TRY(make_waveform(words[3], error));
    return solve(error);
}

int main(int count, char **words) {
    plunge_error error = {"usage: careless_client DECK FOLDER TABLE"};
    const plunge_status status = count == 4 ? use_all(words, &error) : PLUNGE_BAD_INPUT;
    if (status != PLUNGE_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
