/* The modules that a run knows: the built-in ones, and those of the deck's plugins. */
#include "core/common/sized.h"
#include "core/framework/files/files.h"
#include "run.h"

#include <dlfcn.h>
#include <string.h>

static bool is_plain_name(const char *name) {
    return name && name[0] >= 'a' && name[0] <= 'z' && strlen(name) <= 40 &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")];
}

static const char *owner_of_name(const run *self, const char *name) {
    for (size_t k = 0; core_section(k); k++)
        if (strcmp(core_section(k)->name, name) == 0)
            return "plunge itself";
    for (size_t k = 0; k < self->module_count; k++)
        if (strcmp(self->modules[k].module->name, name) == 0)
            return self->modules[k].plugin ? self->modules[k].plugin : "a built-in module";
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

/* The built-in modules, or one plugin's. Both lists end with NULL. */
typedef struct {
    const plunge_module *const *modules;
    const plunge_module_traits *const *traits; /* may be NULL */
    const char *path;
    uint64_t hash; /* of the file, since a rebuilt plugin may compute something else */
} module_library;

/* The library's own modules begin at the index `first`. */
static plunge_status add_traits(run *self, size_t first, const plunge_module_traits *given,
                                plunge_error *error) {
    static const sized_type TRAITS = {.name = "plunge_module_traits",
                                      .first_size = SIZE_THROUGH(plunge_module_traits, gathers),
                                      .size = sizeof(plunge_module_traits)};
    plunge_module_traits traits;
    PLUNGE_TRY(sized_copy(TRAITS, given, &traits, error));
    for (size_t k = first; k < self->module_count; k++)
        if (self->modules[k].module == traits.module) {
            self->modules[k].traits = traits;
            return PLUNGE_OK;
        }
    return PLUNGE_REFUSE(error, "it has traits whose `module` is not one of its PLUNGE_PLUGIN");
}

static plunge_status add_modules(run *self, const module_library *library, plunge_error *error) {
    const size_t first = self->module_count;
    for (size_t k = 0; library->modules[k]; k++) {
        const plunge_module *module = library->modules[k];
        PLUNGE_TRY(check_module(self, module, error));
        known_module *all =
            arena_grow(&self->memory, self->modules, self->module_count, sizeof *all);
        if (!all)
            return PLUNGE_NO_MEMORY(error);
        all[self->module_count++] =
            (known_module){.module = module,
                           .traits = {.size = sizeof(plunge_module_traits), .module = module},
                           .plugin = library->path,
                           .plugin_hash = library->hash};
        self->modules = all;
        deck_declare(&self->input, module->name, module->options);
    }
    for (size_t k = 0; library->traits && library->traits[k]; k++)
        PLUNGE_TRY(add_traits(self, first, library->traits[k], error));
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
    module_library plugin = {
        .modules = modules, .traits = dlsym(library, "plunge_plugin_traits"), .path = path};
    PLUNGE_TRY(file_hash(path, &plugin.hash, error));
    return add_modules(self, &plugin, error);
}

void register_modules(run *self) {
    for (size_t k = 0; core_section(k); k++)
        deck_declare(&self->input, core_section(k)->name, core_section(k)->options);
    plunge_error error;
    const module_library builtin = {.modules = builtin_modules, .traits = builtin_traits};
    if (add_modules(self, &builtin, &error) != PLUNGE_OK)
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
    while (self->library_count > 0)
        dlclose(self->libraries[--self->library_count]);
}
