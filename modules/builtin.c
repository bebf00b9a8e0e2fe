/* The built-in modules, and the traits of those that declare any. */
#include <plunge/module.h>

extern const plunge_module scalar_module, force_table_module, inspiral_module, orbit_module,
    gravity_module, waveform_module, imr_forces_module, imr_module, circular_module, stress_module;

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
                                                NULL};

/* H1 needs only the geodesic. H2 needs the orbit's corrections. */
static const plunge_module_traits GRAVITY_TRAITS = {
    .size = sizeof(plunge_module_traits), .module = &gravity_module, .optional_needs = "orbit"};

const plunge_module_traits *const builtin_traits[] = {&GRAVITY_TRAITS, NULL};
