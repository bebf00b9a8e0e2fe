#include <plunge/dressing.h>

#include "core/waveform/engine/phasor.h"
#include "core/waveform/engine/resolve.h"
#include "ratio.h"

#include <stdlib.h>

/* The step in charge^2 for the slopes. The logarithm of the ratio is smooth to rounding, and curves
 * only on a scale of 0.1 or more. */
static const double STEP = 1e-5;

/* A second charge grows in proportion, so the step is then at most this share of charge^2. */
static const double RELATIVE_STEP = 1e-4;

typedef struct {
    const plunge_model *model;
    plunge_signal *charged, *gr;
    plunge_domain domain;
    double primary_charge; /* kept out of the requests, as no model takes it */
    /* Each mode asked for takes the ratio of one of the model's modes, to some power. */
    plunge_lm stand_ins[PLUNGE_MAX_MODES];
    double powers[PLUNGE_MAX_MODES];
    size_t skipped; /* points at zero frequency, where the ratio is 1 */
    ratio_request wanted;
} dressing;

/* A mode beyond the table takes the power m/2 of (2,2)'s ratio, which has the orbit's dephasing. In
 * frequency that needs (2,2) at 2f/m, so only time offers it. */
static plunge_status choose_modes(dressing *self, const plunge_request *request,
                                  plunge_error *error) {
    const loaded_model *table = self->gr->pair.model;
    const plunge_lm *modes = request->modes ? request->modes : table->modes;
    const size_t count = request->modes ? request->mode_count : table->mode_count;
    const int l_max = table->modes[table->mode_count - 1].l;
    if (count == 0 || count > PLUNGE_MAX_MODES)
        return PLUNGE_REFUSE(error, "ask for 1 to %d modes", PLUNGE_MAX_MODES);
    for (size_t k = 0; k < count; k++) {
        const int l = modes[k].l, m = modes[k].m;
        if (l < 2 || m < -l || m > l)
            return PLUNGE_REFUSE(error, "there is no mode (%d,%d)", l, m);
        if (l > l_max && m != 0 && self->domain == PLUNGE_IN_FREQUENCY)
            return PLUNGE_REFUSE(
                error, "the mode (%d,%d) cannot be dressed in frequency; the limit is l = %d", l, m,
                l_max);
        const bool is_known = l <= l_max && m != 0;
        self->stand_ins[k] = is_known ? (plunge_lm){l, abs(m)} : (plunge_lm){2, 2};
        self->powers[k] = is_known ? 1 : abs(m) / 2.0;
    }
    self->wanted.modes = self->stand_ins;
    self->wanted.mode_count = count;
    return PLUNGE_OK;
}

static plunge_status check_first_point(dressing *self, plunge_error *error) {
    const double first = self->wanted.points[0];
    if (self->domain == PLUNGE_IN_TIME) {
        PLUNGE_TRY(check_start(self->gr, first, error));
        return check_start(self->charged, first, error);
    }
    int highest_m = 1;
    for (size_t k = 0; k < self->wanted.mode_count; k++)
        highest_m = self->stand_ins[k].m > highest_m ? self->stand_ins[k].m : highest_m;
    PLUNGE_TRY(check_lowest_frequency(self->gr, highest_m, first, error));
    return check_lowest_frequency(self->charged, highest_m, first, error);
}

/* Fills logs[mode][point], without the skipped points. */
static plunge_status find_logs(dressing *self, double charge, double charge_squared,
                               double primary_charge, double complex *logs, plunge_error *error) {
    plunge_request request = self->gr->request;
    request.charge = charge;
    request.charge_squared = charge_squared;
    PLUNGE_TRY(resolve_binary(self->model, &request, self->charged, error));
    if (self->wanted.count == 0)
        return PLUNGE_OK;
    PLUNGE_TRY(check_first_point(self, error));
    const bool in_time = self->domain == PLUNGE_IN_TIME;
    PLUNGE_TRY(
        (in_time ? log_ratios_in_time : log_ratios_in_frequency)(&self->wanted, logs, error));
    if (primary_charge == 0)
        return PLUNGE_OK;
    return (in_time ? add_second_charge_in_time
                    : add_second_charge_in_frequency)(&self->wanted, primary_charge, logs, error);
}

/* By a one-sided difference of second order. It steps towards the middle of the range of charge^2,
 * so that it works at either end. The two charges keep their ratio. */
static plunge_status find_slopes(dressing *self, double square, double complex *logs,
                                 plunge_error *error) {
    const bool has_two = self->primary_charge != 0;
    if (has_two && square == 0)
        return PLUNGE_REFUSE(error, "equal charges have no dipole, and so no derivative along "
                                    "charge^2; take a difference along the coupling");
    const double per_charge = has_two ? self->primary_charge / self->charged->request.charge : 0;
    const double longest = has_two ? fmin(STEP, RELATIVE_STEP * square) : STEP;
    const size_t size = self->wanted.mode_count * self->wanted.count;
    const double largest = self->gr->pair.model->largest_charge;
    const double step =
        copysign(fmin(longest, largest * largest / 8), largest * largest / 2 - square);
    if (step == 0)
        return PLUNGE_REFUSE(error, "no force in these results depends on the charge");
    for (size_t k = 1; k <= 2; k++) {
        const double stepped = square + (double)k * step;
        PLUNGE_TRY(
            find_logs(self, 0, stepped, per_charge * sqrt(fabs(stepped)), logs + k * size, error));
    }
    for (size_t k = 0; k < size; k++) {
        double complex changes[] = {logs[size + k] - logs[k], logs[2 * size + k] - logs[k]};
        logs[size + k] = (2 * changes[0] - changes[1] / 2) / step;
    }
    return PLUNGE_OK;
}

