#include "stress.h"

plunge_name stress_variable(plunge_lm mode) {
    return plunge_format_name("H2_stress_%d_%d", mode.l, mode.m);
}

/* The scalar radiation leaves a permanent offset, in the modes with even l + m alone. */
static plunge_status find_offset(const plunge_results *results, plunge_lm mode,
                                 double complex *offset, plunge_error *error) {
    if ((mode.l + mode.m) % 2)
        return PLUNGE_OK;
    const plunge_name name = plunge_format_name("H2_stress_flux_%d_%d", mode.l, mode.m);
    plunge_curve H;
    PLUNGE_TRY(plunge_results_curve(results, name.text, &H, error));
    const plunge_point end = plunge_point_at(H.clock, H.times[H.count - 1]);
    *offset = CMPLX(plunge_curve_real(&H, end), plunge_curve_imag(&H, end));
    return PLUNGE_OK;
}

static bool find_scalar_term(scalar_stress *stress, const plunge_results *results) {
    for (; plunge_results_term(results, stress->term_index, &stress->term); stress->term_index++) {
        const bool is_scalar =
            plunge_term_traits(results, &stress->term).self_force_of == PLUNGE_OF_SCALAR_FIELD;
        stress->term.name = NULL; /* it belongs to the results, which may be freed */
        if (is_scalar)
            return true;
    }
    return false;
}

plunge_status find_stress(scalar_stress *stress, const plunge_results *results, int l_max,
                          plunge_error *error) {
    if (!find_scalar_term(stress, results))
        return PLUNGE_OK;
    for (int l = 2; l <= l_max && l <= HIGHEST_STRESS_L &&
                    plunge_results_find(results, stress_variable((plunge_lm){l, l}).text);
         l++)
        stress->mode_count = plunge_mode_count(PLUNGE_WITHOUT_M0, l);
    for (size_t k = 0; k < stress->mode_count; k++) {
        stress->modes[k] = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
        PLUNGE_TRY(find_offset(results, stress->modes[k], &stress->offsets[k], error));
    }
    return PLUNGE_OK;
}
