#include "coupling.h"

#include "kernels.h"

#include <math.h>

struct coupling {
    plunge_stage stage;
    plunge_node *nodes;
    plunge_sample *known;
    double complex *at_particle[SIDES]; /* `across` there, by known mode */
};

plunge_status coupling_init(plunge_slice *slice, plunge_error *error) {
    const plunge_system *system = slice->system;
    const size_t first_driven = system->extended.first_driven;
    const size_t nodes = chain_junction(slice->grid.system);
    if (first_driven == 0 || first_driven >= system->component_count)
        return PLUNGE_FAIL(error, "an extended source needs a field to read and one to drive");
    arena *memory = &slice->memory;
    size_t driven = 0;
    for (equation_part *part = slice->parts + first_driven;
         part < slice->parts + system->component_count; part++) {
        part->drive = arena_alloc(memory, chain_length(&part->system), sizeof(double));
        driven += part->system.modes;
    }
    const size_t known = slice->mode_count - driven;
    struct coupling *self = slice->coupling = arena_alloc(memory, 1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    self->nodes = arena_alloc(memory, nodes, sizeof *self->nodes);
    self->known = arena_alloc(memory, nodes * known, sizeof *self->known);
    for (int side = 0; side < SIDES; side++)
        self->at_particle[side] = arena_alloc(memory, known, sizeof(double complex));
    self->stage = (plunge_stage){.particle = &slice->event.particle,
                                 .node_count = nodes,
                                 .known_count = known,
                                 .driven_count = driven,
                                 .nodes = self->nodes,
                                 .known = self->known,
                                 .r2S = arena_alloc(memory, nodes * driven, sizeof(double complex)),
                                 .G = arena_alloc(memory, driven, sizeof(double complex))};
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

/* An extended source needs each field's derivative across the slice: along u outside the particle,
 * and along v inside. This finds it at the particle. The slice runs along v outside and along u
 * inside, so the derivative that one side lacks is the other side's slope, plus the jump that the
 * source G makes. That does not hold for a field that itself jumps there, which gets NaN. */
static void find_across_at_particle(const plunge_slice *slice, struct coupling *self) {
    const size_t count = self->stage.known_count;
    const size_t first_inner = (size_t)slice->grid.system->cells[OUTER] * slice->grid.system->p;
    const mesh_point at = slice->grid.nodes[0];
    const double quarter_a = at.sigma * at.sigma * at.z / 4, t_rate = slice->event.t_rate;
    for (size_t k = 0; k < count; k++) {
        const slice_mode *mode = &slice->modes[k];
        const chain_forcing *forcing = &mode->part->forcing[mode->index];
        const bool jumps = forcing->offset[OUTER] != 0 || forcing->offset[INNER] != 0;
        const double complex half_G = jumps ? NAN : -forcing->junction / t_rate;
        self->at_particle[OUTER][k] =
            quarter_a / slice->grid.J[first_inner] * self->known[first_inner * count + k].slope -
            half_G / (1 - slice->event.particle.beta);
        self->at_particle[INNER][k] = -quarter_a / slice->grid.J[0] * self->known[k].slope -
                                      half_G / slice->event.particle.one_plus_beta;
    }
}

/* Gives the known fields at every node. The master equation says how `across` changes along the
 * slice: it is its value at the particle, plus the integral of g R/s' from there. */
static void sample_known(const plunge_slice *slice, struct coupling *self, const double *y) {
    const size_t count = self->stage.known_count;
    plunge_sample *first = self->known;
    for (const equation_part *part = slice->parts; !part->drive; first += part++->system.modes)
        part->system.kernels->sample(&part->system, part->forcing, y + part->offset, first, count);
    find_across_at_particle(slice, self);
    const chain *system = slice->grid.system;
    for (size_t node = 0; node < self->stage.node_count; node++) {
        const bool is_outside = node < (size_t)system->cells[OUTER] * system->p;
        const mesh_point at = slice->grid.nodes[node];
        self->nodes[node] = (plunge_node){.sigma = at.sigma, .f = at.z, .is_outside = is_outside};
        const double per_J = 1 / slice->grid.J[node];
        const double per_rate = 1 / slice_rate(&slice->event, is_outside ? OUTER : INNER);
        const double complex *start = self->at_particle[is_outside ? OUTER : INNER];
        plunge_sample *samples = self->known + node * count;
        for (size_t k = 0; k < count; k++) {
            samples[k].slope *= per_J;
            samples[k].across = start[k] + per_rate * samples[k].across;
        }
    }
}

/* The source S adds s' H J r^2 S/4 to Q', in the symbols of stages.c. G drives the junction. */
static void force_part(const plunge_slice *slice, const equation_part *part, size_t first_mode) {
    const plunge_stage *stage = &slice->coupling->stage;
    const chain *system = &part->system;
    const double quarter_rates[SIDES] = {slice_rate(&slice->event, OUTER) / 4,
                                         -slice_rate(&slice->event, INNER) / 4};
    for (size_t node = 0; node < stage->node_count; node++)
        chain_set_all(system, part->drive, (int)node,
                      quarter_rates[stage->nodes[node].is_outside ? OUTER : INNER] *
                          slice->grid.J[node],
                      stage->r2S + node * stage->driven_count + first_mode);
    chain_set_all(system, part->drive, chain_junction(system), -slice->event.t_rate / 2,
                  stage->G + first_mode);
}

void coupling_drive(const plunge_slice *slice, const double *y) {
    const plunge_system *system = slice->system;
    sample_known(slice, slice->coupling, y);
    system->extended.fill(&slice->coupling->stage, system->extended.context);
    size_t first_mode = 0;
    for (size_t k = system->extended.first_driven; k < system->component_count; k++) {
        force_part(slice, &slice->parts[k], first_mode);
        first_mode += slice->parts[k].system.modes;
    }
}
