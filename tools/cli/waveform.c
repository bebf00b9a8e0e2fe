/* The command `waveform`. */
#include "cli.h"
#include "series.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum {
    MASS_RATIO,
    CHARGE,
    MASS,
    DISTANCE,
    START,
    END,
    DT,
    TAPER,
    START_RADIUS,
    START_FREQUENCY,
    REFERENCE_FREQUENCY,
    INCLINATION,
    PHASE, /* numbers */
    MODEL,
    STRESS,
    TABLE,
    MODES,
    TIMES,
    OUTPUT,
    POLARIZATIONS,
    TRAJECTORY,
    ALLOW_ALIASING,
    FLAGS
};

typedef struct {
    plunge_model *model;
    plunge_request request;
    plunge_purpose purpose;
    plunge_lm modes[PLUNGE_MAX_MODES];
    plunge_column given_times;
    double *numbers;
    series output;
} order;

static plunge_status check_combination(const flag *flags, plunge_error *error) {
    if (!flags[MASS_RATIO].value)
        return PLUNGE_REFUSE(error, "waveform needs --mass-ratio, which is m2/m1");
    for (int k = INCLINATION; k <= PHASE; k++)
        if (flags[k].value && !flags[POLARIZATIONS].value)
            return PLUNGE_REFUSE(error, "%s needs --polarizations", flags[k].name);
    static const int FOR_STRAIN[] = {POLARIZATIONS, MODES, TAPER, DISTANCE};
    for (size_t k = 0; k < sizeof FOR_STRAIN / sizeof *FOR_STRAIN; k++)
        if (flags[TRAJECTORY].value && flags[FOR_STRAIN[k]].value)
            return PLUNGE_REFUSE(error, "%s does not go with --trajectory",
                                 flags[FOR_STRAIN[k]].name);
    return PLUNGE_OK;
}

static plunge_status read_model(const flag *flags, plunge_request *request, plunge_error *error) {
    const char *name = flags[MODEL].value ? flags[MODEL].value : "plunge";
    if (strcasecmp(name, "imr") == 0)
        request->model = PLUNGE_MODEL_IMR;
    else if (strcasecmp(name, "plunge") != 0)
        return PLUNGE_REFUSE(error, "--model is plunge or imr, not '%.40s'", name);
    if (flags[STRESS].value) {
        const bool is_yes = strcasecmp(flags[STRESS].value, "yes") == 0;
        if (!is_yes && strcasecmp(flags[STRESS].value, "no") != 0)
            return PLUNGE_REFUSE(error, "--stress is yes or no, not '%.40s'", flags[STRESS].value);
        request->stress = is_yes ? PLUNGE_WITH_STRESS : PLUNGE_WITHOUT_STRESS;
    }
    /* To the library a zero would mean "not given". */
    for (int k = START_RADIUS; k <= REFERENCE_FREQUENCY; k++) {
        double value = 1;
        PLUNGE_TRY(flag_number(&flags[k], &value, error));
        if (value <= 0)
            return PLUNGE_REFUSE(error, "%s must be positive", flags[k].name);
    }
    return PLUNGE_OK;
}

static plunge_status read_order(const flag *flags, order *self, plunge_error *error) {
    PLUNGE_TRY(check_combination(flags, error));
    plunge_request *request = &self->request;
    self->purpose = flags[TRAJECTORY].value      ? PLUNGE_FOR_TRAJECTORY
                    : flags[POLARIZATIONS].value ? PLUNGE_FOR_POLARIZATIONS
                                                 : PLUNGE_FOR_MODES;
    self->output.inclination = self->output.phase = flags[POLARIZATIONS].value ? 0 : NAN;
    double *const numbers[] = {&request->mass_ratio,
                               &request->charge,
                               &request->primary_mass_msun,
                               &request->distance_mpc,
                               &request->start,
                               &request->end,
                               &request->dt,
                               &request->taper,
                               &request->start_radius,
                               &request->start_frequency,
                               &request->reference_frequency,
                               &self->output.inclination,
                               &self->output.phase};
    for (int k = MASS_RATIO; k <= PHASE; k++)
        PLUNGE_TRY(flag_number(&flags[k], numbers[k], error));
    PLUNGE_TRY(read_model(flags, request, error));
    request->allow_aliasing = flags[ALLOW_ALIASING].value;
    if (flags[MODES].value || self->purpose == PLUNGE_FOR_MODES) {
        request->modes = self->modes;
        PLUNGE_TRY(plunge_parse_modes(flags[MODES].value ? flags[MODES].value : "2,2", self->modes,
                                      &request->mode_count, error));
    }
    if (flags[TIMES].value) {
        self->given_times.names = "time t u";
        plunge_error notes;
        PLUNGE_TRY(plunge_read_table_with_notes(flags[TIMES].value, &self->given_times, 1,
                                                &request->time_count, &notes, error));
        fputs(notes.message, stderr);
        request->times = self->given_times.values;
    }
    return plunge_model_load(flags[TABLE].value, &self->model, error);
}

/* Gives the column its share of the numbers. */
static double *add_column(order *self, const char *name, const char *geometric_units,
                          const char *physical_units, bool is_complex) {
    series *output = &self->output;
    size_t taken = 0;
    for (size_t k = 0; k < output->column_count; k++)
        taken += output->length * (output->columns[k].is_complex ? 2 : 1);
    output->columns[output->column_count++] =
        (series_column){plunge_format_name("%s", name),
                        isnan(self->request.primary_mass_msun) ? geometric_units : physical_units,
                        is_complex, self->numbers + taken};
    return self->numbers + taken;
}

