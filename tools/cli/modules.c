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

static void print_products(const plunge_module_traits *traits, bool as_markdown) {
    const struct {
        const char *plain, *markdown, *text;
    } lines[] = {
        {.plain = "needs", .markdown = "Needs", .text = traits->module->needs},
        {.plain = "optional", .markdown = "Optional", .text = traits->optional_needs},
        {.plain = "gives", .markdown = "Gives", .text = traits->module->gives},
        {.plain = "spin", .markdown = "Spin", .text = traits->understands_spin ? "any" : NULL},
        {.plain = "sweep", .markdown = "Sweep", .text = traits->gathers ? "gathers" : NULL}};
    for (size_t k = 0; k < sizeof lines / sizeof *lines; k++)
        if (lines[k].text && as_markdown)
            printf("%s: %s.\n", lines[k].markdown, lines[k].text);
        else if (lines[k].text)
            printf("  %s: %s\n", lines[k].plain, lines[k].text);
}

static void print_markdown(const plunge_module_traits *traits) {
    const plunge_module *module = traits->module;
    printf("## [%s]\n\n%s.\n", module->name, or_blank(module->summary));
    print_products(traits, true);
    if (module->options)
        printf("\n| key | default | values | meaning |\n|---|---|---|---|\n");
    const bool bears_on_items = module->compute || strcmp(module->name, "solver") == 0;
    for (const plunge_option *option = module->options; option && option->name; option++)
        printf("| `%s`%s | %s | %s | %s |\n", option->name,
               bears_on_items && !option->keeps_work ? " †" : "", default_of(option),
               allowed_values(option).text, or_blank(option->help));
    putchar('\n');
}

static void print_plain(const plunge_module_traits *traits) {
    const plunge_module *module = traits->module;
    printf("[%s]  %s\n", module->name, or_blank(module->summary));
    print_products(traits, false);
    for (const plunge_option *option = module->options; option && option->name; option++)
        printf("  %s = %s  (%s)\n      %s\n", option->name, default_of(option),
               allowed_values(option).text, or_blank(option->help));
    putchar('\n');
}

static void visit(const plunge_module_traits *traits, void *context) {
    listing *list = context;
    const char *name = traits->module->name;
    plunge_error_set(&list->names, "%s %s", list->names.message, name);
    if (list->wanted && strcasecmp(list->wanted, name) != 0)
        return;
    list->has_found = true;
    if (list->as_markdown)
        print_markdown(traits);
    else
        print_plain(traits);
}

plunge_status command_modules(arguments *given, plunge_error *error) {
    enum { PLUGIN, DECK, MARKDOWN, FLAGS };
    flag flags[FLAGS] = {[PLUGIN] = {.name = "--plugin", .kind = VALUE},
                         [DECK] = {.name = "--deck", .kind = VALUE},
                         [MARKDOWN] = {.name = "--markdown", .kind = SWITCH}};
    PLUNGE_TRY(parse_flags(given, flags, FLAGS, error));
    if (given->count > 1)
        return PLUNGE_REFUSE(error, "modules takes one name at most");
    char *plugins = NULL;
    if (flags[PLUGIN].value && asprintf(&plugins, "run.plugins=%s", flags[PLUGIN].value) < 0)
        return PLUNGE_NO_MEMORY(error);
    listing list = {.wanted = given->words[0], .as_markdown = flags[MARKDOWN].value};
    const plunge_job job = {.size = sizeof job,
                            .deck = flags[DECK].value,
                            .overrides = (const char *const[]){plugins, NULL},
                            .context = &list};
    const plunge_status status = plunge_list_traits(&job, visit, error);
    free(plugins);
    if (status == PLUNGE_OK && !list.has_found)
        return PLUNGE_REFUSE(error,
                             "unknown module '%s'; there are:%s. For a plugin's, add --plugin",
                             list.wanted, list.names.message);
    return status;
}
