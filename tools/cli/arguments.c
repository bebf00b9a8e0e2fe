/* Flags. getopt would not let one flag take several words, as in --modes 2,2 3,3. */
#include "cli.h"

#include <plunge/text.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Also sets `attached` to a value in the same word, as in --dt=0.5 or -j2. */
static flag *find_flag(flag *flags, size_t count, const char *word, const char **attached) {
    for (size_t k = 0; k < count; k++) {
        const size_t length = strlen(flags[k].name);
        if (strncmp(word, flags[k].name, length) == 0 && (!word[length] || word[length] == '=')) {
            *attached = word[length] ? word + length + 1 : NULL;
            return &flags[k];
        }
        if (flags[k].short_name && strncmp(word, flags[k].short_name, 2) == 0) {
            *attached = word[2] ? word + 2 : NULL;
            return &flags[k];
        }
    }
    return NULL;
}

/* Joins to the flag's value each following word that begins as a number or a mode does. */
static plunge_status gather_list(arguments *given, size_t *next, flag *list, plunge_error *error) {
    size_t length = strlen(list->value);
    for (; *next < given->count && strchr("0123456789(", given->words[*next][0]) &&
           given->words[*next][0];
         ++*next) {
        if (list->value != given->list_text)
            snprintf(given->list_text, sizeof given->list_text, "%s", list->value);
        list->value = given->list_text;
        if (length + strlen(given->words[*next]) + 2 > sizeof given->list_text)
            return PLUNGE_REFUSE(error, "%s has too many words; join them by commas", list->name);
        length += snprintf(given->list_text + length, sizeof given->list_text - length, " %s",
                           given->words[*next]);
    }
    return PLUNGE_OK;
}

plunge_status parse_flags(arguments *given, flag *flags, size_t flag_count, plunge_error *error) {
    size_t kept = 0;
    for (size_t next = 0; next < given->count;) {
        char *word = given->words[next++];
        if (word[0] != '-' || !word[1]) {
            given->words[kept++] = word;
            continue;
        }
        const char *value = NULL;
        flag *found = find_flag(flags, flag_count, word, &value);
        if (!found || (found->kind == SWITCH && value))
            return PLUNGE_REFUSE(error, "unknown flag %s; `plunge %s --help` lists the flags", word,
                                 given->command);
        if (found->value && found->kind != SWITCH)
            return PLUNGE_REFUSE(error, "%s is given twice; keep one", found->name);
        if (found->kind != SWITCH && !value && next == given->count)
            return PLUNGE_REFUSE(error, "%s needs a value", word);
        if (found->kind == SWITCH)
            found->value = word;
        else
            found->value = value ? value : given->words[next++];
        if (found->kind == LIST)
            PLUNGE_TRY(gather_list(given, &next, found, error));
    }
    given->words[kept] = NULL;
    given->count = kept;
    return PLUNGE_OK;
}

plunge_status flag_number(const flag *given, double *value, plunge_error *error) {
    if (!given->value)
        return PLUNGE_OK;
    return plunge_in_context(plunge_parse_real(given->value, value, error), error, "%s",
                             given->name);
}

plunge_status flag_numbers(const flag *given, double **values, size_t *count, plunge_error *error) {
    char *copy = strdup(given->value), *place = NULL;
    *values = calloc(strlen(given->value) + 1, sizeof **values);
    *count = 0;
    plunge_status status = copy && *values ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
    for (char *word = status == PLUNGE_OK ? strtok_r(copy, ",; \t\n", &place) : NULL;
         word && status == PLUNGE_OK; word = strtok_r(NULL, ",; \t\n", &place))
        status = plunge_parse_real(word, *values + (*count)++, error);
    free(copy);
    if (status == PLUNGE_OK && *count == 0)
        status = PLUNGE_REFUSE(error, "it needs at least one number");
    return plunge_in_context(status, error, "%s", given->name);
}
