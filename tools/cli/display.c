/* Notes and progress: a bar on a terminal, and plain lines elsewhere. */
#include "cli.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { BAR_WIDTH = 30, SECONDS_BETWEEN_LINES = 5 };

static void clear_line(display *screen) {
    if (screen->has_open_line)
        fputs("\r\033[K", stderr);
    screen->has_open_line = false;
}

void show_note(const char *text, bool is_warning, void *screen) {
    clear_line(screen);
    if (is_warning || !((display *)screen)->is_quiet)
        fprintf(stderr, "%s\n", text);
}

static plunge_name duration(double seconds) {
    if (seconds < 100)
        return plunge_format_name("%.1f s", seconds);
    return seconds < 6000 ? plunge_format_name("%.0f min", seconds / 60)
                          : plunge_format_name("%.1f h", seconds / 3600);
}

static plunge_name timing(const plunge_progress *progress) {
    if (progress->is_last)
        return plunge_format_name("in %s (%zu items, %zu reused)", duration(progress->seconds).text,
                                  progress->items, progress->items_reused);
    return isnan(progress->seconds_left)
               ? plunge_format_name("starting")
               : plunge_format_name("%s left", duration(progress->seconds_left).text);
}

void show_progress(const plunge_progress *progress, void *screen) {
    display *self = screen;
    const bool is_due =
        self->last_line_at == 0 || progress->seconds - self->last_line_at >= SECONDS_BETWEEN_LINES;
    if (!self->is_terminal && !is_due && !progress->is_last)
        return;
    self->last_line_at = progress->is_last ? 0 : progress->seconds;
    char bar[BAR_WIDTH + 1] = "";
    for (int k = 0; k < BAR_WIDTH; k++)
        bar[k] = k + 0.5 < progress->share_done * BAR_WIDTH ? '#' : '.';
    clear_line(self);
    self->has_open_line = self->is_terminal && !progress->is_last;
    fprintf(stderr, "%-10s %s%3.0f%% %s%s", progress->module,
            self->is_terminal ? plunge_format_name("[%s] ", bar).text : "",
            floor(100 * progress->share_done + 1e-6), timing(progress).text,
            self->has_open_line ? "" : "\n");
}

void show_failure(const char *message) {
    while (*message) {
        const int length = (int)strcspn(message, "\n");
        fprintf(stderr, "plunge: %.*s\n", length, message);
        message += length + (message[length] == '\n');
    }
}
