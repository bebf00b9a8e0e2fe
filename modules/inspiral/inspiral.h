#ifndef MODULES_INSPIRAL_INSPIRAL_H
#define MODULES_INSPIRAL_INSPIRAL_H

#include <plunge/circular.h>
#include <plunge/modes.h>

#include <string.h>

/* Amplitudes are kept up to this l. Higher ones count only in the flux. */
enum { AMPLITUDE_L_MAX = 8, AMPLITUDES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, AMPLITUDE_L_MAX) };

/* An item is one field at one radius, and its result is a plunge_estimate for each column. The
 * scalar field's columns are those of circular.h, and gravity's are these. */
enum {
    FLUX_INFINITY,
    FLUX_HORIZON,
    FIRST_AMPLITUDE,
    GRAVITY_COLUMNS = FIRST_AMPLITUDE + AMPLITUDES
};

static inline size_t amplitude_column(int l, int m) {
    return FIRST_AMPLITUDE + plunge_mode_index(PLUNGE_WITHOUT_M0, l, m);
}

/* How one equation solves an item. Far away the options do not apply. */
typedef struct {
    plunge_status (*solve_gravity)(const plunge_task *task, double radius, plunge_item *item,
                                   plunge_error *error);
    plunge_status (*solve_scalar)(const plunge_task *task, double radius, plunge_item *item,
                                  plunge_error *error);
} inspiral_equation;

extern const inspiral_equation inspiral_by_master, inspiral_by_teukolsky;

/* Copies a resumed item's state, if it fits in the room. Returns how many numbers that was. */
static inline size_t resume_rows(const plunge_item *item, double *rows, size_t room) {
    size_t size = 0;
    const double *state = plunge_item_resume(item, &size);
    if (size == 0 || size > room)
        return 0;
    memcpy(rows, state, size * sizeof *rows);
    return size;
}

#endif
