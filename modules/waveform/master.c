/* The waves without spin, with the effect of each force term. The waveform library makes them. */
#include "waveform.h"

#include <math.h>

/* The plunge model begins about 355 m1 before the peak. The exact time depends on the forces, but
 * none that the model accepts can move it as far back as this. */
static const double EARLIEST_CONCEIVABLE_START = -550;

static plunge_status check(const plunge_task *task, plunge_error *error) {
    if (deck_start(task) < EARLIEST_CONCEIVABLE_START) {
        plunge_error_set(error,
                         "a start at %g m1 is too early; the plunge begins about 355 m1 before the "
                         "peak, and [imr] has the inspiral",
                         deck_start(task));
        return plunge_blame_option(task, "start", error);
    }
    /* A plugin may bring an orbit, or H2, without announcing it. */
    if (!isnan(plunge_announced(task, "has_orbit")) || plunge_option_is_set(task, "run.plugins"))
        return PLUNGE_OK;
    if (!isnan(plunge_announced(task, "has_scalar_field")))
        return PLUNGE_REFUSE(error, "the force scalar has no H2, which needs the module orbit");
    if (!isnan(plunge_announced(task, "has_force_table")))
        return PLUNGE_REFUSE(error, "the force file has no H2, which needs the module orbit");
    return PLUNGE_OK;
}

static plunge_status give_modes(plunge_task *task, const plunge_model *model,
                                const plunge_request *request, size_t count, plunge_error *error) {
    double *times = plunge_task_alloc(task, count, sizeof *times);
    double complex *h = plunge_task_alloc(task, count * request->mode_count, sizeof *h);
    if (!times || !h)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(plunge_modes(model, request, count, times, (double *)h, error));
    PLUNGE_TRY(give_reals(task, "charge", "1", "lambda = q/m2 of the stored waveform", NULL,
                          &request->charge, NULL, error));
    PLUNGE_TRY(give_times(task, "from the peak of |h22|", times, count, error));
    for (size_t k = 0; k < request->mode_count; k++)
        PLUNGE_TRY(give_mode_amplitude(task, "h", "r h_lm", "time", request->modes[k].l,
                                       request->modes[k].m, h + k * count, NULL, error));
    return PLUNGE_OK;
}

/* The deck's charge, or 0 with a warning if no force depends on it. */
static double charge_in_effect(const plunge_task *task) {
    const double charge = plunge_option_real(task, "charge");
    if (charge == 0 || plunge_results_feel_charge(plunge_inputs(task)))
        return charge;
    plunge_warn(task, "the charge has no effect, as no force of this run depends on it");
    return 0;
}

static plunge_status note_start(const plunge_task *task, const plunge_model *model,
                                const plunge_request *request, double earliest,
                                plunge_error *error) {
    plunge_request first = PLUNGE_REQUEST_INIT;
    first.mass_ratio = request->mass_ratio;
    first.charge = request->charge;
    first.times = &earliest;
    first.time_count = 1;
    double u = 0, r = 0, phi = 0, rdot = 0, omega = 0;
    PLUNGE_TRY(plunge_trajectory(model, &first, 1, &u, &r, &phi, &rdot, &omega, error));
    plunge_note(
        task, "it starts at %.6g m1 from the peak; the expansion holds from %.1f m1 (r_p = %.3f)",
        plunge_results_find(plunge_inputs(task), "time")->values[0], ceil(10 * earliest) / 10, r);
    return PLUNGE_OK;
}

/* The force is too strong for the paper's expansion. If the binary was only taken over from [imr],
 * whose model copes with it, that is no reason to fail the run. */
static plunge_status handle_strong_force(const plunge_task *task, const plunge_request *request,
                                         plunge_error *error) {
    if (!has_binary_of_imr(task))
        return plunge_blame_option(task, request->charge != 0 ? "charge" : "mass_ratio", error);
    plunge_warn(task, "no h_l_m is stored for the binary of [imr]: %s", error->message);
    return PLUNGE_OK;
}

static plunge_status give_waveform(plunge_task *task, const plunge_model *model,
                                   plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    plunge_request request = PLUNGE_REQUEST_INIT;
    PLUNGE_TRY(
        plunge_parse_modes(plunge_option_text(task, "modes"), modes, &request.mode_count, error));
    request.modes = request.mode_count ? modes : plunge_model_modes(model, &request.mode_count);
    request.mass_ratio = plunge_option_real(task, "mass_ratio");
    request.charge = charge_in_effect(task);
    request.start = plunge_option_real(task, "start");
    request.end = plunge_option_real(task, "end");
    request.dt = plunge_option_real(task, "dt");
    request.allow_aliasing = true; /* too long a dt is only warned of, below */

    double earliest = 0;
    size_t count = 0;
    if (plunge_earliest_start(model, &request, &earliest, error) != PLUNGE_OK)
        return handle_strong_force(task, &request, error);
    if (plunge_sample_count(model, &request, PLUNGE_FOR_MODES, &count, error) != PLUNGE_OK)
        return plunge_blame_option(task, "start", error);
    PLUNGE_TRY(give_modes(task, model, &request, count, error));
    request.allow_aliasing = false;
    if (plunge_sample_count(model, &request, PLUNGE_FOR_MODES, &count, error) != PLUNGE_OK)
        plunge_warn(task, "%s", error->message);
    PLUNGE_TRY(note_start(task, model, &request, earliest, error));
    return plunge_give_value(task, "earliest_start", "m1", "from when the expansion holds",
                             earliest, 0, error);
}

static plunge_status finish(plunge_task *task, const geodesic_waves *waves, plunge_error *error) {
    plunge_model *model = NULL;
    PLUNGE_TRY(plunge_model_new(plunge_inputs(task), &model, error));
    plunge_status status = give_peaks_and_shifts(task, waves, error);
    if (status == PLUNGE_OK)
        status = give_ringdown(task, waves, model, error);
    if (status == PLUNGE_OK)
        status = give_waveform(task, model, error);
    plunge_model_free(model);
    return status;
}

const waveform_equation waveform_by_master = {check, finish};
