/* H1 by Teukolsky's equation, which holds at any spin. An item is one m with all its l. Its result
 * is a row of H for each time, and then for each time a row of changes from a coarser run. */
#include "gravity.h"

#include <internal/amplitudes.h>
#include <plunge/teukolsky.h>

#include <math.h>

/* There are enough times to interpolate the ringing of the highest l. */
enum {
    BASE_TIMES = 400,
    TIMES_PER_L = 80,
    MOST_TIMES = BASE_TIMES + TIMES_PER_L * GRAVITY_HIGHEST_L
};

/* The spin couples each l to its neighbours, so this many more are evolved than are wanted. Four
 * would leave an error of 2e-5 at a = 0.95. */
enum { SPARE_L = 8 };

/* Two resolutions may agree by chance, so an error is raised to the largest one nearby, within this
 * share of the times. */
static const double ENVELOPE_SHARE = 0.04;

/* Both runs have rounding errors, and both drop the particle just above the horizon. So their
 * difference misses an error, of up to this share of the largest H with the same m. */
static const double LEAST_ERROR = 2e-8;

static int l_max_of(const plunge_task *task) {
    return plunge_option_integer(task, "l_max");
}

static size_t time_count(const plunge_task *task) {
    return BASE_TIMES + TIMES_PER_L * (size_t)l_max_of(task);
}

static int lowest_l(int m) {
    return m > 2 ? m : 2;
}

static size_t l_count(const plunge_task *task, int m) {
    return (size_t)l_max_of(task) - lowest_l(m) + 1;
}

static void fill_times(const plunge_task *task, double *T) {
    const plunge_hole *hole = plunge_task_hole(task);
    plunge_infall infall = PLUNGE_INFALL_INIT;
    plunge_infall_into(hole, &infall);
    const double at_light_ring =
        plunge_infall_u(&infall, plunge_hole_point(hole, hole->light_ring));
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, atanh(H1_FIRST_X),
                        plunge_infall_T_at_u(&infall, at_light_ring + LAST_DELAY), time_count(task),
                        T);
}

/* The automatic resolution is tuned to the accuracy that docs/spin.md states. */
static plunge_kerr_problem problem_for(const plunge_task *task, int m) {
    const int l_max = l_max_of(task);
    const plunge_resolution automatic = {.outer_cells = 7 + l_max / 3,
                                         .inner_cells = 2,
                                         .nodes = 13 + l_max / 8,
                                         .steps = 120 + 12 * l_max};
    return (plunge_kerr_problem){.size = sizeof(plunge_kerr_problem),
                                 .hole = plunge_task_hole(task),
                                 .field = &plunge_kerr_gravity,
                                 .m = m,
                                 .l_max = l_max,
                                 .spare_l = SPARE_L,
                                 .resolution = plunge_deck_resolution(task, automatic),
                                 .solver = plunge_deck_solver(task)};
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int m = 0; m <= l_max_of(task); m++) {
        const plunge_kerr_problem problem = problem_for(task, m);
        const plunge_name key = plunge_format_name("m=%d to l=%d", m, problem.l_max);
        const plunge_item_plan item = {.key = key.text,
                                       .result_size = 4 * l_count(task, m) * time_count(task),
                                       .cost = plunge_kerr_step_cost(&problem),
                                       .reads = "",
                                       .data = &m,
                                       .data_size = sizeof m};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const int m = *(const int *)plunge_item_data(item);
    const plunge_kerr_problem problem = problem_for(task, m);
    const double tolerance = plunge_option_real(task, "tolerance");
    double T[MOST_TIMES], tolerances[MOST_TIMES], *rows = plunge_item_result(item);
    fill_times(task, T);
    const plunge_kerr_samples samples = {.size = sizeof samples,
                                         .times = T,
                                         .time_count = time_count(task),
                                         .tolerances = isnan(tolerance) ? NULL : tolerances};
    for (size_t k = 0; k < samples.time_count; k++)
        tolerances[k] = tolerance;
    return plunge_kerr_radiate(&problem, &samples, item, rows,
                               rows + 2 * l_count(task, m) * samples.time_count, error);
}

static plunge_status give_mode(plunge_task *task, plunge_lm mode, plunge_error *error) {
    const size_t count = time_count(task), stride = l_count(task, mode.m);
    const double complex *rows =
        (const double complex *)plunge_item_result(plunge_task_item(task, mode.m));
    const double complex *own = rows + mode.l - lowest_l(mode.m), *changes = own + count * stride;
    /* With m = 0 a weak strain is what is left of a static field of order 1, and has its rounding.
     */
    double largest = mode.m == 0 ? 1 : 0;
    for (size_t k = 0; k < count * stride; k++)
        largest = fmax(largest, cabs(rows[k]));
    const double margin = plunge_deck_sets_scheme(task) ? HAND_SET_MARGIN : 1;
    double complex values[MOST_TIMES];
    double errors[MOST_TIMES];
    for (size_t k = 0; k < count; k++) {
        values[k] = own[k * stride];
        errors[k] = margin * cabs(changes[k * stride]) + LEAST_ERROR * largest;
    }
    plunge_error_envelope(errors, count, (size_t)(ENVELOPE_SHARE * (double)count));
    return give_mode_amplitude(task, "H1", GRAVITY_H1.description, GRAVITY_H1.axes[0], mode.l,
                               mode.m, values, errors, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double T[MOST_TIMES];
    fill_times(task, T);
    PLUNGE_TRY(
        plunge_give_times(task, GRAVITY_H1.axes[0], PLUNGE_CLOCK_T, T, time_count(task), error));
    for (size_t k = 0; k < plunge_mode_count(PLUNGE_WITH_M0, l_max_of(task)); k++)
        PLUNGE_TRY(give_mode(task, plunge_mode_at(PLUNGE_WITH_M0, k), error));
    return PLUNGE_OK;
}

const gravity_equation gravity_by_teukolsky = {plan, compute, finish};
