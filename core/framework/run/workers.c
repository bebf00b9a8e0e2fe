/* An OpenMP team computes this rank's share of the items, the costliest first. The caller's thread
 * watches: it meets the other ranks, reports progress and writes checkpoints. */
#include "run.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <time.h>

/* Seconds between the watcher's rounds: short enough that a stop feels prompt. */
static const double LONGEST_ROUND = 0.05, SECONDS_BETWEEN_LAST_SAVES = 2;

typedef struct {
    plunge_task *task;
    size_t *queue; /* indices of items */
    size_t queue_length;
    int threads;
    double cost, reused_cost, started_at;
    double told_to_stop_at; /* or 0 */
    plunge_progress progress;
    pthread_cond_t team_done;
    rank_report own; /* guarded by the run's mutex */
} pool;

static void report_failure(pool *team, plunge_status status, const plunge_error *error) {
    run *self = team->task->run;
    pthread_mutex_lock(&self->mutex);
    if (team->own.status == PLUNGE_OK && !(status == PLUNGE_STOPPED && self->stopping)) {
        team->own.status = status == PLUNGE_BAD_INPUT ? status : PLUNGE_FAILED;
        team->own.error = *error;
    }
    self->stopping = true;
    pthread_mutex_unlock(&self->mutex);
}

/* Call this on the caller's thread, since omp_set_num_threads applies to that thread alone. */
static int thread_count(const pool *team) {
    const int asked = team->task->run->job.threads;
    return (int)fmax(1,
                     fmin(asked > 0 ? asked : omp_get_max_threads(), (double)team->queue_length));
}

