/* Which field is which column: by a header, by numbered names, or else by position. A line that
 * could be a header is never passed over, since two swapped columns give a plausible wrong result.
 */
#include "columns.h"
#include "core/common/text.h"

#include <plunge/store.h>

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char PUNCTUATION[] = " \t,;|:=[]()\"'#";

typedef struct {
    char text[4096];
    fields names;
} heading;

void add_note(const column_file *target, const char *format, ...) {
    char note[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    if (target->notes)
        plunge_error_set(target->notes, "%s%s: %s\n", target->notes->message, target->path, note);
}

int column_named(const column_file *target, const char *name) {
    plunge_name lower = plunge_format_name("%s", name);
    char *kept = text_lower(lower.text); /* without TeX's marks, as in $f^{t}$ */
    for (const char *c = lower.text; *c; c++)
        if (!strchr("${}", *c))
            *kept++ = *c;
    *kept = '\0';
    for (size_t c = 0; c < target->column_count; c++)
        for (word_list list = {.rest = target->columns[c].names}; text_next_word(&list);) {
            const size_t stem = strcspn(text_lower(list.word), "*");
            if (strncmp(list.word, lower.text, list.word[stem] ? stem : stem + 1) == 0)
                return (int)c;
        }
    return ABSENT;
}

static plunge_name first_name(const plunge_column *column) {
    return plunge_format_name("%.*s", (int)strcspn(column->names, " *"), column->names);
}

/* The names in a line, leaving out a label such as "columns:" and any units in brackets. */
static void read_heading(const char *line, heading *found) {
    snprintf(found->text, sizeof found->text, "%s", line);
    char *start = text_trim(found->text);
    const size_t label = strspn(text_lower(start), "abcdefghijklmnopqrstuvwxyz ");
    snprintf(found->text, sizeof found->text, "%s",
             line + (start - found->text) +
                 (label > 2 && strchr(":=", start[label]) && start[label] ? label + 1 : 0));
    const fields row = split_fields(found->text);
    found->names.count = 0;
    for (int k = 0; k < row.count; k++) {
        const bool is_unit = *row.all[k] == '[' || *row.all[k] == '(';
        text_split(row.all[k], "[(", false);
        if (!is_unit)
            found->names.all[found->names.count++] = text_trim(row.all[k]);
    }
    found->names.count = filled_width(&found->names);
}

/* Finds each column among the names. Gives the first required one that is not there, or ABSENT. */
static int first_missing(const column_file *target, const fields *names, int *places) {
    int missing = ABSENT;
    for (int c = (int)target->column_count - 1; c >= 0; c--) {
        places[c] = ABSENT;
        for (int k = names->count - 1; k >= 0; k--)
            places[c] = column_named(target, names->all[k]) == c ? k : places[c];
        missing = places[c] == ABSENT && !target->columns[c].is_optional ? c : missing;
    }
    return missing;
}

bool names_every_column(const column_file *target, const char *line) {
    heading found;
    int places[MOST_FIELDS];
    read_heading(line, &found);
    return first_missing(target, &found.names, places) == ABSENT;
}

bool mentions_two_columns(const column_file *target, const char *line) {
    heading found;
    snprintf(found.text, sizeof found.text, "%s", line);
    int first = ABSENT;
    for (char *rest = found.text, *word = NULL; (word = strsep(&rest, PUNCTUATION));) {
        const int c = column_named(target, word);
        if (c != ABSENT && first != ABSENT && c != first)
            return true;
        first = first == ABSENT ? c : first;
    }
    return false;
}

static plunge_status place_by_name(const column_file *target, const fields *names, int shift,
                                   int *places, plunge_error *error) {
    plunge_error unused = {""};
    first_missing(target, names, places);
    for (int k = 0; k < names->count; k++) {
        const int c = column_named(target, names->all[k]);
        if (c != ABSENT && places[c] != k)
            return PLUNGE_REFUSE(error, "the columns %s and %s mean the same; keep one",
                                 names->all[places[c]], names->all[k]);
        if (c == ABSENT && *names->all[k])
            plunge_error_set(&unused, "%s %s", unused.message, names->all[k]);
    }
    if (unused.message[0])
        add_note(target, "these columns are not used:%.400s", unused.message);
    if (shift)
        add_note(target, "its first column has no heading, and is taken for the rows' numbers");
    for (size_t c = 0; c < target->column_count; c++)
        places[c] += places[c] == ABSENT ? 0 : shift;
    return PLUNGE_OK;
}

/* Names with numbers, as in "1:r 2:f^t" or "[1]=r", on one line or several.
 * False unless every field has one name. */
static bool read_numbered_names(const column_file *target, const preamble *above, fields *names) {
    char *by_number[MOST_FIELDS + 1] = {NULL};
    for (size_t line = 0; line < above->count; line++) {
        long number = ABSENT;
        char *rest = arena_format(target->memory, "%s", above->lines[line]), *end = NULL;
        for (char *word = NULL; (word = strsep(&rest, PUNCTUATION));) {
            if (!*word || strcmp(word, "-") == 0)
                continue;
            if (number >= 0 && number <= above->width) {
                const int before =
                    by_number[number] ? column_named(target, by_number[number]) : ABSENT;
                if (before != ABSENT && column_named(target, word) != before)
                    return false;
                by_number[number] = word;
            }
            number = strtol(word, &end, 10);
            number = end > word && (!*end || strcmp(end, ".") == 0) ? number : ABSENT;
        }
    }
    const int base = !by_number[0];
    for (names->count = 0; names->count < above->width; names->count++)
        if (!(names->all[names->count] = by_number[base + names->count]))
            return false;
    return base || !by_number[above->width];
}

/* Columns go by position only if no line could be meant as a header. A line could be if it has as
 * many words as a row has fields, or counts up to that number, or names a column other than the
 * first that was named. This gives the last such line, or NULL. */
static const char *possible_header(const column_file *target, const preamble *above) {
    const char *suspect = NULL;
    int first_mentioned = ABSENT;
    for (size_t line = 0; line < above->count; line++) {
        heading found;
        read_heading(above->lines[line], &found);
        int numbers = 0, words = 0;
        bool is_suspect = found.names.count == above->width;
        snprintf(found.text, sizeof found.text, "%s", above->lines[line]);
        for (char *rest = found.text, *word = NULL; (word = strsep(&rest, PUNCTUATION));) {
            const int c = column_named(target, word);
            first_mentioned = first_mentioned == ABSENT ? c : first_mentioned;
            is_suspect |= c != ABSENT && c != first_mentioned;
            words += *word != '\0';
            numbers += strtol(word, NULL, 10) == numbers + 1;
        }
        if (is_suspect || words == above->width || numbers == above->width)
            suspect = above->lines[line];
    }
    return suspect;
}

static plunge_status place_in_order(const column_file *target, const preamble *above, int spare,
                                    int *places, plunge_error *error) {
    int required = 0;
    plunge_error order = {""};
    for (size_t c = 0; c < target->column_count; c++)
        if (!target->columns[c].is_optional)
            plunge_error_set(&order, "%s%s%s", order.message, required++ ? ", " : "",
                             first_name(&target->columns[c]).text);
    const int shift = above->has_index;
    if (above->width - shift < required || above->width - shift > required + spare)
        return PLUNGE_REFUSE(error,
                             "a file without a header must have %d columns, but this has %d. "
                             "Name the columns, and use no decimal comma between commas",
                             required, above->width);
    for (int c = 0, next = shift; c < (int)target->column_count; c++)
        places[c] = target->columns[c].is_optional ? ABSENT : next++;
    add_note(target, "it names no columns, so they are taken to be %s%s%s",
             shift ? "the rows' numbers, " : "", order.message,
             above->width - shift > required ? ", and the rest are not used" : "");
    return PLUNGE_OK;
}

plunge_status place_columns(const column_file *target, const preamble *above, int spare,
                            int *places, plunge_error *error) {
    heading found;
    int named_width = 0;
    for (size_t line = above->count; line-- > 0;) {
        read_heading(above->lines[line], &found);
        if (first_missing(target, &found.names, places) != ABSENT)
            continue;
        const int shift = above->width - found.names.count;
        if (shift == 0 || (shift == 1 && above->may_have_index))
            return place_by_name(target, &found.names, shift, places, error);
        named_width = found.names.count;
    }
    if (read_numbered_names(target, above, &found.names) &&
        first_missing(target, &found.names, places) == ABSENT)
        return place_by_name(target, &found.names, 0, places, error);
    /* A single column cannot be in the wrong order. */
    const char *suspect = above->width > 1 ? possible_header(target, above) : NULL;
    if (named_width && above->width > 1)
        return PLUNGE_REFUSE(error, "this row has %d fields, not the header's %d%s", above->width,
                             named_width,
                             above->width > named_width ? "; is a decimal comma in it?" : "");
    if (!suspect)
        return place_in_order(target, above, spare, places, error);
    read_heading(suspect, &found);
    /* This refuses a line that names a column twice, which is the more useful message. */
    PLUNGE_TRY(place_by_name(target, &found.names, 0, places, error));
    return PLUNGE_REFUSE(error,
                         "'%.200s' could be the header, but names no column any of: %s. Put the "
                         "columns' names alone on one line above the numbers",
                         suspect,
                         target->columns[first_missing(target, &found.names, places)].names);
}
