/* The table of a waveform's parameters: one row for each member of plunge_request. Their checks,
 * and the flags and files of `plunge waveform`, follow from it. */
#include "resolve.h"

#include <string.h>

/* The compiler leaves gaps after the narrow members of plunge_request. A program that was built
 * against release 1.0 or 1.1 may have garbage in those gaps, so no new member may move into one.
 * Every new member therefore comes after `unused`, and is 8 bytes wide, which leaves no new gap.
 * The two assertions below stop the build if that rule is broken. */
#define WIDTH(member) sizeof(__typeof__(((plunge_request *)0)->member))
#define END_OF(member) (offsetof(plunge_request, member) + WIDTH(member))
_Static_assert(END_OF(stress) == offsetof(plunge_request, unused) &&
                   END_OF(reference_frequency) == offsetof(plunge_request, stress),
               "new members of plunge_request go after `unused`");

/* WIDTH, with an assertion. C allows none inside an expression, unless it is wrapped in a struct.
 */
#define CHECKED_WIDTH(member)                                                                      \
    (WIDTH(member) +                                                                               \
     0 * sizeof(struct {                                                                           \
         _Static_assert(WIDTH(member) == 8 && offsetof(plunge_request, member) >= END_OF(unused),  \
                        "a new member of plunge_request is 8 bytes wide, and follows `unused`");   \
         char any;                                                                                 \
     }))

#define ROW(member, its_width)                                                                     \
    .size = sizeof(plunge_parameter), .name = #member, .offset = offsetof(plunge_request, member), \
    .width = (its_width)

/* Begin the row of a new member with MEMBER, which checks that rule. The members that releases 1.0
 * and 1.1 already had are older than the rule, so their rows begin with EARLY_MEMBER. */
#define MEMBER(member) ROW(member, CHECKED_WIDTH(member))
#define EARLY_MEMBER(member) ROW(member, WIDTH(member))

const char *no_or_yes(size_t value) {
    return value == 0 ? "no" : value == 1 ? "yes" : NULL;
}

static const char *default_yes_or_no(size_t value) {
    static const char *const WORDS[] = {"default", "yes", "no"};
    return value < sizeof WORDS / sizeof *WORDS ? WORDS[value] : NULL;
}

static const char *default_1_or_2(size_t value) {
    static const char *const WORDS[] = {"default", "1", "2"};
    return value < sizeof WORDS / sizeof *WORDS ? WORDS[value] : NULL;
}

/* Unless its row says otherwise, a parameter is a number, belongs to the binary, has the default 0,
 * and is refused by every model that does not name it among its own. */
