/* The order of the gravitational modes (l, m) in every list and array: l rises from 2, and within
 * each l, m falls from l. Results files and checkpoints hold their modes in this order. */
#ifndef PLUNGE_MODES_H
#define PLUNGE_MODES_H

#include <plunge/text.h>
#include <stddef.h>

/* Whether a list holds m = 0. The plunge's modes do; the IMR model's and the stress's do not. The
 * value is the lowest m. No list holds m < 0, since h_l,-m = (-1)^l conj(h_lm). */
typedef enum { PLUNGE_WITH_M0 = 0, PLUNGE_WITHOUT_M0 = 1 } plunge_mode_list;

/* The number of modes with 2 <= l <= l_max. As a macro it can give the size of an array. */
#define PLUNGE_MODE_COUNT(list, l_max)                                                             \
    (((l_max) + 1) * ((l_max) + 2) / 2 - 3 - (int)(list) * ((l_max)-1))

static inline size_t plunge_mode_count(plunge_mode_list list, int l_max) {
    return (size_t)PLUNGE_MODE_COUNT(list, l_max);
}

/* The place of (l, |m|), which must be in the list. (2, 2) comes first. */
static inline size_t plunge_mode_index(plunge_mode_list list, int l, int m) {
    return plunge_mode_count(list, l - 1) + (size_t)(l - (m < 0 ? -m : m));
}

/* The mode at a place in the list. */
static inline plunge_lm plunge_mode_at(plunge_mode_list list, size_t index) {
    plunge_lm mode = {2, 2};
    while (plunge_mode_count(list, mode.l) <= index)
        mode.l++;
    mode.m = mode.l - (int)(index - plunge_mode_count(list, mode.l - 1));
    return mode;
}

#endif
