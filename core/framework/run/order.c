/* Which modules run, and in what order: each after all that give a product that it needs. */
#include "core/common/text.h"
#include "run.h"

#include <string.h>

static bool gives(const known_module *known, const char *product) {
    return text_has_word(known->module->gives, product);
}

static bool is_optional(const known_module *known, const char *product) {
    return text_has_word(known->traits.optional_needs, product);
}

/* Steps through a module's needs, and then its optional ones, and then what it follows, if set. */
typedef struct {
    word_list products;
    const char *optional, *follows;
} need_list;

static need_list needs_of(const known_module *known) {
    return (need_list){.products.rest = known->module->needs,
                       .optional = known->traits.optional_needs};
}

/* NULL after the last. */
static const char *next_need(need_list *needs) {
    while (!text_next_word(&needs->products)) {
        if (!needs->optional && !needs->follows)
            return NULL;
        *needs = (need_list){.products.rest = needs->optional, .optional = needs->follows};
    }
    return needs->products.word;
}

static known_module *find_giver(const run *self, const char *product, bool is_active) {
    for (size_t k = 0; k < self->module_count; k++)
        if (self->modules[k].is_active == is_active && gives(&self->modules[k], product))
            return &self->modules[k];
    return NULL;
}

static void activate_listed(run *self, const deck_setting *setting, const char *names) {
    known_module *const end = self->modules + self->module_count;
    for (word_list list = {.rest = names}; text_next_word(&list);) {
        suggestion nearest = {.word = list.word};
        bool is_known = false;
        for (known_module *known = self->modules; known < end; known++) {
            text_suggest(&nearest, known->module->name);
            if (strcmp(known->module->name, list.word) == 0)
                is_known = known->is_active = true;
        }
        if (!is_known)
            deck_fault(&self->input, "%s: run.modules: unknown module %s%s%s%s", setting->origin,
                       list.word, nearest.best[0] ? "; did you mean " : "", nearest.best,
                       nearest.best[0] ? "?" : "");
    }
    for (const known_module *known = self->modules; known < end; known++)
        if (!known->is_active && deck_mentions(&self->input, known->module->name))
            run_tell(self, NOTE, "[%s] is not used, because run.modules leaves it out",
                     known->module->name);
}

static void activate_givers(run *self, const known_module *known, bool adds_optional) {
    need_list needs = needs_of(known);
    for (const char *product; (product = next_need(&needs));) {
        known_module *idle = find_giver(self, product, false);
        if (idle && !find_giver(self, product, true) &&
            (adds_optional || !is_optional(known, product)))
            idle->is_active = idle->is_helper = true;
    }
}

static void activate_with_needs(run *self) {
    known_module *const end = self->modules + self->module_count;
    for (known_module *known = self->modules; known < end; known++)
        known->is_active = known->plugin || deck_mentions(&self->input, known->module->name);
    const bool adds_optional = PHYSICS.adds_optional_needs(&self->input);
    /* No chain of needs is longer than the number of modules. */
    for (size_t round = 0; round < self->module_count; round++)
        for (const known_module *known = self->modules; known < end; known++)
            if (known->is_active)
                activate_givers(self, known, adds_optional);
}

static void check_need(run *self, const known_module *known, const char *product) {
    const char *name = known->module->name;
    const known_module *idle = find_giver(self, product, false);
    if (!find_giver(self, product, true) && !is_optional(known, product))
        deck_fault(&self->input,
                   "%s: the module %s needs the product %s, which no module of this run "
                   "gives; add %s to run.%s",
                   self->input.path, name, product,
                   idle ? idle->module->name : "a library that gives it",
                   idle ? "modules" : "plugins");
    for (const known_module *other = self->modules; other < self->modules + self->module_count;
         other++)
        if (other->is_active && other->traits.gathers && gives(other, product))
            deck_fault(&self->input,
                       "%s: the module %s needs the product %s from %s, which gathers and so runs "
                       "last; leave one of them out",
                       self->input.path, name, product, other->module->name);
}

static void check_products(run *self, const known_module *known) {
    need_list needs = needs_of(known);
    for (const char *product; (product = next_need(&needs));)
        check_need(self, known, product);
}

