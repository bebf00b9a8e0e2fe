/* When a run must stop early, and how it saves its work and tells the user. */
#include "run.h"

#include <math.h>

/* A run stops this long before its wall time, so that it can save: see run.wall_time. */
static const double SAVING_SHARE = 0.1, MOST_SAVING_SECONDS = 30;

/* Long enough for the built-in solvers to end a step, at usual resolutions. */
static const double LEAST_PATIENCE = 1;

static bool is_asked_to_stop(const run *self) {
    return self->job.stop && *self->job.stop;
}

static double seconds_to_save(const run *self) {
    return fmin(SAVING_SHARE * self->wall_time, MOST_SAVING_SECONDS);
}

bool is_told_to_stop(const run *self) {
    const double seconds_left = self->wall_time - (seconds_now() - self->started_at);
    return is_asked_to_stop(self) || (self->wall_time > 0 && seconds_left <= seconds_to_save(self));
}

/* Before a wall time, the items may have half of the time that was kept for saving. */
double patience_with_items(const run *self) {
    return fmax(LEAST_PATIENCE, is_asked_to_stop(self) ? 0 : seconds_to_save(self) / 2);
}

/* A script that resumes with the same limit would repeat such a run for ever. */
static void explain_lack_of_progress(const run *self, plunge_error *error) {
    plunge_error cause = {"all that time was spent going through the saved work"};
    if (self->first_work_at > 0)
        plunge_error_set(&cause,
                         "the items began after %.1f s, and none reached a point at which it can "
                         "be saved",
                         self->first_work_at - self->started_at);
    plunge_error_set(error, "%s\nno new work was saved in these %.1f s: %s. Give the run more time",
                     error->message, seconds_now() - self->started_at, cause.message);
}

plunge_status save_at_end(run *self, plunge_status status, plunge_error *error) {
    plunge_error saving;
    pthread_mutex_lock(&self->mutex);
    const bool has_new_work = self->saved.has_new_work;
    pthread_mutex_unlock(&self->mutex);
    const plunge_status saved = save_checkpoint(self, &saving);
    if (status == PLUNGE_FAILED || status == PLUNGE_BAD_INPUT)
        return status;
    if (saved != PLUNGE_OK)
        return PLUNGE_FAIL(error, "%s", saving.message);
    if (status != PLUNGE_STOPPED)
        return status;
    plunge_error_set(error, "stopped %s; the work is saved in %s, and the same command %sresumes",
                     is_asked_to_stop(self) ? "on request" : "before the end",
                     checkpoint_path(self, &self->memory, 0),
                     self->job.fresh ? "without --fresh " : "");
    if (!has_new_work)
        explain_lack_of_progress(self, error);
    return status;
}
