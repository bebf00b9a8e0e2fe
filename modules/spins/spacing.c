/* Whether a list of spins can carry a table. The polynomial through them magnifies the small errors
 * of each spin's own table, and the more so the more unevenly they lie. */
#include "spins.h"

#include <plunge/inspiral.h>

#include <math.h>

/* At this magnification, the millionth to which each spin is stored becomes 1%. */
static const double MOST_MAGNIFICATION = 1e4;

/* Twins lie closer than this share of the range. One tells nothing that the other does not, so
 * there is no reason to put up with much magnification for it. */
static const double TWIN_SHARE = 1e-3, MOST_FOR_TWINS = 100;

/* The sum of the weights' sizes is Lebesgue's function, which peaks between two nodes. */
double spin_magnification(const plunge_task *task) {
    const size_t count = plunge_sweep_count(task);
    double rapidities[MOST_SPINS], weights[MOST_SPINS], largest = 0;
    for (size_t k = 0; k < count; k++)
        rapidities[k] = atanh(plunge_sweep_spin(task, k));
    for (size_t k = 1; k < count; k++) {
        plunge_spin_weights(rapidities, count, (rapidities[k - 1] + rapidities[k]) / 2, weights);
        double sum = 0;
        for (size_t j = 0; j < count; j++)
            sum += fabs(weights[j]);
        largest = isnan(sum) ? INFINITY : fmax(largest, sum);
    }
    return largest;
}

plunge_status check_spacing(const plunge_task *task, plunge_error *error) {
    const double magnification = spin_magnification(task);
    if (magnification <= MOST_FOR_TWINS)
        return PLUNGE_OK;
    const size_t count = plunge_sweep_count(task);
    double low = plunge_sweep_spin(task, 0), high = plunge_sweep_spin(task, count - 1);
    const double range = high - low;
    for (size_t k = 1; k < count; k++)
        if (plunge_sweep_spin(task, k) - plunge_sweep_spin(task, k - 1) < high - low) {
            low = plunge_sweep_spin(task, k - 1);
            high = plunge_sweep_spin(task, k);
        }
    if (high - low < TWIN_SHARE * range || count == 2)
        plunge_error_set(error,
                         "two spins at %.9g are only %.1g apart, which is too close for a table "
                         "between the spins; keep one",
                         low, high - low);
    else if (magnification > MOST_MAGNIFICATION)
        plunge_error_set(error,
                         "a table between these spins would magnify their errors %.1g times; take "
                         "fewer, or space them as inputs/spins.ini does",
                         magnification);
    else
        return PLUNGE_OK;
    return plunge_blame_option(task, "background.spin", error);
}
