/* The scheduler: deck, then each module in turn, then the store. */
#include "run.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_version.h>
#include <netcdf_meta.h>
#include <stdlib.h>
#include <string.h>
#include <sundials/sundials_config.h>
#include <unistd.h>

static plunge_status run_task(plunge_task *task, plunge_error *error) {
    run *self = task->run;
    const plunge_module *module = task->module;
    PLUNGE_TRY(agree(self, call_module(task, module->plan, error), error));
    PLUNGE_TRY(compare_plans(task, error));
    PLUNGE_TRY(agree(self, check_misuse(self, module, compute_items(task, error), error), error));
    return agree(self, call_module(task, module->finish, error), error);
}

static plunge_status run_tasks(run *self, plunge_error *error) {
    for (size_t k = 0; k < self->order_count; k++) {
        plunge_task *task = &self->tasks[self->order[k]];
        const plunge_status status = is_starved(self, task) ? PLUNGE_OK : run_task(task, error);
        if (status == PLUNGE_FAILED)
            plunge_in_context(status, error, "module %s", task->module->name);
        PLUNGE_TRY(status);
    }
    return PLUNGE_OK;
}

static plunge_status describe_results(run *self, plunge_error *error) {
    const char *const attributes[][2] = {
        {"plunge_version", plunge_version()}, {"sundials_version", SUNDIALS_VERSION},
        {"gsl_version", GSL_VERSION},         {"netcdf_version", NC_VERSION},
        {"conventions", "G = c = m1 = 1"},    {"deck", self->saved_deck}};
    for (size_t k = 0; k < sizeof attributes / sizeof *attributes; k++)
        PLUNGE_TRY(
            plunge_results_set_text(self->results, attributes[k][0], attributes[k][1], error));
    return PLUNGE_OK;
}

/* Whatever became of the run, the work that it did is saved. */
static plunge_status conclude(run *self, plunge_status status, plunge_error *error) {
    plunge_error saving;
    const plunge_status saved = save_checkpoint(self, &saving);
    if (status == PLUNGE_FAILED || status == PLUNGE_BAD_INPUT)
        return status;
    if (saved != PLUNGE_OK)
        return PLUNGE_FAIL(error, "%s", saving.message);
    if (status == PLUNGE_STOPPED) {
        plunge_error_set(
            error, "stopped %s; the work is saved in %s, and the same command %sresumes",
            self->job->stop && *self->job->stop ? "on request" : "before the end",
            checkpoint_path(self, &self->memory, 0), self->job->fresh ? "without --fresh " : "");
        return status;
    }
    PLUNGE_TRY(describe_results(self, error));
    return save_results(self, error);
}

static plunge_status begin(run *self, const plunge_job *job, plunge_error *error) {
    *self = (run){.job = job, .lock_file = -1, .mutex = PTHREAD_MUTEX_INITIALIZER};
    self->started_at = self->checkpoint_at = seconds_now();
    gsl_set_error_handler_off();
    if (job->size < sizeof *job)
        return PLUNGE_REFUSE(error, "set a job's size to sizeof(plunge_job)");
    if (!(self->results = plunge_results_new()))
        return PLUNGE_NO_MEMORY(error);
    return read_deck(self, error);
}

static void end(run *self) {
    if (self->lock_file >= 0)
        close(self->lock_file);
    plunge_results_free(self->results);
    records_free(&self->saved);
    close_modules(self);
    arena_free(&self->memory);
}

static plunge_status run_job(run *self, const plunge_job *job, plunge_error *error) {
    plunge_status status = begin(self, job, error);
    if (status == PLUNGE_OK)
        status = job->deck ? check_deck(self, error) : PLUNGE_REFUSE(error, "a run needs a deck");
    PLUNGE_TRY(agree(self, status, error));
    PLUNGE_TRY(compare_decks(self, error));
    PLUNGE_TRY(agree(self, open_folder(self, error), error));
    PLUNGE_TRY(agree(self, is_first_rank(self) ? load_saved_work(self, error) : PLUNGE_OK, error));
    self->checkpoint_interval = run_setting(self, "checkpoint", "interval")->number;
    return agree(self, conclude(self, run_tasks(self, error), error), error);
}

plunge_status plunge_run(const plunge_job *job, plunge_results **results, plunge_error *error) {
    run self;
    plunge_error unwanted;
    const plunge_status status = run_job(&self, job, error ? error : &unwanted);
    if (results) {
        *results = status == PLUNGE_OK ? self.results : NULL;
        self.results = status == PLUNGE_OK ? NULL : self.results;
    }
    end(&self);
    return status;
}

plunge_status plunge_check(const plunge_job *job, char **resolved_deck, plunge_error *error) {
    run self;
    plunge_status status = begin(&self, job, error);
    if (status == PLUNGE_OK)
        status = check_deck(&self, error);
    *resolved_deck = status == PLUNGE_OK ? strdup(self.resolved_deck) : NULL;
    if (status == PLUNGE_OK && !*resolved_deck)
        status = PLUNGE_NO_MEMORY(error);
    end(&self);
    return status;
}

plunge_status plunge_list_modules(const plunge_job *job,
                                  void (*visit)(const plunge_module *module, void *context),
                                  plunge_error *error) {
    run self;
    plunge_status status = begin(&self, job, error);
    if (status == PLUNGE_OK)
        status = deck_verdict(&self.input, error);
    for (size_t k = 0; status == PLUNGE_OK && core_sections[k]; k++)
        visit(core_sections[k], job->context);
    for (size_t k = 0; status == PLUNGE_OK && k < self.task_count; k++)
        visit(self.tasks[k].module, job->context);
    end(&self);
    return status;
}
