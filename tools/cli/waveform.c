/* The command `waveform`. Most of its flags come from the library's table of parameters. */
#include "cli.h"
#include "series.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The command's own flags come first. Those of the parameters follow, in the table's order. */
enum {
    INCLINATION,
    PHASE,
    TABLE,
    MODES,
    TIMES,
    OUTPUT,
    OVERWRITE,
    POLARIZATIONS,
    TRAJECTORY,
    OWN_FLAGS
};

typedef struct {
    flag *flags;
    size_t flag_count;
    plunge_model *model;
    plunge_request request;
    plunge_purpose purpose;
    plunge_lm modes[PLUNGE_MAX_MODES];
    plunge_column given_times;
    double *numbers; /* of all the columns, one after another */
    series output;
} waveform_command;

/* The parameters that have a flag, and NULL past the last. */
static const plunge_parameter *flagged_parameter(size_t index) {
    const plunge_parameter *parameter = NULL;
    for (size_t k = 0; (parameter = plunge_parameter_at(k)); k++)
        if (parameter->flag && index-- == 0)
            break;
    return parameter;
}

static plunge_status list_flags(waveform_command *self, plunge_error *error) {
    static const flag OWN[OWN_FLAGS] = {
        [INCLINATION] = {.name = "--inclination"},
        [PHASE] = {.name = "--phase"},
        [TABLE] = {.name = "--table"},
        [MODES] = {.name = "--modes", .kind = LIST},
        [TIMES] = {.name = "--times"},
        [OUTPUT] = {.name = "--output", .short_name = "-o"},
        [OVERWRITE] = {.name = "--overwrite", .kind = SWITCH},
        [POLARIZATIONS] = {.name = "--polarizations", .kind = SWITCH},
        [TRAJECTORY] = {.name = "--trajectory", .kind = SWITCH}};
    self->flag_count = OWN_FLAGS;
    while (flagged_parameter(self->flag_count - OWN_FLAGS))
        self->flag_count++;
    if (!(self->flags = calloc(self->flag_count, sizeof *self->flags)))
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < OWN_FLAGS; k++)
        self->flags[k] = OWN[k];
    for (size_t k = OWN_FLAGS; k < self->flag_count; k++) {
        const plunge_parameter *parameter = flagged_parameter(k - OWN_FLAGS);
        self->flags[k] =
            (flag){.name = parameter->flag,
                   .kind = parameter->type == PLUNGE_PARAMETER_SWITCH ? SWITCH : VALUE};
    }
    return PLUNGE_OK;
}

/* For a flag that only strain has a use for. */
static plunge_status check_for_strain(const flag *flags, const flag *given, plunge_error *error) {
    if (given->value && flags[TRAJECTORY].value)
        return PLUNGE_REFUSE(error, "%s does not go with --trajectory", given->name);
    return PLUNGE_OK;
}

static plunge_status read_parameters(waveform_command *self, plunge_error *error) {
    for (size_t k = OWN_FLAGS; k < self->flag_count; k++) {
        const plunge_parameter *parameter = flagged_parameter(k - OWN_FLAGS);
        const flag *given = &self->flags[k];
        if (!given->value && parameter->is_required)
            return PLUNGE_REFUSE(error, "waveform needs %s, which is %s", given->name,
                                 parameter->help);
        if (parameter->group == PLUNGE_OF_STRAIN)
            PLUNGE_TRY(check_for_strain(self->flags, given, error));
        if (given->value)
            PLUNGE_TRY(plunge_request_set(&self->request, parameter,
                                          given->kind == SWITCH ? "yes" : given->value, error));
    }
    return PLUNGE_OK;
}

static plunge_status read_purpose(waveform_command *self, plunge_error *error) {
    const flag *flags = self->flags;
    if (!flags[POLARIZATIONS].value && (flags[INCLINATION].value || flags[PHASE].value))
        return PLUNGE_REFUSE(error, "%s needs --polarizations",
                             flags[flags[INCLINATION].value ? INCLINATION : PHASE].name);
    PLUNGE_TRY(check_for_strain(flags, &flags[POLARIZATIONS], error));
    PLUNGE_TRY(check_for_strain(flags, &flags[MODES], error));
    self->purpose = flags[TRAJECTORY].value      ? PLUNGE_FOR_TRAJECTORY
                    : flags[POLARIZATIONS].value ? PLUNGE_FOR_POLARIZATIONS
                                                 : PLUNGE_FOR_MODES;
    self->output.inclination = self->output.phase = flags[POLARIZATIONS].value ? 0 : NAN;
    PLUNGE_TRY(flag_number(&flags[INCLINATION], &self->output.inclination, error));
    return flag_number(&flags[PHASE], &self->output.phase, error);
}

static plunge_status read_modes_and_times(waveform_command *self, plunge_error *error) {
    const flag *flags = self->flags;
    plunge_request *request = &self->request;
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
    return PLUNGE_OK;
}

static plunge_status read_command(waveform_command *self, arguments *given, plunge_error *error) {
    PLUNGE_TRY(list_flags(self, error));
    PLUNGE_TRY(parse_flags(given, self->flags, self->flag_count, error));
    if (given->count > 0)
        return PLUNGE_REFUSE(error, "'%s' belongs to no flag; `plunge waveform --help` lists them",
                             given->words[0]);
    PLUNGE_TRY(read_parameters(self, error));
    PLUNGE_TRY(read_purpose(self, error));
    PLUNGE_TRY(read_modes_and_times(self, error));
    return plunge_model_load(self->flags[TABLE].value, &self->model, error);
}

/* Returns where the column's values go. */
static double *add_column(waveform_command *self, const char *name, const char *geometric_units,
                          const char *physical_units, bool is_complex) {
    series *output = &self->output;
    size_t taken = 0;
    for (size_t k = 0; k < output->column_count; k++)
        taken += output->length * (output->columns[k].is_complex ? 2 : 1);
    output->columns[output->column_count++] = (series_column){
        .name = plunge_format_name("%s", name),
        .units = isnan(self->request.primary_mass_msun) ? geometric_units : physical_units,
        .is_complex = is_complex,
        .values = self->numbers + taken};
    return self->numbers + taken;
}

static plunge_status generate(waveform_command *self, plunge_error *error) {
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

/* Compares the modes with those of the same request with aliasing allowed, which drops none. */
static plunge_status note_dropped_modes(const waveform_command *self, plunge_error *error) {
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

/* To four digits, so that a limit can be typed back as it is printed. */
static double rounded_towards_zero(double value) {
    const double unit = value == 0 ? 1 : pow(10, floor(log10(fabs(value))) - 3);
    return trunc(value / unit) * unit;
}

static plunge_status write_waveform(waveform_command *self, plunge_error *error) {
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
    if (isnan(request->start) && !request->times)
        fprintf(stderr, "the waveform starts at %g %s from the peak; the model holds from %.4g\n",
                self->numbers[0], self->output.columns[0].units, rounded_towards_zero(earliest));
    return write_series(&self->output, self->flags[OUTPUT].value, self->flags[OVERWRITE].value,
                        error);
}

plunge_status command_waveform(arguments *given, plunge_error *error) {
    waveform_command self = {.request = PLUNGE_REQUEST_INIT};
    plunge_status status = read_command(&self, given, error);
    if (status == PLUNGE_OK)
        status = write_waveform(&self, error);
    free(self.flags);
    plunge_model_free(self.model);
    free(self.given_times.values);
    free(self.numbers);
    return status;
}
