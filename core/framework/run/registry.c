/* The modules that a run knows: the built-in ones, and those of the deck's plugins. */
#include "core/framework/files/files.h"
#include "run.h"

#include <dlfcn.h>
#include <string.h>

static bool is_plain_name(const char *name) {
    return name && name[0] >= 'a' && name[0] <= 'z' && strlen(name) <= 40 &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")];
}

static const char *owner_of_name(const run *self, const char *name) {
    for (size_t k = 0; core_sections[k]; k++)
        if (strcmp(core_sections[k]->name, name) == 0)
            return "plunge itself";
    for (size_t k = 0; k < self->task_count; k++)
        if (strcmp(self->tasks[k].module->name, name) == 0)
            return self->tasks[k].source ? self->tasks[k].source : "a built-in module";
    return NULL;
}

static plunge_status check_module(const run *self, const plunge_module *module,
                                  plunge_error *error) {
    static const char RULE[] = "use up to 40 lower-case letters, digits and _, a letter first";
    if (!is_plain_name(module->name))
        return PLUNGE_REFUSE(error, "'%s' cannot name a module: %s",
                             module->name ? module->name : "", RULE);
    const char *owner = owner_of_name(self, module->name);
    if (owner)
        return PLUNGE_REFUSE(error,
                             "duplicate module name %s, taken already by %s; rename the module, "
                             "or list each library once",
                             module->name, owner);
    for (const plunge_option *option = module->options; option && option->name; option++) {
        if (!is_plain_name(option->name))
            return PLUNGE_REFUSE(error, "'%s' cannot name an option: %s", option->name, RULE);
        for (const plunge_option *other = module->options; other < option; other++)
            if (strcmp(other->name, option->name) == 0)
                return PLUNGE_REFUSE(error, "%s declares the option %s twice; remove one",
                                     module->name, option->name);
    }
    return PLUNGE_OK;
}

static plunge_status add_modules(run *self, const plunge_module *const *modules, const char *source,
                                 uint64_t source_hash, plunge_error *error) {
    for (; *modules; modules++) {
        PLUNGE_TRY(check_module(self, *modules, error));
        plunge_task *tasks =
            arena_grow(&self->memory, self->tasks, self->task_count, sizeof *tasks);
        reads *noted = arena_alloc(&self->memory, 1, sizeof *noted);
        if (!tasks || !noted || !reads_begin(noted, self->results, &self->mutex))
            return PLUNGE_NO_MEMORY(error);
        tasks[self->task_count++] = (plunge_task){.run = self,
                                                  .module = *modules,
                                                  .source = source,
                                                  .source_hash = source_hash,
                                                  .noted = noted};
        self->tasks = tasks;
        deck_declare(&self->input, (*modules)->name, (*modules)->options);
    }
    return PLUNGE_OK;
}

static plunge_status load_plugin(run *self, const char *path, plunge_error *error) {
    void **libraries =
        arena_grow(&self->memory, self->libraries, self->library_count, sizeof(void *));
    if (!libraries)
        return PLUNGE_NO_MEMORY(error);
    self->libraries = libraries;
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return PLUNGE_REFUSE(error, "cannot load it (%s); build it against plunge %s", dlerror(),
                             plunge_version());
    libraries[self->library_count++] = library;

    const int *interface = dlsym(library, "plunge_plugin_interface");
    const plunge_module *const *modules = dlsym(library, "plunge_plugin_modules");
    if (interface && *interface != PLUNGE_INTERFACE_VERSION)
        return PLUNGE_REFUSE(error,
                             "it was built for plugin interface version %d, but this plunge has "
                             "version %d; rebuild it against this plunge's headers",
                             *interface, PLUNGE_INTERFACE_VERSION);
    if (!interface || !modules)
        return PLUNGE_REFUSE(error,
                             "it is not a plugin; end its source with PLUNGE_PLUGIN(&module)");
    uint64_t hash = 0; /* a rebuilt plugin may compute something else */
    PLUNGE_TRY(file_hash(path, &hash, error));
    return add_modules(self, modules, path, hash, error);
}

void register_modules(run *self) {
    for (size_t k = 0; core_sections[k]; k++)
        deck_declare(&self->input, core_sections[k]->name, core_sections[k]->options);
    plunge_error error;
    if (add_modules(self, builtin_modules, NULL, 0, &error) != PLUNGE_OK)
        deck_fault(&self->input, "%s", error.message);
    if (self->memory.failed)
        return;
    const deck_setting plugins = *run_setting(self, "run", "plugins");
    for (char *rest = arena_format(&self->memory, "%s", plugins.text); rest && *rest;) {
        const char *path = strsep(&rest, "\n");
        if (load_plugin(self, path, &error) != PLUNGE_OK)
            deck_fault(&self->input, "%s: run.plugins: %s: %s", plugins.origin, path,
                       error.message);
    }
}

void close_modules(run *self) {
    for (size_t k = 0; k < self->task_count; k++)
        reads_end(self->tasks[k].noted);
    while (self->library_count > 0)
        dlclose(self->libraries[--self->library_count]);
}
