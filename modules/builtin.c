/* The built-in modules, and the traits of those that declare any. */
#include <plunge/module.h>

extern const plunge_module scalar_module, force_table_module, inspiral_module, orbit_module,
    gravity_module, waveform_module, imr_forces_module, imr_module, circular_module, stress_module,
    metric_module, second_order_module, spins_module, fluxes_module, plunge_trials_module,
    plunge_factors_module;

/* Where two could run first, this order decides. */
const plunge_module *const builtin_modules[] = {&scalar_module,
                                                &force_table_module,
                                                &inspiral_module,
                                                &orbit_module,
                                                &gravity_module,
                                                &waveform_module,
                                                &imr_forces_module,
                                                &imr_module,
                                                &circular_module,
                                                &stress_module,
                                                &metric_module,
                                                &second_order_module,
                                                &spins_module,
                                                &fluxes_module,
                                                &plunge_trials_module,
                                                &plunge_factors_module,
                                                NULL};

#define UNDERSTANDS_SPIN .size = sizeof(plunge_module_traits), .understands_spin = true

/* H1 and its peaks need only the geodesic. H2 and the shifts need the orbit's corrections. */
const plunge_module_traits *const builtin_traits[] = {
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &scalar_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &orbit_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &gravity_module,
                                  .optional_needs = "orbit", .follows = "second_order"},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &waveform_module,
                                  .optional_needs = "orbit", .defaults_from = "imr",
                                  .follows = "second_order"},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &circular_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &force_table_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &inspiral_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &imr_forces_module,
                                  .follows = "second_order"},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &imr_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &stress_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &metric_module},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &second_order_module,
                                  .follows = "orbit"},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &spins_module, .gathers = true},
    &(const plunge_module_traits){UNDERSTANDS_SPIN, .module = &fluxes_module, .gathers = true},
    &(const plunge_module_traits){
        .size = sizeof(plunge_module_traits), .module = &plunge_factors_module, .gathers = true},
    NULL};
