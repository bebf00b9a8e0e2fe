/* The waves that the metric perturbation makes with itself (docs/metric.md). */
#ifndef INTERNAL_SECOND_ORDER_H
#define INTERNAL_SECOND_ORDER_H

#include <internal/metric.h>
#include <plunge/interpolation.h>
#include <plunge/modes.h>

enum {
    SECOND_ORDER_HIGHEST_TARGET = 12,
    SECOND_ORDER_MOST_SHELLS = 48,
    SECOND_ORDER_MOST_SPARE_L = 9,
    SECOND_ORDER_HIGHEST_L =
        SECOND_ORDER_HIGHEST_TARGET + SECOND_ORDER_MOST_SHELLS + SECOND_ORDER_MOST_SPARE_L
};

typedef struct {
    const plunge_hole *hole;
    double radius;
    double circle_gauge;          /* the k of the monopole; 0 is Lorenz's, and a spin needs that */
    int l_max;                    /* of the waves; from 4 */
    int shells;                   /* the last l of the finite part; from 12 */
    int spare_l;                  /* more l that are carried, since the spin couples them */
    double fading_radius;         /* where the source fades, and the last cell begins */
    double tolerance;             /* of the first order, as in metric_problem */
    plunge_resolution resolution; /* inner_cells may be left at zero */
    plunge_solver solver;
} second_order_problem;

/* A mode's relative change has three forms. The first leaves out the orbit's drift. The second is
 * that of its Fourier amplitude. The third, without spin, is that of its rate, with the drift and
 * on the slices of the published flux. */
enum { WITHOUT_DRIFT, IN_FOURIER_DOMAIN, WITH_DRIFT, CIRCLE_FORMS };

/* A form's row holds Phi, the error that the l beyond l_max leave in it, and then A_lm for m > 0 in
 * the order of plunge_mode_index. */
enum { SECOND_ORDER_PHI, SECOND_ORDER_TAIL_ERROR, SECOND_ORDER_ROW_HEAD };

/* A circle's result is the violation of the gauge condition, without the drift and with it, then
 * each form's row, and last the redshift z1. */
enum { CIRCLE_BARE_VIOLATION, CIRCLE_VIOLATION, CIRCLE_HEAD };
size_t circle_row_place(int l_max, int form_of_change);

static inline size_t circle_redshift_place(int l_max) {
    return circle_row_place(l_max, CIRCLE_FORMS);
}

/* The drift has a pole at the ISCO. Too near that, all that needs the drift is void. */
bool circle_has_drift(const second_order_problem *problem);

/* The item, which may be NULL, hears of the progress and says when to stop. */
plunge_status second_order_on_circle(const second_order_problem *problem, plunge_item *item,
                                     double *result, plunge_error *error);

/* On the plunge, without spin. The problem's radius and tolerance are not used. */
typedef struct {
    second_order_problem problem;
    double gauge;                  /* the k of the monopole's */
    plunge_curve delta_E, delta_L; /* by the self-force in that gauge */
    bool adds_errors;              /* to those two, to see what they are worth */
    const double *times;           /* the T at which the waves are wanted */
    size_t time_count;
    int turn, last_turn; /* an item may take several solves in turn, from 0 */
} second_order_plunge;

/* The orbit's change diverges at the ISCO, so it is faded in. The waves are right from this x on.
 */
static const double SECOND_ORDER_FIRST_X = 0.15;

/* The result at one time is H1 and then H_second for each mode with m > 0, in the order of
 * plunge_mode_index. Last comes the violation of the gauge, over the field's gradient. */
static inline size_t second_order_wave_size(int l_max) {
    return 4 * plunge_mode_count(PLUNGE_WITHOUT_M0, l_max) + 1;
}

plunge_status second_order_on_plunge(const second_order_plunge *asked, plunge_item *item,
                                     double *waves, plunge_error *error);

#endif
