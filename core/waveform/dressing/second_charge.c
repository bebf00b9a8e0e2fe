/* The terms of scalar Gauss-Bonnet gravity that one charge lacks (docs/dressing.md). */
#include "ratio.h"

/* The series fails at the merger. So it stops changing between these orbital frequencies, in units
 * of the total mass. The second is that of the ISCO without spin. */
static const double SLOWING = 0.034, AT_REST = 0.068;

/* The terms shorten the inspiral. If they leave less than this share of it, they are no longer a
 * correction, and soon time would run backwards. */
static const double LEAST_TIME_RATE = 0.1;

/* The phase of a spectrum, over m, is the sum of each of these times v^-5, v^-3 and v^-2. */
typedef struct {
    double at_0pn, at_1pn, at_1p5pn;
} series;

/* The published phase of two charges, less that of a small body with their difference, which the
 * ratio already has. The square of the dipole drops out, and with it the orders -1PN and 0.5PN. */
static plunge_status find_series(const binary *charged, double primary_charge, series *terms,
                                 plunge_error *error) {
    const double q = charged->request->mass_ratio, dipole = charged->request->charge;
    const double nu = q / ((1 + q) * (1 + q)), asymmetry = (1 - q) / (1 + q);
    const double product = primary_charge * (primary_charge + dipole);
    if (charged->is_imaginary)
        return PLUNGE_REFUSE(error, "primary_charge cannot go with a negative charge_squared");
    /* The margin is for a neutron star, whose charge is zero only to rounding. */
    if (product < -1e-9 * primary_charge * primary_charge)
        return PLUNGE_REFUSE(error, "primary_charge and charge + primary_charge are the charges of "
                                    "the two bodies, and may not have opposite signs");
    const double cross = asymmetry * primary_charge * dipole, newtonian = 3 / (256 * nu);
    *terms = (series){.at_0pn = newtonian * -5 / 6 * product,
                      .at_1pn =
                          newtonian * (275.0 / 216 * cross - 5 * (535 + 924 * nu) / 4536 * product),
                      .at_1p5pn = newtonian * 4 * PLUNGE_PI / 3 * (10 * product - cross)};
    return PLUNGE_OK;
}

/* The phase's derivative along Omega is how much later the orbit reaches that frequency. */
typedef struct {
    double phase, delay;
} shift;

/* The series is read at a frequency that follows Omega, and then stops smoothly. */
static shift shift_at(const series *terms, double Omega) {
    const double s = fmin(fmax((Omega - SLOWING) / (AT_REST - SLOWING), 0), 1), s3 = s * s * s;
    const double slowed =
        fmin(Omega, SLOWING) + (AT_REST - SLOWING) * s * (1 - s3 * (2.5 - 3 * s + s * s));
    const double pace = 1 - s3 * (10 - 15 * s + 6 * s * s);
    const double v = cbrt(slowed), v5 = slowed * v * v;
    const double a = terms->at_0pn / v5, b = terms->at_1pn / slowed, c = terms->at_1p5pn / (v * v);
    return (shift){.phase = a + b + c, .delay = -pace * (5 * a + 3 * b + 2 * c) / (3 * slowed)};
}

plunge_status add_second_charge_in_frequency(const ratio_request *wanted, double primary_charge,
                                             double complex *logs, plunge_error *error) {
    series terms;
    PLUNGE_TRY(find_series(wanted->charged, primary_charge, &terms, error));
    const double at_rest = shift_at(&terms, AT_REST).phase;
    for (size_t mode = 0; mode < wanted->mode_count; mode++, logs += wanted->count) {
        const int m = wanted->modes[mode].m;
        for (size_t k = 0; k < wanted->count; k++) {
            const double Omega = wanted->points[k] / (m * wanted->unit);
            logs[k] += CMPLX(0, m * (Omega < AT_REST ? shift_at(&terms, Omega).phase : at_rest));
        }
    }
    return PLUNGE_OK;
}

/* The orbit with one charge, up to the time at which the series is at rest. */
typedef struct {
    const binary *pair;
    series terms;
    double end;
} inspiral;

static double frequency_at(const inspiral *orbit, double u) {
    return orbit->pair->kind->inspiral->omega_at_time(
        orbit->pair, fmin(fmax(u, orbit->pair->earliest), orbit->end));
}

static double node_between(const panel_rule *rule, int node, double start, double end) {
    return start + (end - start) * (1 + rule->chi[node]) / 2;
}

/* The integral of the frequency's rise above its value at the start. */
static double phase_gained(const inspiral *orbit, double start, double end) {
    const panel_rule *rule = orbit->pair->model->rule;
    const double *weights = &rule->integral[(size_t)NODES * (NODES - 1)];
    const double first = frequency_at(orbit, start);
    double sum = 0;
    for (int j = 1; j < NODES; j++)
        sum += weights[j] * (frequency_at(orbit, node_between(rule, j, start, end)) - first);
    return sum * (end - start) / 2;
}

