/* The sections of a deck that belong to no module: the scheduler's own, and the shared ones. */
#include "run.h"

#include <string.h>

static const plunge_option RUN_OPTIONS[] = {
    {.name = "modules",
     .type = PLUNGE_TEXT,
     .fallback = "auto",
     .keeps_work = true,
     .help = "the modules to run; auto takes those with a section in the deck, those of "
             "plugins, and whatever they need"},
    {.name = "plugins",
     .type = PLUNGE_FILES,
     .fallback = "",
     .keeps_work = true,
     .help = "shared libraries that hold more modules"},
    {.name = "wall_time",
     .type = PLUNGE_REAL,
     .fallback = "0",
     .min = 0,
     .max = 1e9,
     .keeps_work = true,
     .help = "seconds allowed, or 0 for no limit; the run saves and stops with a tenth of "
             "them left, or 30 if that is less"},
    {0}};

static const plunge_option CHECKPOINT_OPTIONS[] = {
    {.name = "interval",
     .type = PLUNGE_REAL,
     .fallback = "60",
     .min = 0.001,
     .max = 1e9,
     .keeps_work = true,
     .help = "seconds between checkpoints"},
    {.name = "keep",
     .type = PLUNGE_INTEGER,
     .fallback = "2",
     .min = 1,
     .max = MOST_CHECKPOINTS,
     .keeps_work = true,
     .help = "how many checkpoints to keep; the older ones stand in for a damaged one"},
    {0}};

static const plunge_module RUN_SECTION = {
    .name = "run", .summary = "Which modules run, and for how long", .options = RUN_OPTIONS};

static const plunge_module CHECKPOINT_SECTION = {.name = "checkpoint",
                                                 .summary = "Saving work so that a run can resume",
                                                 .options = CHECKPOINT_OPTIONS};

/* [run] comes first, then the shared sections, then [checkpoint]. */
const plunge_module *core_section(size_t index) {
    size_t shared_count = 0;
    while (PHYSICS.sections[shared_count])
        shared_count++;
    if (index == 0)
        return &RUN_SECTION;
    if (index <= shared_count)
        return PHYSICS.sections[index - 1];
    return index == shared_count + 1 ? &CHECKPOINT_SECTION : NULL;
}

bool is_shared_section(const char *name) {
    for (size_t k = 0; PHYSICS.sections[k]; k++)
        if (strcmp(PHYSICS.sections[k]->name, name) == 0)
            return true;
    return false;
}