static void *work(void *argument) {
    pool *team = argument;
    run *self = team->task->run;
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
    for (size_t k = 0; k < team->queue_length; k++) {
        plunge_error error;
        const plunge_status status =
            self->stopping ? PLUNGE_OK : item_compute(&team->task->items[team->queue[k]], &error);
        if (status != PLUNGE_OK)
            report_failure(team, status, &error);
    }
    pthread_mutex_lock(&self->mutex);
    team->own.is_busy = false;
    pthread_cond_signal(&team->team_done);
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

/* Sleeps for one round, or until the team is done. A rank without work sleeps too, since waiting
 * for the others inside MPI would keep a core busy. */
static rank_report wait_and_report(pool *team, bool is_first_round) {
    run *self = team->task->run;
    const double deadline = seconds_now() + fmin(LONGEST_ROUND, self->checkpoint_interval);
    const struct timespec until = {.tv_sec = (time_t)deadline,
                                   .tv_nsec = (long)(fmod(deadline, 1) * 1e9)};
    pthread_mutex_lock(&self->mutex);
    if (team->own.is_busy || (!is_first_round && self->job.ranks))
        pthread_cond_timedwait(&team->team_done, &self->mutex, &until);
    rank_report report = team->own;
    pthread_mutex_unlock(&self->mutex);
    if (team->told_to_stop_at == 0 && is_told_to_stop(self))
        team->told_to_stop_at = seconds_now();
    report.wants_stop = self->stopping || team->told_to_stop_at > 0;
    report.is_overdue = team->told_to_stop_at > 0 &&
                        seconds_now() - team->told_to_stop_at > patience_with_items(self);
    for (size_t k = 0; k < team->queue_length; k++) {
        const plunge_item *item = &team->task->items[team->queue[k]];
        report.cost_done += item->cost * item->share_done;
    }
    return report;
}

static void show_progress(pool *team, double cost_done, bool is_last) {
    const run *self = team->task->run;
    plunge_progress *progress = &team->progress;
    const double cost_left = fmax(team->cost - team->reused_cost - cost_done, 0);
    progress->share_done = 1 - cost_left / team->cost;
    progress->seconds = seconds_now() - team->started_at;
    progress->seconds_left = cost_done > 0 ? progress->seconds * cost_left / cost_done : NAN;
    progress->is_last = is_last;
    if (self->job.progress && is_first_rank(self))
        self->job.progress(progress, self->job.context);
}

/* A kill may follow a stop at any moment. So the finished items are saved at once, without waiting
 * for those under way, and again as those come in. */
static double time_between_saves(const run *self, bool has_saved_since_stop) {
    if (!self->stopping)
        return self->checkpoint_interval;
    return has_saved_since_stop ? SECONDS_BETWEEN_LAST_SAVES : 0;
}

/* Nothing can interrupt an item that is inside a library such as KLU, and its thread still uses
 * the run's memory. So the only way to be on time is to end the process, which is the caller's. */
static void abandon_items(run *self, rank_report all) {
    pthread_mutex_lock(&self->mutex);
    const plunge_status status =
        check_misuse(self, all.status == PLUNGE_OK ? PLUNGE_STOPPED : all.status, &all.error);
    pthread_mutex_unlock(&self->mutex);
    const plunge_status agreed = agree(self, save_at_end(self, status, &all.error), &all.error);
    self->job.abandon(agreed, is_first_rank(self) ? all.error.message : "", self->job.context);
}

static plunge_status watch(pool *team, plunge_error *error) {
    run *self = team->task->run;
    bool has_saved_since_stop = false, may_abandon = self->job.abandon;
    for (bool is_first_round = true;; is_first_round = false) {
        rank_report all = wait_and_report(team, is_first_round);
        exchange_reports(self, team->task, &all);
        if (all.wants_stop || all.status != PLUNGE_OK)
            self->stopping = true;
        const bool abandons = may_abandon && all.is_overdue;
        show_progress(team, all.cost_done, !all.is_busy || abandons);
        if (!all.is_busy) {
            *error = all.error;
            return all.status;
        }
        if (abandons) {
            abandon_items(self, all);
            may_abandon = false;
        }
        if (seconds_now() - self->checkpoint_at >= time_between_saves(self, has_saved_since_stop)) {
            has_saved_since_stop = self->stopping;
            const plunge_status status = save_checkpoint(self, error);
            if (status != PLUNGE_OK)
                report_failure(team, status, error);
        }
    }
}

static plunge_status run_team(pool *team, plunge_error *error) {
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&team->team_done, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_t leader;
    team->own.is_busy = true;
    team->threads = thread_count(team);
    const bool has_started = pthread_create(&leader, NULL, work, team) == 0;
    if (!has_started)
        team->own = (rank_report){.status = PLUNGE_FAILED, .error = {"cannot start a thread"}};
    const plunge_status status = watch(team, error);
    if (has_started)
        pthread_join(leader, NULL);
    pthread_cond_destroy(&team->team_done);
    return status;
}

static int by_falling_cost(const void *a, const void *b, void *items) {
    const size_t i = *(const size_t *)a, j = *(const size_t *)b;
    const double first = ((plunge_item *)items)[i].cost, second = ((plunge_item *)items)[j].cost;
    return first != second ? (first < second) - (first > second) : (i > j) - (i < j);
}

/* Each item, the costliest first, goes to the rank with the least work so far. */
static void share_among_ranks(pool *team, double *loads) {
    const plunge_ranks *ranks = team->task->run->job.ranks;
    qsort_r(team->queue, team->queue_length, sizeof *team->queue, by_falling_cost,
            team->task->items);
    size_t kept = 0;
    for (size_t k = 0; ranks && k < team->queue_length; k++) {
        int lightest = 0;
        for (int rank = 1; rank < ranks->count; rank++)
            lightest = loads[rank] < loads[lightest] ? rank : lightest;
        loads[lightest] += team->task->items[team->queue[k]].cost;
        if (lightest == ranks->rank)
            team->queue[kept++] = team->queue[k];
    }
    team->queue_length = ranks ? kept : team->queue_length;
}

/* Ranks may round differently, so the first decides for all what an item costs, and whether its
 * record is outdated. */
typedef struct {
    double cost;
    uint64_t is_outdated;
} item_decision;

static plunge_status find_outdated_records(plunge_task *task, item_decision *decisions,
                                           plunge_error *error) {
    for (size_t k = 0; k < task->item_count; k++)
        decisions[k] = (item_decision){.cost = task->items[k].cost,
                                       .is_outdated = item_is_outdated(&task->items[k])};
    PLUNGE_TRY(take_from_first(task->run, decisions, task->item_count * sizeof *decisions, error));
    size_t outdated = 0;
    for (size_t k = 0; k < task->item_count; k++) {
        record *old = records_find(&task->run->saved, task->items[k].label.name);
        if (old)
            old->is_outdated = decisions[k].is_outdated;
        outdated += decisions[k].is_outdated;
        task->items[k].cost = decisions[k].cost;
    }
    if (outdated)
        plunge_warn(task, "%zu saved items are computed again, as what they depend on has changed",
                    outdated);
    return PLUNGE_OK;
}

/* Saved items that this run will not use, since it plans none of their names. */
static void note_other_items(const pool *team) {
    const size_t count = count_unplanned_records(team->task);
    if (count && team->queue_length == team->task->item_count)
        run_tell(team->task->run, NOTE,
                 "%s: its %zu saved items were made for other settings, on which every item "
                 "depends; they are kept, in case you go back",
                 team->task->module->name, count);
}

static void queue_missing_items(pool *team) {
    plunge_task *task = team->task;
    for (size_t k = 0; k < task->item_count; k++) {
        plunge_item *item = &task->items[k];
        team->cost += item->cost;
        if (item_recall(item))
            team->reused_cost += item->cost;
        else
            team->queue[team->queue_length++] = k;
    }
    team->progress = (plunge_progress){.module = task->module->name,
                                       .items = task->item_count,
                                       .items_reused = task->item_count - team->queue_length};
}

plunge_status compute_items(plunge_task *task, plunge_error *error) {
    run *self = task->run;
    if (task->item_count == 0)
        return PLUNGE_OK;
    pool team = {.task = task,
                 .queue = plunge_task_alloc(task, task->item_count, sizeof(size_t)),
                 .started_at = seconds_now()};
    double *loads =
        plunge_task_alloc(task, self->job.ranks ? self->job.ranks->count : 1, sizeof *loads);
    item_decision *decisions = plunge_task_alloc(task, task->item_count, sizeof *decisions);
    if (!team.queue || !loads || !decisions)
        return agree(self, PLUNGE_NO_MEMORY(error), error);
    PLUNGE_TRY(agree(self, PLUNGE_OK, error));
    PLUNGE_TRY(agree(self, find_outdated_records(task, decisions, error), error));
    queue_missing_items(&team);
    if (team.queue_length > 0 && self->first_work_at == 0)
        self->first_work_at = seconds_now();
    note_other_items(&team);
    share_among_ranks(&team, loads);
    PLUNGE_TRY(run_team(&team, error));
    for (size_t k = 0; k < task->item_count; k++)
        if (!item_recall(&task->items[k]))
            return self->stopping
                       ? PLUNGE_STOPPED
                       : PLUNGE_FAIL(error, "the item %s was lost", task->items[k].label.name);
    return PLUNGE_OK;
}
