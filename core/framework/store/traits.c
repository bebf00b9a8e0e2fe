/* A force term's traits are stored as one number each, named term_TRAIT_NAME. */
#include "results.h"

#include <math.h>
#include <string.h>

typedef enum { SWITCH, WHOLE, REAL } trait_type;

typedef struct {
    const char *name, *description;
    trait_type type;
    size_t offset;
} trait;

#define TRAIT(member, type, description)                                                           \
    { #member, description, type, offsetof(plunge_force_traits, member) }

static const trait TRAITS[] = {
    TRAIT(self_force_of, WHOLE, "this term is the self-force of: 1 gravity, 2 the scalar field"),
    TRAIT(depends_on_gauge, SWITCH, "1 if no waveform may use this term"),
    TRAIT(largest_radius, REAL, "this term is known out to this r_p; 0 is no limit"),
    TRAIT(reaches_far, SWITCH, "1 if this term goes on as its falloffs say"),
    TRAIT(torque_falloff, REAL, "far away f_phi falls as this power of 1/r_p"),
    TRAIT(radial_falloff, REAL, "far away f^r falls as this power of 1/r_p"),
    TRAIT(mass_falloff, REAL, "far away the change of mass falls as this power of 1/r_p"),
    TRAIT(omega_power, WHOLE, "at a fixed r_p this term's torque goes as this power of Omega"),
    TRAIT(omits_omega_shift, SWITCH, "1 if no torque responds to this term's change of Omega")};
enum { TRAIT_COUNT = sizeof TRAITS / sizeof *TRAITS };

static double value_of(const plunge_force_traits *traits, const trait *one) {
    const void *member = (const char *)traits + one->offset;
    if (one->type == REAL)
        return *(const double *)member;
    return one->type == WHOLE ? *(const int *)member : *(const bool *)member;
}

static void set_value(plunge_force_traits *traits, const trait *one, double value) {
    void *member = (char *)traits + one->offset;
    if (one->type == REAL)
        *(double *)member = value;
    else if (one->type == WHOLE)
        *(int *)member = (int)fmin(fmax(value, 0), PLUNGE_HIGHEST_OMEGA_POWER);
    else
        *(bool *)member = value != 0;
}

/* Up to release 1.2 no term had traits, and the name told them. Nothing else may test it. */
static plunge_force_traits traits_by_name(const char *name) {
    const plunge_force_traits scalar = PLUNGE_SCALAR_FORCE_TRAITS, plain = {.size = sizeof plain};
    return strcmp(name, "scalar") == 0 ? scalar : plain;
}

static plunge_name variable_of(const trait *one, const char *term_name) {
    return plunge_format_name("term_%s_%s", one->name, term_name);
}

void plunge_read_term_traits(const plunge_results *results, const plunge_term *term,
                             plunge_force_traits *traits) {
    plunge_force_traits found = traits_by_name(term->name);
    for (const trait *one = TRAITS; one < TRAITS + TRAIT_COUNT; one++) {
        const plunge_variable *stored =
            plunge_results_find(results, variable_of(one, term->name).text);
        if (stored)
            set_value(&found, one, stored->values[0]);
    }
    found.size = traits->size;
    memset(traits, 0, found.size);
    memcpy(traits, &found, found.size < sizeof found ? found.size : sizeof found);
}

bool stored_trait_at(const plunge_force_traits *traits, const char *term_name, size_t index,
                     stored_trait *stored) {
    if (index >= TRAIT_COUNT)
        return false;
    *stored = (stored_trait){.name = variable_of(&TRAITS[index], term_name),
                             .description = TRAITS[index].description,
                             .value = value_of(traits, &TRAITS[index])};
    return true;
}

trait_news news_in(const plunge_variable *variable) {
    for (const trait *one = TRAITS; one < TRAITS + TRAIT_COUNT; one++) {
        const plunge_name prefix = variable_of(one, "");
        if (strncmp(variable->name, prefix.text, strlen(prefix.text)) != 0)
            continue;
        const plunge_force_traits implied = traits_by_name(variable->name + strlen(prefix.text));
        return variable->values[0] == value_of(&implied, one) ? IMPLIED_TRAIT : NEW_TRAIT;
    }
    return NO_TRAIT;
}
