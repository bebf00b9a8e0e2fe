/* What a run computes: named variables, in memory or in a NetCDF-4 file (docs/files.md). */
#ifndef PLUNGE_STORE_H
#define PLUNGE_STORE_H

#include <plunge/clock.h>
#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

PLUNGE_BEGIN_INTERFACE

/* One number, or numbers along one or two axes; array.h allows more. An axis is a variable that
 * names itself as its axis. A variable along one axis that has a clock is a curve. */
typedef struct {
    const char *name, *units, *description;
    const char *axes[2];
    size_t length;      /* of an axis */
    plunge_clock clock; /* of an axis */
    bool is_complex;
    bool is_headline; /* a number that `plunge summary` prints */
    int isco_power, horizon_power;
    const double *values;
    const double *errors; /* one for each value, real or complex; may be NULL */
} plunge_variable;

typedef struct plunge_results plunge_results;

plunge_results *plunge_results_new(void);
void plunge_results_free(plunge_results *results);

/* Copies the variable in. Refuses a name that is taken and a value that is not finite. */
plunge_status plunge_results_add(plunge_results *results, const plunge_variable *variable,
                                 plunge_error *error);

/* Global attributes, such as "deck". The getter gives NULL for an unknown name. */
plunge_status plunge_results_set_text(plunge_results *results, const char *name, const char *text,
                                      plunge_error *error);
const char *plunge_results_text(const plunge_results *results, const char *name);

/* The spin of the hole that the results belong to: 0 until it is set, and between -1 and 1. */
plunge_status plunge_results_set_spin(plunge_results *results, double spin, plunge_error *error);
double plunge_results_spin(const plunge_results *results);

/* Results that were gathered from a sweep have this axis of spins, and belong to no one hole. */
#define PLUNGE_SWEEP_AXIS "sweep_spin"
bool plunge_results_are_gathered(const plunge_results *results);

/* Both give NULL where there is no such variable. */
const plunge_variable *plunge_results_at(const plunge_results *results, size_t index);
const plunge_variable *plunge_results_find(const plunge_results *results, const char *name);

/* The number of values, a complex one counted once. */
size_t plunge_results_size(const plunge_results *results, const plunge_variable *variable);

/* What a file stores as the variable's `checksum`. Its axes must be among the results. */
uint64_t plunge_results_checksum(const plunge_results *results, const plunge_variable *variable);

/* These two need NetCDF, as does plunge_model_load. A build without it lacks them.
 * A NULL path reads the table that ships with the library. */
plunge_status plunge_results_read(const char *path, plunge_results **results, plunge_error *error);

/* Replaces the file in one step, or leaves it as it was. */
plunge_status plunge_results_write(const plunge_results *results, const char *path,
                                   plunge_error *error);

typedef struct {
    char text[128];
} plunge_name;

plunge_name plunge_format_name(const char *format, ...) PLUNGE_PRINTF(1);

/* A term is a family of variables whose names end with its own. The numbers term_order_NAME and
 * term_coupling_NAME announce it. results.h says what they mean for a force. */
typedef struct {
    const char *name;
    int order;
    double coupling;
    bool is_first;
} plunge_term;

/* False past the last term. */
bool plunge_results_term(const plunge_results *results, size_t index, plunge_term *term);

/* The same without the order and coupling, so that saved work is kept when only those change. */
bool plunge_results_term_name(const plunge_results *results, size_t index, plunge_term *term);

/* The name of a term's variable: "omega_1" for the first term, "omega_1_drag" for a later one. */
plunge_name plunge_term_variable(const plunge_term *term, const char *format, ...) PLUNGE_PRINTF(2);

/* What a force term is, beyond its samples (docs/plugins.md). Zero is the default of each member.
 */
enum { PLUNGE_OF_NO_FIELD, PLUNGE_OF_GRAVITY, PLUNGE_OF_SCALAR_FIELD };
enum { PLUNGE_HIGHEST_OMEGA_POWER = 12, PLUNGE_STEEPEST_FALLOFF = 6 };
typedef struct {
    size_t size; /* sizeof(plunge_force_traits) */
    /* Gravity's self-force replaces the built-in torque. The massless scalar field's is the one
     * that the module inspiral solves on circular orbits, and that the stress belongs to. */
    int self_force_of;
    /* Where another force changes Omega at a fixed r_p, the torque goes as this power of it. */
    int omega_power;
    bool omits_omega_shift; /* no torque responds to the change of Omega that its own f^r makes */
    bool depends_on_gauge;  /* it corrects the orbit, but no waveform may use it */
    bool reaches_far;       /* beyond its samples it goes on as the three falloffs say */
    double largest_radius;  /* it is known only out to here; 0 means as far as its samples go */
    /* Far away f_phi, f^r and the change of mass fall as these powers of 1/r_p: multiples of 1/2.
     */
    double torque_falloff, radial_falloff, mass_falloff;
} plunge_force_traits;

/* The scalar field radiates as a dipole. Its stress changes gravity's torque at the same order as
 * its change of Omega does, and is not known, so both are left out. */
#define PLUNGE_SCALAR_FORCE_TRAITS                                                                 \
    {                                                                                              \
        .size = sizeof(plunge_force_traits), .self_force_of = PLUNGE_OF_SCALAR_FIELD,              \
        .omega_power = 3, .omits_omega_shift = true, .reaches_far = true, .torque_falloff = 2.5,   \
        .radial_falloff = 4.5, .mass_falloff = 3                                                   \
    }

/* Fills traits whose size is set. The second function is the one to call. */
void plunge_read_term_traits(const plunge_results *results, const plunge_term *term,
                             plunge_force_traits *traits);

static inline plunge_force_traits plunge_term_traits(const plunge_results *results,
                                                     const plunge_term *term) {
    plunge_force_traits traits;
    traits.size = sizeof traits;
    plunge_read_term_traits(results, term, &traits);
    return traits;
}

PLUNGE_END_INTERFACE

#endif
