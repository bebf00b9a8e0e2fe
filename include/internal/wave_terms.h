/* Which force terms make waves. Gravity's self-force on the plunge depends on the gauge, so alone
 * it cannot. But [second_order] counts it whole in H_second, and beside that it is simply left out.
 */
#ifndef INTERNAL_WAVE_TERMS_H
#define INTERNAL_WAVE_TERMS_H

#include <plunge/results.h>

/* Whether the term is that self-force, and the results hold H_second. */
bool is_in_second_order(const plunge_results *results, const plunge_term *term);

/* As plunge_results_check_gauge, for a caller that leaves such a term out. */
plunge_status check_wave_terms(const plunge_results *results, const char *use, plunge_error *error);

#endif
