/* The table of fluxes, as other codes see it. */
#include <internal/circular_table.h>
#include <plunge/fluxes.h>

#include <stdlib.h>

enum { KINDS = PLUNGE_FLUX_SECOND_ORDER + 1 };
_Static_assert((int)PLUNGE_FLUX_SECOND_ORDER == CIRCULAR_PHI, "a kind is also a circular_quantity");

static const double LARGEST_RADIUS = 1e6;

/* The caller's own ISCO may differ from ours by rounding. */
static const double ISCO_ROUNDING = 1e-10;

struct plunge_flux_table {
    circular_table of_kind[KINDS];
};

plunge_status plunge_flux_table_new(const plunge_results *results, plunge_flux_table **table,
                                    plunge_error *error) {
    *table = malloc(sizeof **table);
    plunge_status status = *table ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
    for (circular_quantity kind = 0; status == PLUNGE_OK && kind <= CIRCULAR_PHI; kind++)
        status = circular_table_load(results, kind, &(*table)->of_kind[kind], error);
    if (status != PLUNGE_OK) {
        free(*table);
        *table = NULL;
    }
    return status;
}

void plunge_flux_table_free(plunge_flux_table *table) {
    free(table);
}

static plunge_status take_spin(const circular_table *table, double spin,
                               circular_function *function, plunge_error *error) {
    if (!(spin >= table->least_spin && spin <= table->largest_spin))
        return PLUNGE_REFUSE(error, "the spin %.15g is outside the table of fluxes, from %g to %g",
                             spin, table->least_spin, table->largest_spin);
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_hole_with_spin(spin, &hole, error));
    circular_table_at_spin(table, &hole, function);
    return PLUNGE_OK;
}

plunge_status plunge_fluxes(const plunge_flux_table *table, plunge_flux_kind kind,
                            const double *spins, const double *radii, size_t count, double *values,
                            double *errors, plunge_error *error) {
    if ((unsigned)kind >= KINDS)
        return PLUNGE_REFUSE(error, "there is no kind of flux with the number %d", (int)kind);
    circular_function function;
    for (size_t k = 0; k < count; k++) {
        if (k == 0 || spins[k] != function.hole.a)
            PLUNGE_TRY(take_spin(&table->of_kind[kind], spins[k], &function, error));
        if (!(radii[k] >= function.hole.isco * (1 - ISCO_ROUNDING) && radii[k] <= LARGEST_RADIUS))
            return PLUNGE_REFUSE(error,
                                 "the radius %.12g is outside the table of fluxes, which at the "
                                 "spin %g runs from the ISCO, %.12g, to %g",
                                 radii[k], spins[k], function.hole.isco, LARGEST_RADIUS);
        const plunge_estimate flux = circular_function_at(&function, radii[k]);
        values[k] = flux.re;
        if (errors)
            errors[k] = flux.error;
    }
    return PLUNGE_OK;
}
