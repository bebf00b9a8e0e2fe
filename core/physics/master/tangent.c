/* Here d is the derivative with respect to delta, and a prime is the rate on the solver's clock.
 *
 * The forced orbit is compared with the geodesic at the same radius r_p. The clock and the mesh
 * depend on r_p alone, so the force does not move them. It changes only how fast t and phi_p run on
 * that clock, and the particle's source. The rate of r_star is beta t', and cannot change either.
 * So dt'/t' = -dbeta/beta. */
#include "tangent.h"

#include "kernels.h"

#include <math.h>

struct tangent {
    chain dA;             /* A is linear in c, g and phi_rate, so this is a chain too */
    chain_forcing *jumps; /* the field's offsets: b holds g times them, so db holds dg times them */
};

plunge_status tangent_init(plunge_slice *slice, plunge_error *error) {
    const chain *field = &slice->parts[0].system;
    equation_part *derivative = &slice->parts[1];
    arena *memory = &slice->memory;
    struct tangent *self = slice->tangent = arena_alloc(memory, 1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    *self = (struct tangent){*field, arena_alloc(memory, field->modes, sizeof *self->jumps)};
    self->dA.c = derivative->system.c;
    self->dA.g = derivative->system.g;
    derivative->system.c = field->c;
    derivative->system.g = field->g;
    derivative->system.reuses_reduction = true;
    derivative->drive = arena_alloc(memory, chain_length(field), sizeof(double));
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

/* The c and g of stages.c depend on delta through s' = t' -+ beta t'. So ds' = dt' on both sides,
 * and dc = dt' H a/(4 J) and dg = g dt'/s'. */
static void differentiate_side(const plunge_slice *slice, int side, double rate_change) {
    const chain *field = &slice->parts[0].system, *dA = &slice->tangent->dA;
    const plunge_particle *particle = &slice->event.particle;
    const double quarter_rate = rate_change * slice->event.t_rate / (side == OUTER ? 4 : -4);
    const double share =
        rate_change / (side == OUTER ? 1 - particle->beta : particle->one_plus_beta);
    const int first = chain_first_cell(field, side) * field->p;
    const int last = first + field->cells[side] * field->p - 1;
    for (int node = first; node <= last; node++) {
        const mesh_point *at = &slice->grid.nodes[node];
        dA->c[node] = quarter_rate * at->sigma * at->sigma * at->z / slice->grid.J[node];
        dA->g[node] = share * field->g[node];
    }
    dA->c[last] = 0;
}

static plunge_event displaced(plunge_event event, const plunge_orbit_change *change, double step) {
    event.particle.beta += step * change->beta;
    event.particle.one_plus_beta += step * change->beta;
    event.particle.omega += step * change->omega;
    event.particle.E += step * change->E;
    event.particle.L += step * change->L;
    event.particle.mu += step * change->mu;
    return event;
}

/* A field's source may be any smooth function of the particle, so its derivative is a central
 * difference. The step shrinks as the force grows, and always gives ten digits. */
static void differentiate_sources(const plunge_slice *slice, const plunge_orbit_change *change,
                                  double rate_change) {
    const double size = fabs(change->beta) + fabs(change->omega) + fabs(change->E) +
                        fabs(change->L) + fabs(change->mu);
    const double step = 2e-5 / fmax(size, 1e-200);
    const plunge_event ahead = displaced(slice->event, change, step);
    const plunge_event behind = displaced(slice->event, change, -step);
    for (int mode = 0; mode < slice->parts[0].system.modes; mode++) {
        const chain_forcing own = slice->parts[0].forcing[mode];
        const chain_forcing plus = slice_forcing(&slice->modes[mode], &ahead);
        const chain_forcing minus = slice_forcing(&slice->modes[mode], &behind);
        slice->parts[1].forcing[mode] = (chain_forcing){
            (plus.junction - minus.junction) / (2 * step) + rate_change * own.junction,
            {(plus.offset[OUTER] - minus.offset[OUTER]) / (2 * step),
             (plus.offset[INNER] - minus.offset[INNER]) / (2 * step)}};
        slice->tangent->jumps[mode] = (chain_forcing){0, {own.offset[OUTER], own.offset[INNER]}};
    }
}

void tangent_assemble(plunge_slice *slice, double time) {
    const linearization *orbit = slice->linearized;
    const plunge_particle *particle = &slice->event.particle;
    const plunge_orbit_change change =
        orbit->change(plunge_point_at(orbit->clock, time), slice->system->context);
    const double rate_change = -change.beta / particle->beta; /* dt'/t' */
    for (int side = 0; side < SIDES; side++)
        differentiate_side(slice, side, rate_change);
    slice->parts[1].system.phi_rate = slice->parts[0].system.phi_rate;
    slice->tangent->dA.phi_rate =
        (change.omega + rate_change * particle->omega) * slice->event.t_rate;
    differentiate_sources(slice, &change, rate_change);
}

void tangent_drive(const plunge_slice *slice, const double *y) {
    const chain *dA = &slice->tangent->dA;
    dA->kernels->apply(dA, y + slice->parts[0].offset, slice->parts[1].drive);
    dA->kernels->add_forcing(dA, slice->tangent->jumps, 1, slice->parts[1].drive);
}
