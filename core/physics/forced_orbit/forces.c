#include "forces.h"

#include "core/common/vector_math.h"
#include "core/physics/curves/strength.h"

#include <internal/forced_orbit.h>

#include <math.h>
#include <string.h>

/* The second order's nu is held back where nu times the spin exponent nears this. Without that
 * guard the orbit fails near equal masses with both spins at 0.9. */
static const double LARGEST_EXPONENT = 1.2;

/* At a fixed r gravity's torque goes as this power of Omega, as the quadrupole's does. */
enum { GRAVITY_OMEGA_POWER = 5 };

/* Where an orbit starts, the terms may take this share of its radius in a radian. It starts as a
 * circular one, and so do its waves. */
static const double FASTEST_DRIFT = 1e-3;

typedef struct {
    const char *name;
    int power;
    bool is_optional; /* results without a spin, and those of release 1.1, may lack it */
} force_variable;

static const force_variable OF_GRAVITY[GRAVITY_FUNCTIONS] = {
    [FORCE_G] = {.name = "imr_g", .power = 7},
    [FORCE_G_SECOND] = {.name = "imr_g_second", .power = 9},
    [FORCE_F_R_SECOND] = {.name = "imr_f_r_second", .power = 6},
    [FORCE_SPIN_EXPONENT] = {.name = "imr_spin_exponent", .is_optional = true},
    [FORCE_F_R_THIRD] = {.name = "imr_f_r_third", .power = 6},
    [FORCE_EXPONENT_THIRD] = {.name = "imr_exponent_third"}};

/* A term's powers are among its traits. */
static const force_variable OF_TERM[FUNCTIONS_PER_TERM] = {
    [TERM_F_PHI] = {.name = "imr_f_phi"},
    [TERM_F_R] = {.name = "imr_f_r"},
    [TERM_MASS] = {.name = "imr_mass"},
    [TERM_OMEGA_SHIFT] = {.name = "imr_omega_shift", .is_optional = true}};

static size_t function_of(size_t term, size_t part) {
    return GRAVITY_FUNCTIONS + FUNCTIONS_PER_TERM * term + part;
}

static size_t term_of(size_t function) {
    return (function - GRAVITY_FUNCTIONS) / FUNCTIONS_PER_TERM;
}

static const force_variable *variable_of(size_t function) {
    return function < GRAVITY_FUNCTIONS
               ? &OF_GRAVITY[function]
               : &OF_TERM[(function - GRAVITY_FUNCTIONS) % FUNCTIONS_PER_TERM];
}

/* The change of Omega goes as r^2 f^r. */
static int power_of(const plunge_force_traits *traits, size_t part) {
    const double falloffs[FUNCTIONS_PER_TERM] = {[TERM_F_PHI] = traits->torque_falloff,
                                                 [TERM_F_R] = traits->radial_falloff,
                                                 [TERM_MASS] = traits->mass_falloff,
                                                 [TERM_OMEGA_SHIFT] = traits->radial_falloff - 2};
    return (int)fmin(fmax(2 * falloffs[part], 0), HIGHEST_POWER);
}

/* Gravity has one f^r. At second order it is that of circular orbits, which belongs with that
 * order's torque. Below that it is the self-force's, if a term gives that. */
static bool is_self_force_f_r(const force_model *forces, size_t function) {
    return function == FORCE_F_R_SECOND && forces->has_self_force && forces->gr_order < 2;
}

plunge_name forces_variable(const force_model *forces, size_t function, int *power) {
    const force_variable *variable = variable_of(function);
    if (is_self_force_f_r(forces, function)) {
        *power = power_of(
            &(plunge_force_traits){.radial_falloff = forces->self_force_radial_falloff}, TERM_F_R);
        return plunge_format_name("imr_f_r_self_force");
    }
    if (function < GRAVITY_FUNCTIONS) {
        const bool is_mended =
            function == FORCE_G && forces->gr_order == 2 && forces->has_own_second_order;
        *power = variable->power;
        return plunge_format_name("%s%s", variable->name, is_mended ? "_mended" : "");
    }
    const force_term *owner = &forces->terms[term_of(function)];
    *power = power_of(&owner->traits, (size_t)(variable - OF_TERM));
    return plunge_term_variable(&owner->term, "%s", variable->name);
}

