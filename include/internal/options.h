/* Reading a deck's keys. */
#ifndef INTERNAL_OPTIONS_H
#define INTERNAL_OPTIONS_H

#include <plunge/task.h>

/* A whole number from the deck, or `automatic` if the key is left at "auto". */
static inline int option_or(const plunge_task *task, const char *name, int automatic) {
    return plunge_option_is_set(task, name) ? plunge_option_integer(task, name) : automatic;
}

#endif