/* A panel of the orbit, with each node moved to the time at which two charges reach its frequency.
 * There it is compared with the orbit of one charge. */
typedef struct {
    double times[NODES], time_rate[NODES]; /* the second is d(time)/du */
    double phase[NODES], log_speed[NODES]; /* the changes of -phi and of ln v */
} delayed_panel;

/* Stationary phase, taken back from frequency to time. Keeping the second order of the delay makes
 * the two domains agree when the dephasing is many radians. */
static delayed_panel delay_panel(const inspiral *orbit, double start, double end) {
    const panel_rule *rule = orbit->pair->model->rule;
    delayed_panel panel;
    double delays[NODES];
    for (int j = 0; j < NODES; j++) {
        const double u = node_between(rule, j, start, end), Omega = frequency_at(orbit, u);
        const shift by = shift_at(&orbit->terms, Omega);
        delays[j] = by.delay;
        panel.times[j] = u + by.delay;
        panel.phase[j] = by.phase + phase_gained(orbit, u, panel.times[j]);
        panel.log_speed[j] = log(Omega / frequency_at(orbit, panel.times[j])) / 3;
    }
    for (int j = 0; j < NODES; j++) {
        panel.time_rate[j] = 1;
        for (int k = 0; k < NODES; k++)
            panel.time_rate[j] += rule->derivative[j * NODES + k] * delays[k] * 2 / (end - start);
    }
    return panel;
}

static bool runs_forwards(const delayed_panel *panel) {
    for (int j = 0; j < NODES; j++)
        if (!(panel->time_rate[j] > LEAST_TIME_RATE))
            return false;
    return true;
}

/* A mode's size follows its leading power of v. The series changes only the spectrum's phase, so a
 * wave that is drawn out in time must be weaker by the root of that factor. */
static void add_panel(const sampler *cursor, const delayed_panel *panel, plunge_lm mode,
                      double complex *logs) {
    const int power = mode.l + (mode.l + mode.m) % 2;
    complex_panel change;
    for (int j = 0; j < NODES; j++) {
        change.re[j] = power * panel->log_speed[j] - log(panel->time_rate[j]) / 2;
        change.im[j] = mode.m * panel->phase[j];
    }
    sampler_polynomials(cursor, 1, &change);
    for (size_t k = cursor->first; k < cursor->end; k++)
        logs[k] += newton_sum(cursor->nodes, &change, cursor->times[k]);
}

static double delayed_time(const inspiral *orbit, double u) {
    return u + shift_at(&orbit->terms, frequency_at(orbit, u)).delay;
}

static plunge_status refuse_strong_coupling(const binary *pair, plunge_error *error) {
    return outside_model(
        pair->request,
        PLUNGE_REFUSE(error, "the two charges are too large for so early a start: their series "
                             "would stop the inspiral; start later, or lower the coupling"));
}

plunge_status add_second_charge_in_time(const ratio_request *wanted, double primary_charge,
                                        double complex *logs, plunge_error *error) {
    const binary *pair = wanted->charged;
    const inspiral_operations *operations = pair->kind->inspiral;
    const double last = fmin(AT_REST, operations->rising_omega(pair).highest);
    inspiral orbit = {.pair = pair, .end = operations->time_at_omega(pair, last)};
    PLUNGE_TRY(find_series(pair, primary_charge, &orbit.terms, error));
    /* Search back from the merger, as far out the series may fail where no time is asked for. */
    size_t index = pair->panel_count;
    while (delayed_time(&orbit, pair->u[index]) > wanted->points[0] / wanted->unit)
        if (index-- == pair->first_panel)
            return refuse_strong_coupling(pair, error);
    sampler cursor = {.times = wanted->points, .count = wanted->count, .time_unit = wanted->unit};
    for (; cursor.end < cursor.count && pair->u[index] < orbit.end; index++) {
        const delayed_panel panel = delay_panel(&orbit, pair->u[index], pair->u[index + 1]);
        if (!runs_forwards(&panel))
            return refuse_strong_coupling(pair, error);
        if (sampler_move_to(&cursor, panel.times, panel.times[NODES - 1]))
            for (size_t mode = 0; mode < wanted->mode_count; mode++)
                add_panel(&cursor, &panel, wanted->modes[mode], logs + mode * wanted->count);
    }
    const double at_rest = shift_at(&orbit.terms, last).phase;
    for (size_t mode = 0; mode < wanted->mode_count; mode++)
        for (size_t k = cursor.end; k < wanted->count; k++)
            logs[mode * wanted->count + k] += CMPLX(0, wanted->modes[mode].m * at_rest);
    return PLUNGE_OK;
}
