/* From entries and declared options to settings, and back to text. */
#include "core/common/hash.h"
#include "core/common/text.h"
#include "deck.h"

#include <math.h>
#include <string.h>

const deck_setting *deck_find_setting(const deck *input, const char *section, const char *key) {
    for (size_t k = 0; k < input->setting_count; k++) {
        const deck_setting *setting = &input->settings[k];
        if (strcmp(setting->section, section) == 0 && strcmp(setting->option->name, key) == 0)
            return setting;
    }
    return NULL;
}

static deck_setting resolve(deck *input, const char *section, const plunge_option *option) {
    deck_setting fallback = {.section = section,
                             .option = option,
                             .number = NAN,
                             .origin = input->path,
                             .is_default = true};
    plunge_error error;
    if (option->fallback && deck_convert(input, option->fallback, &fallback, &error) != PLUNGE_OK)
        deck_fault(input, "the module %s declares a bad default for %s: %s", section, option->name,
                   error.message);
    const deck_entry *entry = deck_find_entry(input, section, option->name);
    if (!entry)
        return fallback;
    deck_setting setting = {.section = section, .option = option, .origin = entry->origin};
    if (deck_convert(input, entry->value, &setting, &error) != PLUNGE_OK) {
        deck_fault(input, "%s: %s.%s: %s", entry->origin, section, option->name, error.message);
        return fallback;
    }
    setting.is_default = setting.text && fallback.text && strcmp(setting.text, fallback.text) == 0;
    return setting;
}

void deck_declare(deck *input, const char *section, const plunge_option *options) {
    for (const plunge_option *option = options; option && option->name; option++) {
        const deck_setting setting = resolve(input, section, option);
        deck_setting *settings =
            arena_grow(input->memory, input->settings, input->setting_count, sizeof setting);
        if (!settings)
            return;
        settings[input->setting_count++] = setting;
        input->settings = settings;
    }
}

void deck_take_defaults(deck *input, const char *section, const char *from) {
    for (deck_setting *own = input->settings; own < input->settings + input->setting_count; own++) {
        const char *key = own->option->name;
        if (strcmp(own->section, section) != 0 || deck_find_entry(input, section, key))
            continue;
        const deck_setting *source = deck_find_setting(input, from, key);
        deck_setting taken = *own;
        if (!source || !source->text ||
            deck_convert(input, source->text, &taken, NULL) != PLUNGE_OK)
            continue;
        taken.is_default = own->text && strcmp(taken.text, own->text) == 0;
        taken.origin = source->origin;
        *own = taken;
    }
}

static void report_unknown_section(deck *input, const deck_entry *entry, const char *sections) {
    suggestion nearest = {.word = entry->section};
    for (word_list list = {.rest = sections}; text_next_word(&list);)
        text_suggest(&nearest, list.word);
    if (nearest.best[0])
        deck_fault(input, "%s: unknown section [%s]%s%s; did you mean [%s]?", entry->origin,
                   entry->section, entry->key ? " for the key " : "", entry->key ? entry->key : "",
                   nearest.best);
    else
        deck_fault(input,
                   "%s: unknown section [%s]%s%s; the sections are: %s. A plugin's section "
                   "needs its library in run.plugins",
                   entry->origin, entry->section, entry->key ? " for the key " : "",
                   entry->key ? entry->key : "", sections);
}

static void report_unknown_key(deck *input, const deck_entry *entry) {
    suggestion nearest = {.word = entry->key};
    const char *home = entry->section;
    for (size_t k = 0; k < input->setting_count; k++)
        if (strcmp(input->settings[k].section, entry->section) == 0)
            text_suggest(&nearest, input->settings[k].option->name);
    for (size_t k = 0; k < input->setting_count && !nearest.best[0]; k++)
        if (strcmp(input->settings[k].option->name, entry->key) == 0) {
            text_suggest(&nearest, entry->key);
            home = input->settings[k].section;
        }
    if (nearest.best[0])
        deck_fault(input, "%s: unknown key %s.%s; did you mean %s.%s?", entry->origin,
                   entry->section, entry->key, home, nearest.best);
    else
        deck_fault(input, "%s: unknown key %s.%s; `plunge modules %s` lists the keys",
                   entry->origin, entry->section, entry->key, entry->section);
}

void deck_check_names(deck *input, const char *sections) {
    const char *heading = NULL;
    for (size_t k = 0; k < input->entry_count; k++) {
        const deck_entry *entry = &input->entries[k];
        if (!entry->key)
            heading = entry->section;
        if (text_has_word(sections, entry->section)) {
            if (entry->key && !deck_find_setting(input, entry->section, entry->key))
                report_unknown_key(input, entry);
        } else if (!entry->key || entry->section != heading) {
            report_unknown_section(input, entry, sections);
        }
    }
}

/* Text goes in quotes, so that nothing in it can act as a comment or a separator. */
static const char *format_value(arena *memory, const deck_setting *setting) {
    if (setting->option->type != PLUNGE_TEXT && !deck_names_files(setting))
        return setting->text;
    const char *value = "";
    for (char *rest = arena_format(memory, "%s", setting->text); rest;) {
        const char *quoted = text_quote(memory, strsep(&rest, "\n"));
        if (!quoted || !(value = arena_format(memory, "%s%s%s", value, *value ? ", " : "", quoted)))
            return "";
    }
    return value;
}

const char *deck_format(const deck *input, const char *sections) {
    arena *memory = input->memory;
    const char *text = "";
    for (word_list list = {.rest = sections}; text && text_next_word(&list);) {
        text = arena_format(memory, "%s%s[%s]\n", text, *text ? "\n" : "", list.word);
        for (size_t k = 0; text && k < input->setting_count; k++) {
            const deck_setting *setting = &input->settings[k];
            if (strcmp(setting->section, list.word) != 0)
                continue;
            const char *value = format_value(memory, setting);
            text = arena_format(memory, "%s%s =%s%s\n", text, setting->option->name,
                                *value ? " " : "", value);
        }
    }
    return memory->failed ? NULL : text;
}

bool deck_names_files(const deck_setting *setting) {
    return setting->option->type == PLUNGE_FILE || setting->option->type == PLUNGE_FILES;
}

uint64_t deck_setting_hash(const deck_setting *setting) {
    return deck_names_files(setting) ? setting->contents : hash_text(HASH_START, setting->text);
}