static plunge_status generate(order *self, plunge_error *error) {
    const plunge_request *request = &self->request;
    const size_t count = self->output.length;
    double *times = add_column(self, "time", "m1", "s", false);
    if (self->purpose == PLUNGE_FOR_POLARIZATIONS) {
        double *h_plus = add_column(self, "h_plus", "m1", "1", false);
        double *h_cross = add_column(self, "h_cross", "m1", "1", false);
        return plunge_polarizations(self->model, request, self->output.inclination,
                                    self->output.phase, count, times, h_plus, h_cross, error);
    }
    if (self->purpose == PLUNGE_FOR_TRAJECTORY) {
        double *r = add_column(self, "r_p", "m1", "m", false);
        double *phi = add_column(self, "phi_p", "rad", "rad", false);
        double *rdot = add_column(self, "rdot", "1", "m/s", false);
        double *omega = add_column(self, "omega", "1/m1", "rad/s", false);
        return plunge_trajectory(self->model, request, count, times, r, phi, rdot, omega, error);
    }
    for (const plunge_lm *mode = self->modes; mode < self->modes + request->mode_count; mode++)
        add_column(
            self,
            plunge_format_name("h_%d_%s%d", mode->l, mode->m < 0 ? "m" : "", abs(mode->m)).text,
            "m1", "1", true);
    return plunge_modes(self->model, request, count, times, times + count, error);
}

/* The same request with aliasing allowed has every default mode. */
static plunge_status note_dropped_modes(const order *self, plunge_error *error) {
    int highest_l[2] = {0};
    plunge_request request = self->request;
    for (int k = 0; k < 2 && self->purpose == PLUNGE_FOR_POLARIZATIONS; k++) {
        plunge_signal *signal = NULL;
        size_t count = 0;
        PLUNGE_TRY(plunge_signal_new(self->model, &request, self->purpose, &signal, &count, error));
        const plunge_lm *modes = plunge_signal_mode_list(signal, &count);
        highest_l[k] = modes[count - 1].l;
        plunge_signal_free(signal);
        request.allow_aliasing = true;
    }
    if (highest_l[0] < highest_l[1])
        fprintf(stderr,
                "the modes with l > %d are left out, as they ring above the Nyquist frequency\n",
                highest_l[0]);
    return PLUNGE_OK;
}

static plunge_status fulfil(const flag *flags, order *self, plunge_error *error) {
    PLUNGE_TRY(read_order(flags, self, error));
    const plunge_request *request = self->output.request = &self->request;
    PLUNGE_TRY(
        plunge_sample_count(self->model, request, self->purpose, &self->output.length, error));
    const size_t width = self->purpose == PLUNGE_FOR_MODES ? 1 + 2 * request->mode_count : 5;
    if (!(self->numbers = calloc(self->output.length * width, sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(generate(self, error));
    PLUNGE_TRY(note_dropped_modes(self, error));
    double earliest = 0;
    PLUNGE_TRY(plunge_earliest_start(self->model, request, &earliest, error));
    if (!flags[START].value && !flags[TIMES].value)
        fprintf(stderr, "the waveform starts at %g %s from the peak; the model holds from %.4g\n",
                self->numbers[0], self->output.columns[0].units, earliest);
    return write_series(&self->output, flags[OUTPUT].value, error);
}

plunge_status command_waveform(arguments *given, plunge_error *error) {
    flag flags[FLAGS] = {[MASS_RATIO] = {.name = "--mass-ratio"},
                         [CHARGE] = {.name = "--charge"},
                         [MASS] = {.name = "--mass"},
                         [DISTANCE] = {.name = "--distance"},
                         [START] = {.name = "--start"},
                         [END] = {.name = "--end"},
                         [DT] = {.name = "--dt"},
                         [TAPER] = {.name = "--taper"},
                         [START_RADIUS] = {.name = "--start-radius"},
                         [START_FREQUENCY] = {.name = "--start-frequency"},
                         [REFERENCE_FREQUENCY] = {.name = "--reference-frequency"},
                         [MODEL] = {.name = "--model"},
                         [STRESS] = {.name = "--stress"},
                         [INCLINATION] = {.name = "--inclination"},
                         [PHASE] = {.name = "--phase"},
                         [TABLE] = {.name = "--table"},
                         [MODES] = {.name = "--modes", .kind = LIST},
                         [TIMES] = {.name = "--times"},
                         [OUTPUT] = {.name = "--output", .short_name = "-o"},
                         [POLARIZATIONS] = {.name = "--polarizations", .kind = SWITCH},
                         [TRAJECTORY] = {.name = "--trajectory", .kind = SWITCH},
                         [ALLOW_ALIASING] = {.name = "--allow-aliasing", .kind = SWITCH}};
    PLUNGE_TRY(parse_flags(given, flags, FLAGS, error));
    if (given->count > 0)
        return PLUNGE_REFUSE(error, "'%s' belongs to no flag; `plunge waveform --help` lists them",
                             given->words[0]);
    order self = {.request = PLUNGE_REQUEST_INIT};
    const plunge_status status = fulfil(flags, &self, error);
    plunge_model_free(self.model);
    free(self.given_times.values);
    free(self.numbers);
    return status;
}
