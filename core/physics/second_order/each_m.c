#include "each_m.h"

#include <stdatomic.h>

plunge_status for_each_m(int first, int last, m_job *job, void *context, plunge_error *error) {
    atomic_int next = first;
    _Atomic plunge_status outcome = PLUNGE_OK;
    /* OpenMP runs its tasks in any order. The low m cost most, so they should go first. */
#pragma omp taskloop grainsize(1) shared(next, outcome)
    for (int k = first; k <= last; k++) {
        plunge_error own;
        plunge_status so_far = PLUNGE_OK;
        const plunge_status status = outcome == PLUNGE_OK ? job(context, next++, &own) : PLUNGE_OK;
        if (status != PLUNGE_OK && atomic_compare_exchange_strong(&outcome, &so_far, status))
            *error = own;
    }
    return outcome;
}