bool forces_use(const force_model *forces, size_t function) {
    if (function == FORCE_G)
        return forces->gr_order >= 1 || forces->has_self_force;
    if (function >= FORCE_F_R_THIRD && function < GRAVITY_FUNCTIONS)
        return forces->gr_order == 2 && forces->has_own_second_order;
    if (function < GRAVITY_FUNCTIONS)
        return forces->gr_order == 2 || is_self_force_f_r(forces, function);
    return variable_of(function) != &OF_TERM[TERM_OMEGA_SHIFT] ||
           !forces->terms[term_of(function)].traits.omits_omega_shift;
}

double radius_known_to(const plunge_results *results) {
    double radius = PLUNGE_FARTHEST_RADIUS;
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(results, k, &term); k++) {
        const double largest = plunge_term_traits(results, &term).largest_radius;
        radius = largest > 0 ? fmin(radius, largest) : radius;
    }
    return radius;
}

plunge_status forces_read_terms(force_model *forces, const plunge_results *results, int gr_order,
                                arena *memory, plunge_error *error) {
    const plunge_variable *start = plunge_results_find(results, START_RADIUS_VARIABLE);
    *forces = (force_model){.gr_order = gr_order,
                            .start_radius = start ? start->values[0] : radius_known_to(results)};
    plunge_term term;
    for (size_t k = 0; plunge_results_term(results, k, &term); k++) {
        const plunge_force_traits traits = plunge_term_traits(results, &term);
        forces->may_be_rough |= traits.self_force_of != PLUNGE_OF_SCALAR_FIELD;
        if (traits.self_force_of == PLUNGE_OF_GRAVITY) {
            forces->has_self_force = true;
            forces->self_force_radial_falloff = traits.radial_falloff;
            continue;
        }
        forces->shifts_omega |= !traits.omits_omega_shift;
        term.name = arena_format(memory, "%s", term.name);
        forces->terms = arena_grow(memory, forces->terms, forces->term_count, sizeof(force_term));
        if (memory->failed)
            return PLUNGE_NO_MEMORY(error);
        forces->terms[forces->term_count++] = (force_term){.term = term, .traits = traits};
    }
    return PLUNGE_OK;
}

size_t forces_fineness(const plunge_results *results, const char *axis) {
    const plunge_variable *radii = plunge_results_find(results, axis);
    const size_t fineness =
        radii ? (radii->length + PLUNGE_FORCE_RADII - 1) / PLUNGE_FORCE_RADII : 1;
    return fineness < PLUNGE_MOST_FORCE_FINENESS ? fineness : PLUNGE_MOST_FORCE_FINENESS;
}

profile_cells forces_cells(const plunge_results *results, size_t fineness) {
    profile_cells cells = FINE_CELLS;
    cells.outermost = radius_known_to(results);
    cells.outer *= (int)fineness;
    return cells;
}

plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_results_hole(results, &hole, error));
    const size_t fineness = forces_fineness(results, PLUNGE_CIRCULAR_AXIS "_imr_forces");
    PLUNGE_TRY(forces_read_terms(forces, results, gr_order, memory, error));
    PLUNGE_TRY(profile_init_around(&forces->functions, &hole, forces_cells(results, fineness),
                                   forces_function_count(forces), memory, error));
    forces->fineness = fineness;
    forces->has_own_second_order = plunge_results_find(results, "imr_g_mended") != NULL;
    forces->reaches_far =
        plunge_results_find(results, "far_imr_g") && forces->start_radius == PLUNGE_FARTHEST_RADIUS;
    if (hole.a != 0 && !plunge_results_find(results, "imr_exponent_per_mixed_spin"))
        return PLUNGE_REFUSE(error, "these results have a spin of %g, but no forces for one",
                             hole.a);
    for (size_t k = 0; k < forces->functions.function_count; k++) {
        /* Every error is added so that it pushes inwards. Then no two of them cancel. */
        const bool is_reversed =
            k >= GRAVITY_FUNCTIONS && forces->terms[term_of(k)].term.coupling < 0;
        profile_source source = {.error_factor = !adds_errors ? 0 : is_reversed ? 1 : -1};
        const plunge_name name = forces_variable(forces, k, &source.power);
        source.name = name.text;
        if (forces_use(forces, k) &&
            (!variable_of(k)->is_optional || plunge_results_find(results, name.text)))
            PLUNGE_TRY(profile_fill(&forces->functions, k, results, source, error));
    }
    return PLUNGE_OK;
}