/* exp(power log), or its conjugate, for pairs of real and imaginary parts. The ratios may overwrite
 * the logarithms. Returns false if one of them is not finite. */
ALSO_WITH_WIDE_VECTORS static bool exponentiate(const double *logs, size_t count, double power,
                                                double sign, double *ratios) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count; k++) {
        const double size = vector_exp(power * logs[2 * k]);
        double re = 0, im = 0;
        phasor(-sign * power * logs[2 * k + 1], &re, &im);
        ratios[2 * k] = size * re;
        ratios[2 * k + 1] = size * im;
        sum += size * re;
    }
    return isfinite(sum);
}

/* The logarithms are of the table's modes with m > 0, and in frequency of their F(omega). */
static plunge_status write_ratios(const dressing *self, const plunge_request *request,
                                  const double complex *logs, double complex *ratios,
                                  double complex *slopes, plunge_error *error) {
    const size_t count = self->wanted.count, size = self->wanted.mode_count * count,
                 skipped = self->skipped;
    for (size_t mode = 0; mode < self->wanted.mode_count; mode++, logs += count) {
        const bool mirrors =
            self->domain == PLUNGE_IN_FREQUENCY || (request->modes && request->modes[mode].m < 0);
        const size_t first = mode * (skipped + count);
        double complex *own = ratios + first + skipped;
        for (size_t k = 0; k < skipped; k++)
            ratios[first + k] = 1;
        if (!exponentiate((const double *)logs, count, self->powers[mode], mirrors ? -1 : 1,
                          (double *)own))
            return outside_model(
                request, PLUNGE_REFUSE(error, "a force is too strong to dress a waveform with"));
        for (size_t k = 0; slopes && k < skipped + count; k++) {
            const double complex slope =
                k < skipped ? 0 : self->powers[mode] * logs[size + k - skipped];
            slopes[first + k] = ratios[first + k] * (mirrors ? conj(slope) : slope);
        }
    }
    return PLUNGE_OK;
}

static plunge_status prepare(dressing *self, const plunge_request *request, const double *points,
                             size_t count, plunge_error *error) {
    const bool in_time = self->domain == PLUNGE_IN_TIME;
    PLUNGE_TRY(check_rising(in_time ? "times" : "frequencies", points, count, error));
    if (!in_time)
        PLUNGE_TRY(count_zero_frequencies(points, count, &self->skipped, error));
    plunge_signal *signals[2];
    PLUNGE_TRY(allocate_signals(self->model, 2, signals, error));
    self->gr = signals[0];
    self->charged = signals[1];
    self->charged->pair.twin = &self->gr->pair;
    self->charged->pair.is_for_ratio = self->gr->pair.is_for_ratio = true;
    if (!in_time) {
        self->charged->lowest_frequency = self->gr->lowest_frequency =
            first_positive(points, count);
        self->charged->pair.ends_early = self->gr->pair.ends_early = true;
    }
    self->gr->pair.feels_forces = false;
    plunge_request uncharged = *request;
    uncharged.charge = uncharged.charge_squared = 0;
    PLUNGE_TRY(resolve_binary(self->model, &uncharged, self->gr, error));
    self->wanted = (ratio_request){.charged = &self->charged->pair,
                                   .gr = &self->gr->pair,
                                   .points = points + self->skipped,
                                   .count = count - self->skipped,
                                   .unit = in_time ? self->gr->time_unit
                                                   : 1 / (2 * PLUNGE_PI * self->gr->time_unit)};
    return choose_modes(self, request, error);
}

plunge_status plunge_dressing(const plunge_model *model, const plunge_request *request,
                              plunge_domain domain, const double *points, size_t count,
                              double *ratios, double *slopes, plunge_error *error) {
    plunge_request own;
    PLUNGE_TRY(copy_request(request, &own, error));
    if (domain != PLUNGE_IN_TIME && domain != PLUNGE_IN_FREQUENCY)
        return PLUNGE_REFUSE(error, "there is no domain number %d", (int)domain);
    if (!builtin_model(own.model)->inspiral)
        own.model = first_model_with_inspiral();
    if (!isfinite(own.primary_charge))
        return PLUNGE_REFUSE(error, "primary_charge = %g must be finite", own.primary_charge);
    dressing self = {.model = model, .domain = domain, .primary_charge = own.primary_charge};
    own.primary_charge = 0;
    plunge_status status = prepare(&self, &own, points, count, error);
    /* Where they fit, the logarithms are kept in the array that the ratios then overwrite. */
    double complex *room = NULL, *logs = (double complex *)ratios;
    if (status == PLUNGE_OK && (slopes || self.skipped) &&
        !(logs = room = malloc((slopes ? 3 : 1) * self.wanted.mode_count * count * sizeof *logs)))
        status = PLUNGE_NO_MEMORY(error);
    if (status == PLUNGE_OK)
        status = find_logs(&self, own.charge, own.charge_squared, self.primary_charge, logs, error);
    if (status == PLUNGE_OK && slopes)
        status = find_slopes(&self, own.charge * own.charge + own.charge_squared, logs, error);
    if (status == PLUNGE_OK)
        status = write_ratios(&self, &own, logs, (double complex *)ratios, (double complex *)slopes,
                              error);
    free(room);
    plunge_signal_free(self.gr);
    return status;
}
