/* The command `modules`. With --markdown it writes the tables of docs/options.md. */
#include "cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *wanted; /* NULL for all */
    bool as_markdown, has_found;
    plunge_error names;
} listing;

static const char *or_blank(const char *text) {
    return text ? text : "";
}

static plunge_name allowed_values(const plunge_option *option) {
    static const char *const KINDS[] = {
        [PLUNGE_REAL] = "number", [PLUNGE_INTEGER] = "integer", [PLUNGE_BOOLEAN] = "yes or no",
        [PLUNGE_TEXT] = "text",   [PLUNGE_MODES] = "modes",     [PLUNGE_FILE] = "file",
        [PLUNGE_FILES] = "files"};
    if (option->type == PLUNGE_CHOICE)
        return plunge_format_name("one of: %s", or_blank(option->choices));
    if (option->type == PLUNGE_REAL || option->type == PLUNGE_INTEGER)
        return plunge_format_name("%s, %g to %g", KINDS[option->type], option->min, option->max);
    return plunge_format_name("%s", KINDS[option->type]);
}

static const char *default_of(const plunge_option *option) {
    return !option->fallback ? "(required)" : *option->fallback ? option->fallback : "(none)";
}

static void print_markdown(const plunge_module *module) {
    printf("## [%s]\n\n%s.\n", module->name, or_blank(module->summary));
    if (module->needs)
        printf("Needs: %s.\n", module->needs);
    if (module->gives)
        printf("Gives: %s.\n", module->gives);
    if (module->options)
        printf("\n| key | default | values | meaning |\n|---|---|---|---|\n");
    for (const plunge_option *option = module->options; option && option->name; option++)
        printf("| `%s`%s | %s | %s | %s |\n", option->name,
               option->keeps_work || !(module->compute || strcmp(module->name, "solver") == 0)
                   ? ""
                   : " †",
               default_of(option), allowed_values(option).text, or_blank(option->help));
    putchar('\n');
}

static void print_plain(const plunge_module *module) {
    printf("[%s]  %s\n", module->name, or_blank(module->summary));
    if (module->needs)
        printf("  needs: %s\n", module->needs);
    if (module->gives)
        printf("  gives: %s\n", module->gives);
    for (const plunge_option *option = module->options; option && option->name; option++)
        printf("  %s = %s  (%s)\n      %s\n", option->name, default_of(option),
               allowed_values(option).text, or_blank(option->help));
    putchar('\n');
}

static void visit(const plunge_module *module, void *context) {
    listing *list = context;
    plunge_error_set(&list->names, "%s %s", list->names.message, module->name);
    if (list->wanted && strcasecmp(list->wanted, module->name) != 0)
        return;
    list->has_found = true;
    (list->as_markdown ? print_markdown : print_plain)(module);
}

plunge_status command_modules(arguments *given, plunge_error *error) {
    enum { PLUGIN, DECK, MARKDOWN, FLAGS };
    flag flags[FLAGS] = {
        {"--plugin", .kind = VALUE}, {"--deck", .kind = VALUE}, {"--markdown", .kind = SWITCH}};
    PLUNGE_TRY(parse_flags(given, flags, FLAGS, error));
    if (given->count > 1)
        return PLUNGE_REFUSE(error, "modules takes one name at most");
    char *plugins = NULL;
    if (flags[PLUGIN].value && asprintf(&plugins, "run.plugins=%s", flags[PLUGIN].value) < 0)
        return PLUNGE_NO_MEMORY(error);
    listing list = {.wanted = given->words[0], .as_markdown = flags[MARKDOWN].value};
    const plunge_job job = {sizeof job, flags[DECK].value, (const char *const[]){plugins, NULL},
                            .context = &list};
    const plunge_status status = plunge_list_modules(&job, visit, error);
    free(plugins);
    if (status == PLUNGE_OK && !list.has_found)
        return PLUNGE_REFUSE(error,
                             "unknown module '%s'; there are:%s. For a plugin's, add --plugin",
                             list.wanted, list.names.message);
    return status;
}