static void locate_isco(const force_model *forces, profile_places *place) {
    profile_locate(&forces->functions, 1, &(double){0}, &forces_hole(forces)->isco, place);
}

static double guarded(double nu, double exponent_at_isco) {
    return nu / sqrt(sqrt(1 + pow(nu * exponent_at_isco / LARGEST_EXPONENT, 4)));
}

void forces_guard(const force_model *forces, force_strengths *strengths) {
    profile_places place;
    locate_isco(forces, &place);
    strengths->guarded_nu = guarded(strengths->nu, profile_value(&place, 0, FORCE_SPIN_EXPONENT));
}

static double delta_of(const force_model *forces, const force_strengths *strengths, size_t term) {
    return term_strength(&forces->terms[term].term, strengths->nu, strengths->charge,
                         strengths->is_imaginary);
}

INLINE void add_function(const profile_places *places, size_t function, double factor,
                         double *restrict sums) {
    double values[MOST_POINTS];
    if (factor == 0)
        return;
    profile_values(places, function, values);
#pragma omp simd
    for (int j = 0; j < places->count; j++)
        sums[j] += factor * values[j];
}

/* Adds a torque, times a power of Omega over the geodesic's. */
static void add_responding(int count, const double *torque, const double *omega, int power,
                           double *restrict sums) {
    for (int j = 0; j < count; j++) {
        double value = torque[j];
        for (int n = 0; n < power; n++)
            value *= omega[j];
        sums[j] += value;
    }
}

/* A term's f^r changes Omega at fixed r, and every torque responds to that. This turns gravity's
 * torque into the net one. */
static void add_terms_with_shift(const force_model *forces, const force_strengths *strengths,
                                 const profile_places *places, double *f_phi) {
    const int count = places->count;
    double omega[MOST_POINTS] = {0}, sums[MOST_POINTS] = {0};
    for (size_t k = 0; k < forces->term_count; k++)
        add_function(places, function_of(k, TERM_OMEGA_SHIFT), delta_of(forces, strengths, k),
                     omega);
    for (int j = 0; j < count; j++)
        omega[j] = sqrt(1 + 2 * omega[j]);
    add_responding(count, f_phi, omega, GRAVITY_OMEGA_POWER, sums);
    for (size_t k = 0; k < forces->term_count; k++) {
        double torque[MOST_POINTS] = {0};
        add_function(places, function_of(k, TERM_F_PHI), delta_of(forces, strengths, k), torque);
        add_responding(count, torque, omega, forces->terms[k].traits.omega_power, sums);
    }
    memcpy(f_phi, sums, sizeof sums);
}

/* `left_out` is taken off the spin exponent. */
ALSO_WITH_AVX2 static void sum_forces(const force_model *forces, const force_strengths *strengths,
                                      const profile_places *places, double left_out,
                                      net_force *restrict net) {
    const double nu = strengths->nu, second = strengths->guarded_nu;
    double f_phi[MOST_POINTS] = {0}, exponent[MOST_POINTS] = {0}, f_r[MOST_POINTS] = {0};
    add_function(places, FORCE_G, 1, f_phi);
    add_function(places, FORCE_G_SECOND, second, f_phi);
    add_function(places, FORCE_SPIN_EXPONENT, 1, exponent);
    add_function(places, FORCE_EXPONENT_THIRD, second, exponent);
    add_function(places, FORCE_F_R_SECOND, second, f_r);
    add_function(places, FORCE_F_R_THIRD, second * second, f_r);
#pragma omp simd
    for (int j = 0; j < places->count; j++)
        f_phi[j] = nu * f_phi[j] * vector_exp(second * (exponent[j] - left_out));
    if (forces->shifts_omega)
        add_terms_with_shift(forces, strengths, places, f_phi);
    for (size_t k = 0; k < forces->term_count; k++) {
        const double delta = delta_of(forces, strengths, k);
        if (!forces->shifts_omega)
            add_function(places, function_of(k, TERM_F_PHI), delta, f_phi);
        add_function(places, function_of(k, TERM_F_R), delta, f_r);
    }
#pragma omp simd
    for (int j = 0; j < places->count; j++) {
        net[j].f_phi = f_phi[j];
        net[j].f_r = f_r[j];
    }
}

