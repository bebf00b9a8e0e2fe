/* Bisection, for the place where the answer to a question changes. The waveform library cannot use
 * GSL's, since it links only the C library. The caller asks the question itself, in a loop:
 *
 *     bisection search = bisection_between(1, 2, FULL_PRECISION);
 *     while (search.halvings_left)
 *         bisection_narrow(&search, search.middle * search.middle < 2);
 */
#ifndef INTERNAL_BISECTION_H
#define INTERNAL_BISECTION_H

#include <stdbool.h>
#include <stddef.h>

/* So many halvings leave only rounding, unless the answer is far smaller than the range. */
enum { FULL_PRECISION = 64 };

typedef struct {
    double low, middle, high;
    int halvings_left;
} bisection;

static inline bisection bisection_between(double low, double high, int halvings) {
    return (bisection){low, (low + high) / 2, high, halvings};
}

static inline void bisection_narrow(bisection *search, bool is_middle_too_low) {
    if (is_middle_too_low)
        search->low = search->middle;
    else
        search->high = search->middle;
    search->middle = (search->low + search->high) / 2;
    search->halvings_left--;
}

/* The same in a sorted array: the first index from `low` on whose number exceeds `value`, or `high`
 * if there is none before that. */
static inline size_t first_above(const double *sorted, size_t low, size_t high, double value) {
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (sorted[middle] <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

#endif
