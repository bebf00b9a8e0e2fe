/* From a value as typed to its standard spelling, by the option's type. */
#include "core/common/plain_text.h"
#include "core/common/text.h"
#include "deck.h"

#include <plunge/text.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The shortest spelling that reads back the same. */
static const char *spell_number(arena *memory, double number) {
    const char *text = NULL;
    for (int digits = 15; digits <= 17 && !(text && plain_strtod(text, NULL) == number); digits++)
        text = arena_format(memory, "%.*g", digits, number + 0.0);
    return text;
}

static plunge_status convert_number(arena *memory, const char *value, deck_setting *setting,
                                    plunge_error *error) {
    const plunge_option *option = setting->option;
    PLUNGE_TRY(plunge_parse_real(value, &setting->number, error));
    if (option->type == PLUNGE_INTEGER && setting->number != floor(setting->number))
        return PLUNGE_REFUSE(error, "%.80s is not a whole number", value);
    if (setting->number < option->min || setting->number > option->max)
        return PLUNGE_REFUSE(error, "%.80s is out of range; the limits are %g and %g", value,
                             option->min, option->max);
    setting->text = spell_number(memory, setting->number);
    return PLUNGE_OK;
}

static plunge_status convert_boolean(const char *value, deck_setting *setting,
                                     plunge_error *error) {
    setting->number = text_has_word("yes y true t .true. on 1", value);
    setting->text = setting->number != 0 ? "yes" : "no";
    if (setting->number == 0 && !text_has_word("no n false f .false. off 0", value))
        return PLUNGE_REFUSE(error, "'%.80s' is neither yes nor no", value);
    return PLUNGE_OK;
}

static plunge_status convert_choice(const char *value, deck_setting *setting, plunge_error *error) {
    suggestion nearest = {.word = value};
    setting->text = value;
    setting->number = 0;
    for (word_list list = {.rest = setting->option->choices}; text_next_word(&list);) {
        if (strcmp(text_lower(list.word), value) == 0)
            return PLUNGE_OK;
        text_suggest(&nearest, list.word);
        setting->number++;
    }
    return PLUNGE_REFUSE(error, "'%.80s' is not one of: %s%s%s%s", value, setting->option->choices,
                         nearest.best[0] ? "; did you mean " : "", nearest.best,
                         nearest.best[0] ? "?" : "");
}

static plunge_status convert_modes(arena *memory, const char *value, deck_setting *setting,
                                   plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(value, modes, &count, error));
    setting->text = "";
    for (size_t k = 0; k < count && setting->text; k++) {
        setting->text = arena_format(memory, "%s%s%d", setting->text, k ? " " : "", modes[k].l);
        if (setting->text && modes[k].m != PLUNGE_EVERY_M)
            setting->text = arena_format(memory, "%s,%d", setting->text, modes[k].m);
    }
    return PLUNGE_OK;
}

static plunge_status convert_word(arena *memory, char *value, deck_setting *setting,
                                  plunge_error *error) {
    const plunge_option *option = setting->option;
    text_split(value, "#;", false); /* no such value holds these, so a comment may touch it */
    value = text_trim(text_unquote(value));
    char *lower = arena_format(memory, "%s", value);
    if (!lower)
        return PLUNGE_NO_MEMORY(error);
    text_lower(lower);
    if (!*value)
        return PLUNGE_REFUSE(error, "it has no value; give one, or leave the key out");
    if (option->type == PLUNGE_CHOICE)
        return convert_choice(lower, setting, error);
    if (option->fallback && strcmp(option->fallback, "auto") == 0 && strcmp(lower, "auto") == 0) {
        setting->text = "auto";
        return PLUNGE_OK;
    }
    return option->type == PLUNGE_BOOLEAN ? convert_boolean(lower, setting, error)
                                          : convert_number(memory, value, setting, error);
}

static int by_rising_value(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static plunge_status set_list(arena *memory, const double *list, size_t length,
                              deck_setting *setting, plunge_error *error) {
    setting->list = list;
    setting->list_length = length;
    setting->number = length == 1 ? list[0] : NAN;
    setting->text = "";
    for (size_t k = 0; k < length && !memory->failed; k++) {
        const char *number = spell_number(memory, list[k]);
        if (!number)
            break;
        if (k > 0 && list[k] == list[k - 1])
            return PLUNGE_REFUSE(error, "%s is in the list twice; keep one", number);
        setting->text = arena_format(memory, "%s%s%s", setting->text, k ? ", " : "", number);
    }
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

/* Numbers between spaces or commas. They are sorted, so that their order does not matter. */
static plunge_status convert_list(arena *memory, char *value, deck_setting *setting,
                                  plunge_error *error) {
    double *list = arena_alloc(memory, DECK_LONGEST_LIST, sizeof *list);
    if (!list)
        return PLUNGE_NO_MEMORY(error);
    size_t length = 0;
    text_split(value, "#;", false);
    for (char *rest = text_unquote(value); rest;) {
        const char *word = strsep(&rest, " \t,");
        if (!*word)
            continue;
        if (length == DECK_LONGEST_LIST)
            return PLUNGE_REFUSE(error, "more numbers than the limit of %d", DECK_LONGEST_LIST);
        PLUNGE_TRY(convert_number(memory, word, setting, error));
        list[length++] = setting->number + 0.0; /* the sum turns -0 into 0 */
    }
    if (length == 0)
        return PLUNGE_REFUSE(error, "it has no value; give one, or leave the key out");
    qsort(list, length, sizeof *list, by_rising_value);
    return set_list(memory, list, length, setting, error);
}

plunge_status deck_pick_from_list(const deck *input, size_t index, deck *picked,
                                  plunge_error *error) {
    *picked = *input;
    picked->settings =
        arena_copy(input->memory, input->settings, input->setting_count * sizeof(deck_setting));
    if (!picked->settings)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < picked->setting_count; k++) {
        deck_setting *setting = &picked->settings[k];
        if (setting->option != input->list_option)
            continue;
        PLUNGE_TRY(set_list(input->memory, &setting->list[index], 1, setting, error));
        setting->is_default = strcmp(setting->text, setting->option->fallback) == 0;
    }
    return PLUNGE_OK;
}

plunge_status deck_convert(const deck *input, const char *typed, deck_setting *setting,
                           plunge_error *error) {
    char *value = arena_format(input->memory, "%s", typed);
    if (!value)
        return PLUNGE_NO_MEMORY(error);
    setting->number = NAN;
    if (setting->option == input->list_option)
        return convert_list(input->memory, value, setting, error);
    switch (setting->option->type) {
    case PLUNGE_TEXT:
        setting->text = text_unquote(value);
        return PLUNGE_OK;
    case PLUNGE_MODES:
        return convert_modes(input->memory, text_unquote(value), setting, error);
    case PLUNGE_FILE:
    case PLUNGE_FILES:
        return deck_convert_files(input, value, setting, error);
    default:
        return convert_word(input->memory, value, setting, error);
    }
}
