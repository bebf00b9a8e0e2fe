/* The entry point: picks a command, and turns its status into a message and an exit code. */
#include "cli.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    plunge_status (*perform)(arguments *given, plunge_error *error);
    const char *usage;
} COMMANDS[] = {
    {.name = "run",
     .perform = command_run,
     .usage = "plunge run DECK [section.key=value ...] [-o DIR] [-j THREADS] [--fresh] [--quiet]\n"
              "    Runs a deck, or resumes it, and writes DIR/results.nc. DIR is runs/NAME for "
              "NAME.ini.\n"
              "    DECK may be a checkpoint. --fresh sets saved work aside and starts over.\n"},
    {.name = "check",
     .perform = command_check,
     .usage = "plunge check DECK [section.key=value ...]\n"
              "    Checks a deck, and prints it with every default filled in.\n"},
    {.name = "modules",
     .perform = command_modules,
     .usage =
         "plunge modules [NAME] [--plugin LIBRARY] [--deck DECK] [--markdown]\n"
         "    Lists the modules with their products and options, a plugin's or a deck's too.\n"},
    {.name = "summary",
     .perform = command_summary,
     .usage = "plunge summary RESULTS\n"
              "    Prints the headline results as CSV: name,value,error.\n"},
    {.name = "eval",
     .perform = command_eval,
     .usage = "plunge eval RESULTS --radius 5,4,3 [--errors] NAME...\n"
              "    Prints variables such as field, omega_1 or H1_2_2 at those radii, as CSV.\n"},
    {.name = "waveform",
     .perform = command_waveform,
     .usage =
         "plunge waveform --mass-ratio 0.2 [--charge 0.125] [--table RESULTS] [--modes 2,2 3,3]\n"
         "                [--dt 0.5] [--start -60] [--end 100] [--times FILE] [--taper DURATION]\n"
         "                [--mass MSUN --distance MPC] [--allow-aliasing] [-o FILE.csv|FILE.nc]\n"
         "                [--polarizations [--inclination RAD] [--phase RAD] | --trajectory]\n"
         "                [--model imr [--start-radius 12 | --start-frequency F] "
         "[--reference-frequency F]]\n"
         "                [--spin1z 0.7] [--spin2z 0] [--stress yes|no] [--gr-order 1|2] "
         "[--overwrite]\n"
         "    Prints modes (2,2 by default), polarizations (of all modes) or the trajectory, as "
         "CSV.\n"
         "    The model is the paper's plunge, or with imr the whole signal. Times count from the "
         "peak,\n"
         "    in m1, or in seconds if --mass gives m1 in solar masses. Frequencies are those of "
         "(2,2),\n"
         "    per m1 or in Hz. A radius is in m1. The scalar stress is in by default for imr "
         "alone.\n"
         "    --gr-order 2 gives the plunge model gravity's waves at second order.\n"}};

enum { COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS };

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static void print_usage(FILE *stream) {
    for (size_t k = 0; k < COMMAND_COUNT; k++)
        fprintf(stream, "%s\n", COMMANDS[k].usage);
    fputs("Exit codes: 0 done, 1 failed, 2 bad input, 3 stopped and resumable.\n", stream);
}

static plunge_status dispatch(int argc, char **argv, plunge_error *error) {
    if (asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return PLUNGE_OK;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("plunge %s\n", plunge_version());
        return PLUNGE_OK;
    }
    for (size_t k = 0; k < COMMAND_COUNT; k++) {
        if (strcmp(argv[1], COMMANDS[k].name) != 0)
            continue;
        for (int j = 2; j < argc; j++)
            if (asks_for_help(argv[j])) {
                fputs(COMMANDS[k].usage, stdout);
                return PLUNGE_OK;
            }
        arguments given = {.command = argv[1], .words = argv + 2, .count = argc - 2};
        return COMMANDS[k].perform(&given, error);
    }
    return PLUNGE_REFUSE(error, "unknown command '%s'; `plunge --help` lists the commands",
                         argv[1]);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_usage(stderr);
        return PLUNGE_BAD_INPUT;
    }
    signal(SIGXFSZ, SIG_IGN); /* a file that is too large becomes an ordinary error */
    /* HDF5 sees only our private drafts, and many clusters' file systems have no locks. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
    plunge_error error = {""};
    plunge_status status = dispatch(argc, argv, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == PLUNGE_OK)
        status = PLUNGE_FAIL(&error, "cannot write the output: %s", strerror(errno));
    if (status != PLUNGE_OK)
        show_failure(error.message);
    stop_ranks();
    return (int)status;
}
