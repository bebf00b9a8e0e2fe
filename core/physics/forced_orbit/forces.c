#include "forces.h"

#include "core/common/vector_math.h"
#include "core/physics/curves/strength.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <string.h>

/* The second order's nu is held back where nu times the spin exponent nears this. Without that
 * guard the orbit fails near equal masses with both spins at 0.9. */
static const double LARGEST_EXPONENT = 1.2;

typedef struct {
    const char *name;
    int power;
    bool is_optional; /* results without a spin, and those of release 1.1, may lack it */
} force_variable;

static const force_variable OF_GRAVITY[GRAVITY_FUNCTIONS] = {
    [FORCE_G] = {.name = "imr_g", .power = 7},
    [FORCE_G_SECOND] = {.name = "imr_g_second", .power = 9},
    [FORCE_F_R_SECOND] = {.name = "imr_f_r_second", .power = 6},
    [FORCE_SPIN_EXPONENT] = {.name = "imr_spin_exponent", .is_optional = true}};

/* The powers are the scalar force's. No other term reaches far. */
static const force_variable OF_TERM[FUNCTIONS_PER_TERM] = {
    [TERM_F_PHI] = {.name = "imr_f_phi", .power = 5},
    [TERM_F_R] = {.name = "imr_f_r", .power = 9},
    [TERM_MASS] = {.name = "imr_mass", .power = 6},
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

plunge_name forces_variable(const force_model *forces, size_t function, int *power) {
    const force_variable *variable = variable_of(function);
    const bool is_gravity = function < GRAVITY_FUNCTIONS;
    *power = is_gravity || term_of(function) == forces->scalar_term ? variable->power : 0;
    return is_gravity
               ? plunge_format_name("%s", variable->name)
               : plunge_term_variable(&forces->terms[term_of(function)], "%s", variable->name);
}

bool forces_use(const force_model *forces, size_t function, int gr_order) {
    if (function < GRAVITY_FUNCTIONS)
        return gr_order >= (function == FORCE_G ? 1 : 2);
    return function != function_of(forces->scalar_term, TERM_OMEGA_SHIFT);
}

plunge_status forces_init_blank(force_model *forces, const plunge_results *results,
                                const plunge_hole *hole, profile_cells cells, size_t spare,
                                arena *memory, plunge_error *error) {
    plunge_term term;
    *forces = (force_model){0};
    while (plunge_results_term(results, forces->term_count, &term))
        forces->term_count++;
    forces->scalar_term = forces->term_count;
    forces->terms = arena_alloc(memory, forces->term_count, sizeof term);
    for (size_t k = 0; forces->terms && plunge_results_term(results, k, &term); k++) {
        if (strcmp(term.name, "scalar") == 0)
            forces->scalar_term = k;
        forces->terms[k] = term;
        forces->terms[k].name = arena_format(memory, "%s", term.name);
    }
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    return profile_init_around(&forces->functions, hole, cells,
                               function_of(forces->term_count, 0) + spare, memory, error);
}

size_t forces_fineness(const plunge_results *results, const char *axis) {
    const plunge_variable *radii = plunge_results_find(results, axis);
    const size_t fineness =
        radii ? (radii->length + PLUNGE_FORCE_RADII - 1) / PLUNGE_FORCE_RADII : 1;
    return fineness < PLUNGE_MOST_FORCE_FINENESS ? fineness : PLUNGE_MOST_FORCE_FINENESS;
}

profile_cells forces_cells(size_t fineness) {
    profile_cells cells = FINE_CELLS;
    cells.outer *= (int)fineness;
    return cells;
}

plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_results_hole(results, &hole, error));
    const size_t fineness = forces_fineness(results, PLUNGE_CIRCULAR_AXIS "_imr_forces");
    PLUNGE_TRY(forces_init_blank(forces, results, &hole, forces_cells(fineness), 0, memory, error));
    forces->fineness = fineness;
    forces->reaches_far = plunge_results_find(results, "far_imr_g") != NULL;
    if (hole.a != 0 && !plunge_results_find(results, OF_GRAVITY[FORCE_SPIN_EXPONENT].name))
        return PLUNGE_REFUSE(error, "these results have a spin of %g, but no forces for one",
                             hole.a);
    for (size_t k = 0; k < forces->functions.function_count; k++) {
        /* Every error is added so that it pushes inwards. Then no two of them cancel. */
        const bool is_reversed = k >= GRAVITY_FUNCTIONS && forces->terms[term_of(k)].coupling < 0;
        profile_source source = {.error_factor = !adds_errors ? 0 : is_reversed ? 1 : -1};
        const plunge_name name = forces_variable(forces, k, &source.power);
        source.name = name.text;
        if (forces_use(forces, k, gr_order) &&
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
    return term_strength(&forces->terms[term], strengths->nu, strengths->charge,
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

/* A term's f^r changes Omega at fixed r. Gravity's torque then goes as Omega^5, and the scalar
 * field's as Omega^3, as the quadrupole and the dipole do. `left_out` is taken off the spin
 * exponent. */
ALSO_WITH_AVX2 static void sum_forces(const force_model *forces, const force_strengths *strengths,
                                      const profile_places *places, double left_out,
                                      net_force *restrict net) {
    const double nu = strengths->nu, second = strengths->guarded_nu;
    double g[MOST_POINTS] = {0}, exponent[MOST_POINTS] = {0}, f_r[MOST_POINTS] = {0};
    double scalar[MOST_POINTS] = {0}, others[MOST_POINTS] = {0}, omega_shift[MOST_POINTS] = {0};
    add_function(places, FORCE_G, 1, g);
    add_function(places, FORCE_G_SECOND, second, g);
    add_function(places, FORCE_SPIN_EXPONENT, 1, exponent);
    add_function(places, FORCE_F_R_SECOND, second, f_r);
    for (size_t k = 0; k < forces->term_count; k++) {
        const double delta = delta_of(forces, strengths, k);
        const bool is_scalar = k == forces->scalar_term;
        add_function(places, function_of(k, TERM_F_PHI), delta, is_scalar ? scalar : others);
        add_function(places, function_of(k, TERM_F_R), delta, f_r);
        if (!is_scalar)
            add_function(places, function_of(k, TERM_OMEGA_SHIFT), delta, omega_shift);
    }
#pragma omp simd
    for (int j = 0; j < places->count; j++) {
        const double gravity = nu * g[j] * vector_exp(second * (exponent[j] - left_out));
        const double omega2 = 1 + 2 * omega_shift[j]; /* Omega^2 over the geodesic's */
        net[j].f_phi = others[j] + (gravity * omega2 + scalar[j]) * omega2 * sqrt(omega2);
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
                                         forces->terms[k].name);
    }
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the net force does not drive the orbit "
                         "inwards at r = %.4g M: %s%s",
                         strengths->nu, strengths->charge, r,
                         *outward.text ? "it is pushed outwards by the force " : "no force acts",
                         outward.text);
}
