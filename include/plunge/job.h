/* Runs a deck, as the plunge command does. */
#ifndef PLUNGE_JOB_H
#define PLUNGE_JOB_H

#include <plunge/task.h>

#ifdef __cplusplus
#include <atomic>
typedef std::atomic<int> plunge_flag;
#else
#include <stdatomic.h>
typedef atomic_int plunge_flag;
#endif

PLUNGE_BEGIN_INTERFACE

/* Processes that share a run, such as MPI's. Every one calls plunge_run with the same deck. */
typedef struct {
    int rank, count;
    /* Gives every rank the bytes of all, in order of rank, in memory from malloc. */
    void *(*gather)(const void *bytes, size_t size, size_t *total_size);
} plunge_ranks;

typedef struct {
    const char *module;
    double share_done;
    double seconds, seconds_left; /* the second is NaN until it can be estimated */
    size_t items, items_reused;
    bool is_last; /* for this module */
} plunge_progress;

/* Zeros are good defaults. The callbacks run on the caller's thread, the first two on the first
 * rank only. A job from an older release is accepted, and so is a newer one that sets no unknown
 * member. */
typedef struct {
    size_t size;                  /* sizeof(plunge_job), so that the struct can grow */
    const char *deck;             /* or a checkpoint, to resume from it */
    const char *const *overrides; /* "section.key=value", ending with NULL */
    const char *folder;           /* NULL: runs/NAME for NAME.ini, or a checkpoint's own */
    int threads;                  /* 0: as many as OpenMP offers */
    bool fresh;
    const plunge_flag *stop; /* the run saves and stops once this is not zero */
    const plunge_ranks *ranks;
    void (*note)(const char *text, bool is_warning, void *context);
    void (*progress)(const plunge_progress *progress, void *context);
    void *context;
    /* Lets a stop be on time even if an item does not heed it. It is called on every rank, once the
     * work is saved, with what plunge_run would return; the message is the first rank's alone. It
     * should end the process by _exit. Without it, or if it returns, the run waits for its items.
     */
    void (*abandon)(plunge_status status, const char *message, void *context);
} plunge_job;

/* Writes FOLDER/results.nc. Unless `results` is NULL it takes them too, for the caller to free.
 * A sweep over spins also writes each spin's results beside them (docs/running.md). */
plunge_status plunge_run(const plunge_job *job, plunge_results **results, plunge_error *error);

/* Checks the deck, and gives it with every default filled in, for the caller to free. */
plunge_status plunge_check(const plunge_job *job, char **resolved_deck, plunge_error *error);

/* Visits the core's own sections, then every module, those of the job's plugins included. The job
 * needs no deck. */
plunge_status plunge_list_modules(const plunge_job *job,
                                  void (*visit)(const plunge_module *module, void *context),
                                  plunge_error *error);

/* The same, with each module's traits. */
plunge_status plunge_list_traits(const plunge_job *job,
                                 void (*visit)(const plunge_module_traits *traits, void *context),
                                 plunge_error *error);

PLUNGE_END_INTERFACE

#endif