void forces_at_points(const force_model *forces, const force_strengths *strengths, int count,
                      const double *depths, const double *radii, net_force *net) {
    profile_places places;
    profile_locate(&forces->functions, count, depths, radii, &places);
    sum_forces(forces, strengths, &places, 0, net);
}

net_force forces_at(const force_model *forces, const force_strengths *strengths, double depth,
                    double r) {
    net_force net = {0};
    forces_at_points(forces, strengths, 1, &depth, &r, &net);
    return net;
}

static double torque_at(const force_model *forces, const force_strengths *strengths, double r) {
    return forces_at(forces, strengths, depth_at_radius(forces_hole(forces), r), r).f_phi;
}

static double torque_of_gravity(const force_model *forces, const force_strengths *strengths,
                                double r) {
    force_model alone = *forces;
    alone.term_count = 0;
    return torque_at(&alone, strengths, r);
}

double forces_share_left(const force_model *forces, const force_strengths *strengths, double r) {
    return -torque_at(forces, strengths, r) / fabs(torque_of_gravity(forces, strengths, r));
}

/* Newton's circular orbit has L = sqrt(r), so a torque takes 2 r f_phi of its radius in a radian.
 */
bool forces_are_steady(const force_model *forces, const force_strengths *strengths, double r,
                       double least_share) {
    const double added = torque_at(forces, strengths, r) - torque_of_gravity(forces, strengths, r);
    return forces_share_left(forces, strengths, r) >= least_share &&
           2 * r * fabs(added) <= FASTEST_DRIFT;
}

double forces_mass_at(const force_model *forces, const force_strengths *strengths, double depth,
                      double r) {
    profile_places place;
    profile_locate(&forces->functions, 1, &depth, &r, &place);
    double mu = 1;
    for (size_t k = 0; k < forces->term_count; k++)
        mu += delta_of(forces, strengths, k) * profile_value(&place, 0, function_of(k, TERM_MASS));
    return mu;
}

double forces_kappa(const force_model *forces, force_strengths strengths) {
    profile_places place;
    locate_isco(forces, &place);
    const double left_out = forces->unequal_spins_exponent;
    strengths.guarded_nu =
        guarded(strengths.nu, profile_value(&place, 0, FORCE_SPIN_EXPONENT) - left_out);
    net_force net = {0};
    sum_forces(forces, &strengths, &place, left_out, &net);
    return -net.f_phi;
}

plunge_status forces_refuse(const force_model *forces, const force_strengths *strengths, double r,
                            plunge_error *error) {
    const double depth = depth_at_radius(forces_hole(forces), r);
    profile_places place;
    profile_locate(&forces->functions, 1, &depth, &r, &place);
    plunge_name outward = {.text = ""};
    for (size_t k = 0; k < forces->term_count; k++) {
        const double delta = delta_of(forces, strengths, k);
        if (delta * profile_value(&place, 0, function_of(k, TERM_F_PHI)) > 0 ||
            2 * delta * profile_value(&place, 0, function_of(k, TERM_OMEGA_SHIFT)) <= -1)
            outward = plunge_format_name("%s%s%s", outward.text, *outward.text ? ", " : "",
                                         forces->terms[k].term.name);
    }
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the net force does not drive the orbit "
                         "inwards at r = %.4g M: %s%s",
                         strengths->nu, strengths->charge, r,
                         *outward.text ? "it is pushed outwards by the force " : "no force acts",
                         outward.text);
}