/* Whether the module is active, and has no place in the order yet. */
static bool is_waiting(const run *self, const known_module *known) {
    for (size_t k = 0; k < self->order_count; k++)
        if (&self->modules[self->order[k]] == known)
            return false;
    return known->is_active;
}

/* A waiting module that must run before this one, or NULL. `needs` stops at its product. */
static const known_module *awaited_by(const run *self, const known_module *known,
                                      need_list *needs) {
    *needs = needs_of(known);
    needs->follows = known->traits.follows;
    for (const char *product; (product = next_need(needs));)
        for (size_t k = 0; k < self->module_count; k++)
            if (is_waiting(self, &self->modules[k]) && gives(&self->modules[k], product))
                return &self->modules[k];
    return NULL;
}

static void report_cycle(run *self, const known_module *known) {
    need_list needs;
    /* Following the needs for this many steps must lead into the cycle. */
    for (size_t k = 0; k < self->module_count; k++)
        known = awaited_by(self, known, &needs);
    plunge_error cycle = {""};
    const known_module *const first = known;
    do {
        const known_module *giver = awaited_by(self, known, &needs);
        plunge_error_set(&cycle, "%s%s needs %s from %s; ", cycle.message, known->module->name,
                         needs.products.word, giver->module->name);
        known = giver;
    } while (known != first);
    deck_fault(&self->input,
               "%s: the modules form a cycle: %sdrop one of these needs, or split "
               "that module in two",
               self->input.path, cycle.message);
}

/* Adds the first module that awaits no other to the order. False if there is none. */
static bool place_next(run *self) {
    need_list needs;
    for (size_t k = 0; k < self->module_count; k++)
        if (is_waiting(self, &self->modules[k]) && !awaited_by(self, &self->modules[k], &needs)) {
            self->order[self->order_count++] = k;
            return true;
        }
    return false;
}

static void sort_modules(run *self) {
    while (place_next(self))
        continue;
    for (size_t k = 0; k < self->module_count; k++)
        if (is_waiting(self, &self->modules[k])) {
            report_cycle(self, &self->modules[k]);
            return;
        }
}

void order_modules(run *self) {
    const deck_setting *setting = run_setting(self, "run", "modules");
    char *names = arena_format(&self->memory, "%s", setting->text);
    self->order = arena_alloc(&self->memory, self->module_count, sizeof *self->order);
    if (!names || !self->order)
        return;
    if (strcmp(text_lower(names), "auto") == 0)
        activate_with_needs(self);
    else
        activate_listed(self, setting, names);
    for (size_t k = 0; k < self->module_count; k++)
        if (self->modules[k].is_active)
            check_products(self, &self->modules[k]);
    sort_modules(self);
    if (self->order_count == 0 && self->input.fault_count == 0)
        deck_fault(&self->input, "%s: nothing to run; add a module's section, such as [waveform]",
                   self->input.path);
}

static bool is_withheld(const run_pass *pass, const char *product) {
    bool is_offered = false, is_given = false;
    for (const plunge_task *task = pass->tasks; task < pass->tasks + pass->task_count; task++)
        if (gives(task->known, product)) {
            is_offered = true;
            is_given |= !task->withholds_products;
        }
    return is_offered && !is_given;
}

/* A later module may hear of the one that excludes its product, and withhold that in its check. */
void check_exclusions(run *self, const run_pass *pass) {
    const plunge_task *const end = pass->tasks + pass->task_count;
    for (const plunge_task *task = pass->tasks; task < end; task++)
        for (word_list excludes = {.rest = task->module->excludes}; text_next_word(&excludes);)
            for (const plunge_task *rival = pass->tasks; rival < end; rival++)
                if (gives(rival->known, excludes.word) &&
                    !(rival > task && rival->withholds_products))
                    deck_fault(&self->input,
                               "%s: the modules %s and %s cannot share a run; use two decks",
                               self->input.path, task->module->name, rival->module->name);
}

bool lacks_a_product(const plunge_task *task) {
    const run_pass *first = task->pass->gathers ? task->run->passes : task->pass;
    const size_t count = task->pass->gathers ? task->run->spin_count : 1;
    need_list needs = needs_of(task->known);
    for (const char *product; (product = next_need(&needs));)
        for (const run_pass *pass = first; pass < first + count; pass++)
            if (is_withheld(pass, product))
                return true;
    return false;
}
