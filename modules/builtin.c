/* The built-in modules. Where two could go first, this order decides. */
#include <plunge/module.h>

extern const plunge_module scalar_module, force_table_module, inspiral_module, orbit_module,
    gravity_module, waveform_module, imr_forces_module, imr_module, circular_module, stress_module;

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