static const plunge_parameter PARAMETERS[] = {
    {EARLY_MEMBER(mass_ratio), .help = "m2/m1, the small mass over the large",
     .flag = "--mass-ratio", .stored_as = "mass_ratio", .default_value = NAN, .least = 0, .most = 1,
     .excludes_least = true, .is_required = true, .is_for_every_model = true},
    {EARLY_MEMBER(charge),
     .help = "q/m2, the small body's charge over its mass; half the literature's d",
     .flag = "--charge", .stored_as = "charge", .least = -1e6, .most = 1e6,
     .is_for_every_model = true},
    {EARLY_MEMBER(primary_mass_msun), .help = "m1 in solar masses, which brings physical units",
     .flag = "--mass", .stored_as = "primary_mass", .physical_units = "Msun", .default_value = NAN,
     .least = 1e-6, .most = 1e12, .is_for_every_model = true, .si_unit = "kilograms",
     .si_above = 1e24},
    {EARLY_MEMBER(distance_mpc), .group = PLUNGE_OF_STRAIN,
     .help = "the luminosity distance in Mpc", .flag = "--distance", .stored_as = "distance",
     .physical_units = "Mpc", .default_value = NAN, .least = 1e-12, .most = 1e8,
     .is_for_every_model = true, .si_unit = "metres", .si_above = 1e15},
    {EARLY_MEMBER(start), .group = PLUNGE_OF_SAMPLING, .help = "the first time, from the peak",
     .flag = "--start", .units = "m1", .physical_units = "s", .default_value = NAN,
     .least = -INFINITY, .most = INFINITY, .is_for_every_model = true},
    {EARLY_MEMBER(end), .group = PLUNGE_OF_SAMPLING, .help = "the last time, from the peak",
     .flag = "--end", .units = "m1", .physical_units = "s", .default_value = NAN,
     .least = -INFINITY, .most = INFINITY, .is_for_every_model = true},
    {EARLY_MEMBER(dt), .group = PLUNGE_OF_SAMPLING, .help = "the time between samples",
     .flag = "--dt", .units = "m1", .physical_units = "s", .default_value = NAN, .least = 0,
     .most = INFINITY, .excludes_least = true, .is_for_every_model = true},
    {EARLY_MEMBER(taper), .group = PLUNGE_OF_STRAIN,
     .help = "the duration over which the strain rises from zero", .flag = "--taper",
     .stored_as = "taper", .units = "m1", .physical_units = "s", .least = 0, .most = INFINITY,
     .is_for_every_model = true},
    {EARLY_MEMBER(times), .type = PLUNGE_PARAMETER_ARRAY, .group = PLUNGE_OF_SAMPLING,
     .help = "the times, in place of start, end and dt", .units = "m1", .physical_units = "s",
     .is_for_every_model = true},
    {EARLY_MEMBER(time_count), .type = PLUNGE_PARAMETER_COUNT, .group = PLUNGE_OF_SAMPLING,
     .help = "the number of times", .is_for_every_model = true},
    {EARLY_MEMBER(modes), .type = PLUNGE_PARAMETER_ARRAY, .group = PLUNGE_OF_STRAIN,
     .help = "the modes (l, m)", .is_for_every_model = true},
    {EARLY_MEMBER(mode_count), .type = PLUNGE_PARAMETER_COUNT, .group = PLUNGE_OF_STRAIN,
     .help = "the number of modes", .is_for_every_model = true},
    {EARLY_MEMBER(allow_aliasing), .type = PLUNGE_PARAMETER_SWITCH, .group = PLUNGE_OF_SAMPLING,
     .help = "whether a mode may ring above the Nyquist frequency", .flag = "--allow-aliasing",
     .is_for_every_model = true},
    {EARLY_MEMBER(strengths), .type = PLUNGE_PARAMETER_ARRAY, .help = "each force term's delta"},
    {EARLY_MEMBER(model), .type = PLUNGE_PARAMETER_CHOICE, .help = "the waveform model",
     .flag = "--model", .stored_as = "model", .is_for_every_model = true,
     .word = plunge_model_kind_name},
    {EARLY_MEMBER(start_radius), .group = PLUNGE_OF_SAMPLING,
     .help = "the orbit's radius at the start", .flag = "--start-radius", .units = "m1",
     .physical_units = "m1", .least = 0, .most = INFINITY, .excludes_least = true},
    {EARLY_MEMBER(start_frequency), .group = PLUNGE_OF_SAMPLING,
     .help = "the frequency of (2,2) at the start", .flag = "--start-frequency", .units = "1/m1",
     .physical_units = "Hz", .least = 0, .most = INFINITY, .excludes_least = true},
    {EARLY_MEMBER(reference_frequency), .group = PLUNGE_OF_SAMPLING,
     .help = "the frequency of (2,2) at which LAL's phase is zero, in place of the peak",
     .flag = "--reference-frequency", .stored_as = "reference_frequency", .units = "1/m1",
     .physical_units = "Hz", .least = 0, .most = INFINITY, .excludes_least = true},
    {EARLY_MEMBER(stress), .type = PLUNGE_PARAMETER_CHOICE,
     .help = "whether H2 includes the scalar field's stress", .flag = "--stress",
     .stored_as = "stress", .is_for_every_model = true, .word = default_yes_or_no},
    {MEMBER(reports_outside), .type = PLUNGE_PARAMETER_CHOICE,
     .help = "whether a binary outside the model has a status of its own",
     .is_for_every_model = true, .word = no_or_yes},
    {MEMBER(spin1z), .help = "the large hole's spin along the orbit's angular momentum",
     .flag = "--spin1z", .stored_as = "spin1z", .least = -0.95, .most = 0.95},
    {MEMBER(spin2z), .help = "the small body's spin along the orbit's angular momentum",
     .flag = "--spin2z", .stored_as = "spin2z", .least = -0.95, .most = 0.95},
    {MEMBER(remnant), .type = PLUNGE_PARAMETER_CHOICE,
     .help = "whether the modes have the remnant's ringing, and their factors of order nu",
     .flag = "--remnant", .stored_as = "remnant", .word = default_yes_or_no},
    {MEMBER(charge_squared), .help = "the square of the charge, of either sign, in its place",
     .flag = "--charge-squared", .stored_as = "charge_squared", .least = -1e12, .most = 1e12,
     .is_for_every_model = true},
    {MEMBER(forces), .type = PLUNGE_PARAMETER_CHOICE,
     .help = "whether the orbit feels the table's forces; with no it is GR's", .flag = "--forces",
     .stored_as = "forces", .word = default_yes_or_no},
    {MEMBER(primary_charge),
     .help = "the large hole's own charge over its mass, for the dressing alone",
     .least = -INFINITY, .most = INFINITY},
    {MEMBER(gr_order), .type = PLUNGE_PARAMETER_CHOICE,
     .help = "the order in the mass ratio of the waves in GR", .flag = "--gr-order",
     .stored_as = "gr_order", .word = default_1_or_2},
};

const plunge_parameter *plunge_parameter_at(size_t index) {
    return index < sizeof PARAMETERS / sizeof *PARAMETERS ? &PARAMETERS[index] : NULL;
}

const plunge_parameter *plunge_parameter_named(const char *name) {
    const plunge_parameter *row = NULL;
    for (size_t k = 0; (row = plunge_parameter_at(k)); k++)
        if (strcmp(row->name, name) == 0)
            break;
    return row;
}

size_t plunge_request_size(void) {
    return sizeof(plunge_request);
}
