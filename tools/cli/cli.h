/* The plunge command. Data goes to stdout, and everything else to stderr. */
#ifndef TOOLS_CLI_CLI_H
#define TOOLS_CLI_CLI_H

#include <plunge/run.h>

/* A flag takes a value, or is a switch, or gathers all the values that follow it. */
typedef enum { VALUE, SWITCH, LIST } flag_kind;

typedef struct {
    const char *name, *short_name;
    flag_kind kind;
    const char *value; /* as given, a list joined by spaces; NULL if absent */
} flag;

typedef struct {
    const char *command;
    char **words; /* ends with NULL; after parsing, those that belong to no flag */
    size_t count;
    char list_text[8192];
} arguments;

/* arguments.c */
plunge_status parse_flags(arguments *given, flag *flags, size_t flag_count, plunge_error *error);
/* Leaves `value` alone if the flag is absent. */
plunge_status flag_number(const flag *given, double *value, plunge_error *error);
/* Numbers between commas or spaces. The caller frees them, even on failure. */
plunge_status flag_numbers(const flag *given, double **values, size_t *count, plunge_error *error);

/* The commands. */
plunge_status command_run(arguments *given, plunge_error *error);
plunge_status command_check(arguments *given, plunge_error *error);
plunge_status command_modules(arguments *given, plunge_error *error);
plunge_status command_summary(arguments *given, plunge_error *error);
plunge_status command_eval(arguments *given, plunge_error *error);
plunge_status command_waveform(arguments *given, plunge_error *error);

/* summary.c */
void show_headlines(const plunge_results *results);

/* display.c: the context of both callbacks. */
typedef struct {
    bool is_terminal, is_quiet, has_open_line;
    double last_line_at;
} display;
void show_note(const char *text, bool is_warning, void *screen);
void show_progress(const plunge_progress *progress, void *screen);
void show_failure(const char *message);

/* ranks.c: `ranks` has a count of 1 unless an MPI launcher started this process. */
plunge_status start_ranks(plunge_ranks *ranks, plunge_error *error);
void stop_ranks(void);

#endif
