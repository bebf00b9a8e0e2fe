/* From lines and overrides to entries. */
#include "core/common/text.h"
#include "deck.h"

#include <ini.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_FAULTS_SHOWN = 30, LONGEST_NAME = 48 };

void deck_fault(deck *input, const char *format, ...) {
    char fault[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault, sizeof fault, format, arguments);
    va_end(arguments);
    for (char *c = fault; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    if (++input->fault_count <= MOST_FAULTS_SHOWN)
        plunge_error_set(&input->faults, "%s%s%s", input->faults.message,
                         input->fault_count > 1 ? "\n" : "", fault);
}

plunge_status deck_report_faults(const deck *input, plunge_error *error) {
    if (input->memory->failed)
        return PLUNGE_NO_MEMORY(error);
    if (input->fault_count > MOST_FAULTS_SHOWN)
        return PLUNGE_REFUSE(error, "%s\nand %zu more faults", input->faults.message,
                             input->fault_count - MOST_FAULTS_SHOWN);
    return input->fault_count ? PLUNGE_REFUSE(error, "%s", input->faults.message) : PLUNGE_OK;
}

const deck_entry *deck_find_entry(const deck *input, const char *section, const char *key) {
    for (size_t k = input->entry_count; k-- > 0;) { /* overrides come last, and win */
        const deck_entry *entry = &input->entries[k];
        if (entry->key && strcmp(entry->section, section) == 0 && strcmp(entry->key, key) == 0)
            return entry;
    }
    return NULL;
}

bool deck_mentions(const deck *input, const char *section) {
    for (size_t k = 0; k < input->entry_count; k++)
        if (strcmp(input->entries[k].section, section) == 0)
            return true;
    return false;
}

static void add_entry(deck *input, deck_entry entry) {
    if (input->memory->failed)
        return;
    const deck_entry *earlier = entry.key ? deck_find_entry(input, entry.section, entry.key) : NULL;
    if (earlier && earlier->is_override == entry.is_override)
        deck_fault(input, "%s: %s.%s: duplicate key, set before at %s; keep one", entry.origin,
                   entry.section, entry.key, earlier->origin);
    deck_entry *entries =
        arena_grow(input->memory, input->entries, input->entry_count, sizeof entry);
    if (entries) {
        entries[input->entry_count++] = entry;
        input->entries = entries;
    }
}

typedef struct {
    char section[LONGEST_NAME + 1], key[2 * LONGEST_NAME + 1];
} names;

static int keep_names(void *user, const char *section, const char *key, const char *value) {
    (void)value;
    names *found = user;
    snprintf(found->section, sizeof found->section, "%s", section);
    snprintf(found->key, sizeof found->key, "%s", key);
    return 1;
}

static char *tidy_name(deck *input, char *name) {
    return arena_format(input->memory, "%s", text_lower(text_trim(text_unquote(name))));
}

/* The inih library gets one line at a time, without its value. Given the whole deck, it would limit
 * the length of a line, join indented lines, skip empty sections and report only one fault. */
static bool parse_names(const char *head, int length, const char *ending, names *found) {
    char line[4 * LONGEST_NAME];
    snprintf(line, sizeof line, "%.*s%s", length, head, ending);
    return length <= 2 * LONGEST_NAME && ini_parse_string(line, keep_names, found) == 0;
}

static void parse_heading(deck *input, const char *line, deck_entry *context) {
    names found = {0};
    const int length = (int)strlen(line);
    if (strchr(line, ']') != line + length - 1 || !parse_names(line, length, "\nkey=", &found)) {
        deck_fault(input, "%s: '%.80s' is not a heading such as [section], alone on its line",
                   context->origin, line);
        context->section = ""; /* so that its keys are skipped, and add no faults */
        return;
    }
    context->section = tidy_name(input, found.section);
    add_entry(input, *context);
}

static void parse_assignment(deck *input, char *line, deck_entry entry) {
    names found = {0};
    const size_t separator = strcspn(line, "=:");
    int length = (int)separator;
    while (length > 0 && strchr(" \t", line[length - 1]))
        length--;
    if (!line[separator] || !parse_names(line, length, "=", &found) || !found.key[0]) {
        deck_fault(input, "%s: '%.80s' is not of the form %s", entry.origin, line,
                   entry.is_override ? "section.key=value" : "key = value");
        return;
    }
    char *key = found.key, *dot = strchr(key, '.');
    if (dot) {
        *dot = '\0';
        entry.section = tidy_name(input, key);
        key = dot + 1;
    }
    entry.key = tidy_name(input, key);
    entry.value = arena_format(input->memory, "%s", text_trim(line + separator + 1));
    if (!entry.section)
        deck_fault(input, "%s: the key %s has no section; %s", entry.origin, key,
                   entry.is_override ? "write section.key=value" : "put it below a [section]");
    else if (entry.section[0] || dot)
        add_entry(input, entry);
}

static char *without_comment(char *line) {
    text_split(line, "#;", true);
    return text_trim(line);
}

void deck_parse(deck *input, const char *text) {
    char *rest = arena_format(input->memory, "%s", text);
    deck_entry context = {0};
    for (int number = 1; rest && !input->memory->failed; number++) {
        char *line = without_comment(strsep(&rest, "\n"));
        if (!*line)
            continue;
        if (input->entry_count + input->fault_count >= DECK_MAX_ENTRIES) {
            deck_fault(input, "%s: more entries than the limit of %d", input->path,
                       DECK_MAX_ENTRIES);
            return;
        }
        context.origin = arena_format(input->memory, "%s:%d", input->path, number);
        if (*line == '[')
            parse_heading(input, line, &context);
        else
            parse_assignment(input, line, context);
    }
}

void deck_override(deck *input, const char *assignment) {
    char *line = NULL;
    if (text_decode(input->memory, assignment, strlen(assignment), &line, NULL) != PLUNGE_OK ||
        strchr(line, '\n'))
        deck_fault(input, "command line: '%.80s' is not one line of text", assignment);
    else
        parse_assignment(input, without_comment(line),
                         (deck_entry){.origin = "command line", .is_override = true});
}
