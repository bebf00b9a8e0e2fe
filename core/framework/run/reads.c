#include "reads.h"

#include "core/common/hash.h"
#include "core/framework/store/results.h"
#include "run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_LINE = 300 };

/* A line's first word says what was read. The first kinds are those of results_access. */
enum { OPTION = AS_TERM_NAME + 1, ANNOUNCEMENT, KIND_COUNT };
static const char *const KINDS[KIND_COUNT] = {
    [BY_NAME] = "variable",       [BY_INDEX] = "index", [AS_TERM] = "term",
    [AS_TERM_NAME] = "term_name", [OPTION] = "option",  [ANNOUNCEMENT] = "announcement"};

static size_t line_length(const char *line) {
    return strcspn(line, "\n") + 1;
}

static bool has_line(const reads *noted, const char *line, size_t length) {
    for (size_t at = 0; at < noted->length; at += line_length(noted->lines + at))
        if (strncmp(noted->lines + at, line, length) == 0)
            return true;
    return false;
}

void reads_merge(reads *noted, const char *lines) {
    for (const char *line = lines; line && strchr(line, '\n'); line += line_length(line)) {
        const size_t length = line_length(line);
        if (has_line(noted, line, length))
            continue;
        char *longer = realloc(noted->lines, noted->length + length + 1);
        noted->has_failed |= !longer;
        if (!longer)
            return;
        memcpy(longer + noted->length, line, length);
        noted->lines = longer;
        noted->length += length;
        longer[noted->length] = '\0';
    }
}

/* No variable's name is long enough to be cut here, or has a line break. */
static void note(reads *noted, int kind, const char *name) {
    char line[LONGEST_LINE];
    snprintf(line, sizeof line, "%s %.260s\n", KINDS[kind], name);
    pthread_mutex_lock(noted->mutex);
    reads_merge(noted, line);
    pthread_mutex_unlock(noted->mutex);
}

static void note_access(void *noted, results_access how, const char *name, size_t index) {
    note(noted, how, name ? name : plunge_format_name("%zu", index).text);
}

void reads_note_option(reads *noted, const deck_setting *setting) {
    note(noted, OPTION, plunge_format_name("%s.%s", setting->section, setting->option->name).text);
}

void reads_note_announcement(reads *noted, const char *name) {
    note(noted, ANNOUNCEMENT, name);
}

bool reads_begin(reads *noted, const plunge_results *results, pthread_mutex_t *mutex) {
    *noted = (reads){.mutex = mutex, .inputs = results_view(results, note_access, noted)};
    return noted->inputs;
}

void reads_end(reads *noted) {
    plunge_results_free(noted->inputs);
    free(noted->lines);
    *noted = (reads){0};
}

static uint64_t hash_variable(uint64_t hash, const plunge_results *results,
                              const plunge_variable *variable) {
    const plunge_variable *axis =
        variable->axes[0] ? plunge_results_find(results, variable->axes[0]) : variable;
    return hash_number(hash_number(hash, plunge_results_checksum(results, variable)),
                       plunge_results_checksum(results, axis));
}

static uint64_t hash_array(uint64_t hash, const plunge_results *results,
                           const plunge_array *array) {
    for (size_t k = 0; k < array->axis_count; k++)
        hash = hash_variable(hash, results, plunge_results_find(results, array->axes[k]));
    return hash_number(hash, plunge_results_array_checksum(results, array));
}

uint64_t hash_by_name(uint64_t hash, const plunge_results *results, const char *name) {
    const plunge_variable *variable = plunge_results_find(results, name);
    if (variable)
        return hash_variable(hash, results, variable);
    const plunge_array *array = plunge_results_find_array(results, name);
    return array ? hash_array(hash, results, array) : hash;
}

/* Earlier releases stored no traits. Those that say nothing new must not spoil their items. */
uint64_t hash_all(uint64_t hash, const plunge_results *results) {
    for (size_t k = 0; plunge_results_at(results, k); k++)
        if (news_in(plunge_results_at(results, k)) != IMPLIED_TRAIT)
            hash = hash_variable(hash, results, plunge_results_at(results, k));
    for (size_t k = 0; plunge_results_array_at(results, k); k++)
        hash = hash_array(hash, results, plunge_results_array_at(results, k));
    return hash;
}

static uint64_t hash_term(uint64_t hash, const plunge_results *results, size_t index,
                          bool with_strength) {
    plunge_term term;
    if (!plunge_results_term(results, index, &term))
        return hash;
    const double strength[] = {term.order, term.coupling};
    return hash_bytes(hash_text(hash, term.name), strength, with_strength ? sizeof strength : 0);
}

/* Adds the present value of one line. What is absent leaves the hash as it is. */
static uint64_t hash_value(uint64_t hash, int kind, char *name, const run_pass *pass) {
    const plunge_results *results = pass->results;
    if (kind == OPTION) {
        const char *section = strsep(&name, ".");
        const deck_setting *setting = name ? deck_find_setting(&pass->input, section, name) : NULL;
        return setting ? hash_number(hash, deck_setting_hash(setting)) : hash;
    }
    if (kind == ANNOUNCEMENT) {
        const double value = announced_value(pass, name);
        return isnan(value) ? hash : hash_bytes(hash, &value, sizeof value);
    }
    if (kind == BY_NAME)
        return hash_by_name(hash, results, name);
    const size_t index = strtoul(name, NULL, 10);
    if (kind == AS_TERM || kind == AS_TERM_NAME)
        return hash_term(hash, results, index, kind == AS_TERM);
    const plunge_variable *variable = plunge_results_at(results, index);
    return variable ? hash_variable(hash, results, variable) : hash;
}

uint64_t reads_hash(const char *lines, const run_pass *pass) {
    uint64_t hash = HASH_START;
    for (const char *line = lines; line && strchr(line, '\n'); line += line_length(line)) {
        char copy[LONGEST_LINE], *name = copy;
        snprintf(copy, sizeof copy, "%.*s", (int)line_length(line) - 1, line);
        hash = hash_text(hash, copy);
        const char *word = strsep(&name, " ");
        for (int kind = 0; name && kind < KIND_COUNT; kind++)
            if (strcmp(word, KINDS[kind]) == 0)
                hash = hash_value(hash, kind, name, pass);
    }
    return hash | 1;
}
