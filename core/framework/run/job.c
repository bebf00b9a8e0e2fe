/* A job from start to end: the deck, then each module at each spin, then the results. */
#include "core/common/sized.h"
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
    /* Even with every item saved, a sweep's modules take long to plan and finish at all its spins.
     */
    if (self->spin_count > 1)
        PLUNGE_TRY(agree(self, is_told_to_stop(self) ? PLUNGE_STOPPED : PLUNGE_OK, error));
    PLUNGE_TRY(agree(self, call_module(task, module->plan, error), error));
    PLUNGE_TRY(compare_plans(task, error));
    PLUNGE_TRY(agree(self, check_misuse(self, compute_items(task, error), error), error));
    return agree(self, call_module(task, module->finish, error), error);
}

static plunge_status run_tasks(const run_pass *pass, plunge_error *error) {
    for (plunge_task *task = pass->tasks; task < pass->tasks + pass->task_count; task++) {
        const plunge_status status = lacks_a_product(task) ? PLUNGE_OK : run_task(task, error);
        if (status == PLUNGE_FAILED)
            plunge_in_context(status, error, "module %s", task->module->name);
        PLUNGE_TRY(status);
    }
    return PLUNGE_OK;
}

static plunge_status run_passes(run *self, plunge_error *error) {
    if (self->pass_count == 1)
        return run_tasks(&self->passes[0], error);
    for (size_t k = 0; k < self->spin_count; k++) {
        const char *spin = spin_setting(&self->passes[k].input)->text;
        run_tell(self, NOTE, "spin %s (%zu of %zu)", spin, k + 1, self->spin_count);
        PLUNGE_TRY(plunge_in_context(run_tasks(&self->passes[k], error), error, "spin %s", spin));
    }
    run_pass *gathering = &self->passes[self->spin_count];
    PLUNGE_TRY(agree(self, save_checkpoint(self, error), error)); /* gathering may take long */
    PLUNGE_TRY(agree(self, give_spins(self, gathering, error), error));
    return run_tasks(gathering, error);
}

static plunge_status describe_results(run *self, const run_pass *pass, plunge_error *error) {
    const char *deck_text = format_saved_deck(self, &pass->input);
    if (!deck_text)
        return PLUNGE_NO_MEMORY(error);
    const char *const attributes[][2] = {
        {"plunge_version", plunge_version()}, {"sundials_version", SUNDIALS_VERSION},
        {"gsl_version", GSL_VERSION},         {"netcdf_version", NC_VERSION},
        {"conventions", PHYSICS.conventions}, {"deck", deck_text}};
    for (size_t k = 0; k < sizeof attributes / sizeof *attributes; k++)
        PLUNGE_TRY(
            plunge_results_set_text(pass->results, attributes[k][0], attributes[k][1], error));
    return PLUNGE_OK;
}

/* The last pass has the run's own results. Any before it go to files named by their spins. */
static plunge_status save_passes(run *self, plunge_error *error) {
    for (size_t k = 0; k < self->pass_count; k++) {
        const run_pass *pass = &self->passes[k];
        const plunge_name name =
            k + 1 == self->pass_count
                ? plunge_format_name("results")
                : plunge_format_name("results_spin_%s", spin_setting(&pass->input)->text);
        PLUNGE_TRY(describe_results(self, pass, error));
        PLUNGE_TRY(save_results(self, pass->results, name.text, error));
    }
    return PLUNGE_OK;
}

static plunge_status begin(run *self, const plunge_job *job, plunge_error *error) {
    static const sized_type JOB = {.name = "plunge_job",
                                   .first_size = SIZE_THROUGH(plunge_job, context),
                                   .size = sizeof(plunge_job)};
    *self = (run){.lock_file = -1, .mutex = PTHREAD_MUTEX_INITIALIZER};
    self->started_at = self->checkpoint_at = seconds_now();
    gsl_set_error_handler_off();
    PLUNGE_TRY(sized_copy(JOB, job, &self->job, error));
    return read_deck(self, error);
}

static void end(run *self) {
    if (self->lock_file >= 0)
        close(self->lock_file);
    free_passes(self);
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
    self->wall_time = run_setting(self, "run", "wall_time")->number;
    self->saved.has_new_work = false;
    status = save_at_end(self, run_passes(self, error), error);
    return agree(self, status == PLUNGE_OK ? save_passes(self, error) : status, error);
}

plunge_status plunge_run(const plunge_job *job, plunge_results **results, plunge_error *error) {
    run self;
    plunge_error unwanted;
    const plunge_status status = run_job(&self, job, error ? error : &unwanted);
    if (results)
        *results = NULL;
    if (results && status == PLUNGE_OK) {
        run_pass *last = &self.passes[self.pass_count - 1];
        *results = last->results;
        last->results = NULL;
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

static plunge_status list_traits(const plunge_job *job,
                                 void (*visit)(const plunge_module_traits *traits, void *context),
                                 void *context, plunge_error *error) {
    run self;
    plunge_status status = begin(&self, job, error);
    if (status == PLUNGE_OK)
        status = deck_report_faults(&self.input, error);
    for (size_t k = 0; status == PLUNGE_OK && core_section(k); k++) {
        const plunge_module_traits plain = {.size = sizeof plain, .module = core_section(k)};
        visit(&plain, context);
    }
    for (size_t k = 0; status == PLUNGE_OK && k < self.module_count; k++)
        visit(&self.modules[k].traits, context);
    end(&self);
    return status;
}

plunge_status plunge_list_traits(const plunge_job *job,
                                 void (*visit)(const plunge_module_traits *traits, void *context),
                                 plunge_error *error) {
    return list_traits(job, visit, job->context, error);
}

typedef struct {
    void (*visit)(const plunge_module *module, void *context);
    void *context;
} module_visitor;

static void visit_module(const plunge_module_traits *traits, void *context) {
    const module_visitor *visitor = context;
    visitor->visit(traits->module, visitor->context);
}

plunge_status plunge_list_modules(const plunge_job *job,
                                  void (*visit)(const plunge_module *module, void *context),
                                  plunge_error *error) {
    module_visitor visitor = {.visit = visit, .context = job->context};
    return list_traits(job, visit_module, &visitor, error);
}
