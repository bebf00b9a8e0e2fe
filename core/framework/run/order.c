/* Which modules run, and in what order: each after all that give a product that it needs. */
#include "core/common/text.h"
#include "run.h"

#include <string.h>

static plunge_task *find_giver(const run *self, const char *product, bool is_active) {
    for (size_t k = 0; k < self->task_count; k++)
        if (self->tasks[k].is_active == is_active &&
            text_has_word(self->tasks[k].module->gives, product))
            return &self->tasks[k];
    return NULL;
}

static void activate_listed(run *self, const deck_setting *setting, const char *names) {
    for (word_list list = {.rest = names}; text_next_word(&list);) {
        suggestion nearest = {.word = list.word};
        bool is_known = false;
        for (size_t k = 0; k < self->task_count; k++) {
            text_suggest(&nearest, self->tasks[k].module->name);
            if (strcmp(self->tasks[k].module->name, list.word) == 0)
                is_known = self->tasks[k].is_active = true;
        }
        if (!is_known)
            deck_fault(&self->input, "%s: run.modules: unknown module %s%s%s%s", setting->origin,
                       list.word, nearest.best[0] ? "; did you mean " : "", nearest.best,
                       nearest.best[0] ? "?" : "");
    }
    for (size_t k = 0; k < self->task_count; k++)
        if (!self->tasks[k].is_active && deck_mentions(&self->input, self->tasks[k].module->name))
            run_tell(self, NOTE, "[%s] is not used, because run.modules leaves it out",
                     self->tasks[k].module->name);
}

static void activate_with_needs(run *self) {
    for (size_t k = 0; k < self->task_count; k++)
        self->tasks[k].is_active =
            self->tasks[k].source || deck_mentions(&self->input, self->tasks[k].module->name);
    for (size_t pass = 0; pass < self->task_count; pass++)
        for (size_t k = 0; k < self->task_count; k++)
            for (word_list needs = {.rest = self->tasks[k].module->needs};
                 self->tasks[k].is_active && text_next_word(&needs);) {
                plunge_task *idle = find_giver(self, needs.word, false);
                if (idle && !find_giver(self, needs.word, true))
                    idle->is_active = true;
            }
}

static void check_products(run *self, const plunge_module *module) {
    for (word_list needs = {.rest = module->needs}; text_next_word(&needs);) {
        const plunge_task *idle = find_giver(self, needs.word, false);
        if (!find_giver(self, needs.word, true))
            deck_fault(&self->input,
                       "%s: the module %s needs the product %s, which no module of this run "
                       "gives; add %s to run.%s",
                       self->input.path, module->name, needs.word,
                       idle ? idle->module->name : "a library that gives it",
                       idle ? "modules" : "plugins");
    }
    for (word_list excludes = {.rest = module->excludes}; text_next_word(&excludes);) {
        const plunge_task *rival = find_giver(self, excludes.word, true);
        if (rival)
            deck_fault(&self->input, "%s: the modules %s and %s cannot share a run; use two decks",
                       self->input.path, module->name, rival->module->name);
    }
}

static bool is_ordered(const run *self, size_t task) {
    for (size_t k = 0; k < self->order_count; k++)
        if (self->order[k] == task)
            return true;
    return false;
}

/* A task that must run before this one and is not in the order yet, or task_count. */
static size_t awaited_by(const run *self, size_t task, word_list *needs) {
    for (*needs = (word_list){.rest = self->tasks[task].module->needs}; text_next_word(needs);)
        for (size_t k = 0; k < self->task_count; k++)
            if (self->tasks[k].is_active && !is_ordered(self, k) &&
                text_has_word(self->tasks[k].module->gives, needs->word))
                return k;
    return self->task_count;
}

static void fault_cycle(run *self, size_t task) {
    word_list needs;
    for (size_t k = 0; k < self->task_count; k++) /* leads into the cycle */
        task = awaited_by(self, task, &needs);
    plunge_error cycle = {""};
    const size_t first = task;
    do {
        const size_t giver = awaited_by(self, task, &needs);
        plunge_error_set(&cycle, "%s%s needs %s from %s; ", cycle.message,
                         self->tasks[task].module->name, needs.word,
                         self->tasks[giver].module->name);
        task = giver;
    } while (task != first);
    deck_fault(&self->input,
               "%s: the modules form a cycle: %sdrop one of these needs, or split "
               "that module in two",
               self->input.path, cycle.message);
}

static void sort_tasks(run *self) {
    for (;;) {
        size_t ready = self->task_count, waiting = self->task_count;
        word_list needs;
        for (size_t k = self->task_count; k-- > 0;)
            if (self->tasks[k].is_active && !is_ordered(self, k))
                *(awaited_by(self, k, &needs) == self->task_count ? &ready : &waiting) = k;
        if (ready == self->task_count) {
            if (waiting < self->task_count)
                fault_cycle(self, waiting);
            return;
        }
        self->order[self->order_count++] = ready;
    }
}

bool is_starved(const run *self, const plunge_task *task) {
    for (word_list needs = {.rest = task->module->needs}; text_next_word(&needs);) {
        bool is_offered = false, is_given = false;
        for (size_t k = 0; k < self->task_count; k++) {
            const plunge_task *giver = &self->tasks[k];
            const bool offers = giver->is_active && text_has_word(giver->module->gives, needs.word);
            is_offered |= offers;
            is_given |= offers && !giver->withholds_products;
        }
        if (is_offered && !is_given)
            return true;
    }
    return false;
}

void order_tasks(run *self) {
    const deck_setting *setting = run_setting(self, "run", "modules");
    char *names = arena_format(&self->memory, "%s", setting->text);
    self->order = arena_alloc(&self->memory, self->task_count, sizeof *self->order);
    if (!names || !self->order)
        return;
    if (strcmp(text_lower(names), "auto") == 0)
        activate_with_needs(self);
    else
        activate_listed(self, setting, names);
    for (size_t k = 0; k < self->task_count; k++)
        if (self->tasks[k].is_active)
            check_products(self, self->tasks[k].module);
    sort_tasks(self);
    if (self->order_count == 0 && self->input.fault_count == 0)
        deck_fault(&self->input, "%s: nothing to run; add a module's section, such as [waveform]",
                   self->input.path);
}
