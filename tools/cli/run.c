/* The commands `run` and `check`. */
#include "cli.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_THREADS = 4096 };

static atomic_int stop_requested; /* global, since a signal handler takes no context */

static void request_stop(int signal_number) {
    stop_requested = signal_number;
}

static void catch_signals(void) {
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    static const int STOPPING[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t k = 0; k < sizeof STOPPING / sizeof *STOPPING; k++)
        sigaction(STOPPING[k], &action, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* nohup asks us to carry on */
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* the run does not need a reader for its messages */
}

/* `exit` would tear down libraries that the items' threads are still using. */
static void abandon(plunge_status status, const char *message, void *context) {
    (void)context;
    show_failure(message);
    fflush(stdout);
    stop_ranks();
    _exit((int)status);
}

static plunge_status make_job(const arguments *given, display *screen, plunge_job *job,
                              plunge_error *error) {
    if (given->count == 0)
        return PLUNGE_REFUSE(error, "%s needs a deck, such as inputs/merger.ini", given->command);
    *screen = (display){.is_terminal = isatty(STDERR_FILENO)};
    *job = (plunge_job){.size = sizeof *job,
                        .deck = given->words[0],
                        .overrides = (const char *const *)given->words + 1,
                        .note = show_note,
                        .context = screen};
    return PLUNGE_OK;
}

static plunge_status run_on_ranks(arguments *given, const plunge_ranks *ranks,
                                  plunge_error *error) {
    enum { OUTPUT, THREADS, FRESH, QUIET, FLAGS };
    flag flags[FLAGS] = {[OUTPUT] = {.name = "--output", .short_name = "-o", .kind = VALUE},
                         [THREADS] = {.name = "--threads", .short_name = "-j", .kind = VALUE},
                         [FRESH] = {.name = "--fresh", .kind = SWITCH},
                         [QUIET] = {.name = "--quiet", .short_name = "-q", .kind = SWITCH}};
    display screen;
    plunge_job job;
    double threads = 0;
    PLUNGE_TRY(parse_flags(given, flags, FLAGS, error));
    PLUNGE_TRY(make_job(given, &screen, &job, error));
    PLUNGE_TRY(flag_number(&flags[THREADS], &threads, error));
    if (flags[THREADS].value &&
        (threads < 1 || threads > MOST_THREADS || threads != floor(threads)))
        return PLUNGE_REFUSE(error, "-j takes a whole number of threads from 1 to %d",
                             MOST_THREADS);
    if (flags[OUTPUT].value && strcmp(flags[OUTPUT].value, "-") == 0)
        return PLUNGE_REFUSE(error, "a run writes a folder, not to stdout; give -o its name");
    job.folder = flags[OUTPUT].value;
    job.threads = (int)threads;
    job.fresh = flags[FRESH].value;
    job.stop = &stop_requested;
    job.abandon = abandon;
    job.ranks = ranks->count > 1 ? ranks : NULL;
    job.progress = flags[QUIET].value ? NULL : show_progress;
    screen.is_quiet = flags[QUIET].value;

    plunge_results *results = NULL;
    PLUNGE_TRY(plunge_run(&job, &results, error));
    if (!flags[QUIET].value && ranks->rank == 0)
        show_headlines(results);
    plunge_results_free(results);
    return PLUNGE_OK;
}

plunge_status command_run(arguments *given, plunge_error *error) {
    catch_signals();
    plunge_ranks ranks;
    PLUNGE_TRY(start_ranks(&ranks, error));
    const plunge_status status = run_on_ranks(given, &ranks, error);
    if (ranks.rank > 0)
        error->message[0] = '\0'; /* the first rank says the same */
    return status;
}

plunge_status command_check(arguments *given, plunge_error *error) {
    display screen;
    plunge_job job;
    char *resolved = NULL;
    PLUNGE_TRY(parse_flags(given, NULL, 0, error));
    PLUNGE_TRY(make_job(given, &screen, &job, error));
    PLUNGE_TRY(plunge_check(&job, &resolved, error));
    fputs(resolved, stdout);
    free(resolved);
    return PLUNGE_OK;
}
