/* Reading a finished direct solve, in the fast model's time and phase. */
#include "imr.h"

#include <math.h>

enum { MOST_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1 };

plunge_request request_for(double nu, double charge, double spin) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.model = PLUNGE_MODEL_IMR;
    request.mass_ratio = plunge_mass_ratio_of(nu);
    request.charge = charge;
    request.spin1z = request.spin2z = spin;
    request.stress = PLUNGE_WITHOUT_STRESS;
    request.remnant = PLUNGE_WITHOUT_REMNANT;
    return request;
}

static double complex after_light_ring(const direct_solve *solve, int l, int m, double z) {
    const direct_item *plan = solve->plan;
    const plunge_orbit_point point = plunge_orbit_at(solve->orbit, z);
    const double steps = (point.u - solve->light_ring.u) / plan->ringing_step;
    const size_t first = (size_t)fmax(0, fmin(steps + 1 - PLUNGE_STENCIL_SIZE / 2.0,
                                              (double)(plan->ringing_count - PLUNGE_STENCIL_SIZE)));
    double nodes[PLUNGE_STENCIL_SIZE];
    for (size_t j = 0; j < PLUNGE_STENCIL_SIZE; j++)
        nodes[j] = (double)(first + j);
    const plunge_stencil stencil = plunge_stencil_at(nodes, PLUNGE_STENCIL_SIZE, steps);
    const double *h = (const double *)(direct_mode(solve->item, l, m) + plan->node_count + first);
    return CMPLX(plunge_stencil_apply(&stencil, h, 2), plunge_stencil_apply(&stencil, h + 1, 2)) *
           cexp(I * m * (point.phi - solve->light_ring.phi));
}

double complex direct_amplitude(const direct_solve *solve, int l, int m, double z) {
    if (solve->plan->ringing_count && z >= solve->z_light_ring)
        return after_light_ring(solve, l, m, z);
    double H[2];
    plunge_orbit_interpolate(solve->orbit, (const double *)direct_mode(solve->item, l, m), z, H);
    return CMPLX(H[0], H[1]);
}

double complex direct_strain(const direct_solve *solve, int l, int m, double z) {
    const double phi_p = plunge_orbit_at(solve->orbit, z).phi - solve->phi_zero;
    return direct_amplitude(solve, l, m, z) * cexp(-I * m * phi_p);
}

void unwrap_phase_of_22(const plunge_item *item, double *phases) {
    const direct_item *plan = plunge_item_data(item);
    const double complex *H = direct_mode(item, 2, 2);
    phases[0] = carg(-H[0]);
    for (size_t node = 1; node < plan->node_count; node++)
        phases[node] = phases[node - 1] + carg(H[node] / H[node - 1]);
}

/* Without spin the origin is the peak of |h22|. */
static plunge_status find_origin(direct_solve *solve, const plunge_model *shipped,
                                 plunge_error *error) {
    if (solve->hole->a == 0) {
        double complex H[MOST_NODES];
        for (size_t node = 0; node < solve->node_count; node++)
            H[node] = node < solve->plan->node_count
                          ? direct_mode(solve->item, 2, 2)[node]
                          : direct_amplitude(solve, 2, 2, solve->z[node]);
        return plunge_orbit_peak(solve->orbit, (const double *)H, &solve->z_origin, error);
    }
    const plunge_orbit_settings *binary = &solve->plan->orbit;
    double delays[PLUNGE_DELAY_VARIANTS];
    PLUNGE_TRY(plunge_peak_delays(shipped, &binary->nu, 1, &binary->charge, 1, delays, error));
    solve->z_origin = plunge_orbit_at_time(solve->orbit, solve->light_ring.u + delays[0]);
    return PLUNGE_OK;
}

plunge_status direct_open(const plunge_task *task, size_t item, const plunge_model *shipped,
                          direct_solve *solve, plunge_error *error) {
    *solve = (direct_solve){.item = plunge_task_item(task, item), .hole = plunge_task_hole(task)};
    solve->plan = plunge_item_data(solve->item);
    PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &solve->plan->orbit, &solve->orbit, error));
    solve->z = plunge_orbit_nodes(solve->orbit, &solve->node_count);
    const size_t panels = (size_t)solve->plan->orbit.refinement * PLUNGE_LIGHT_RING_PANEL;
    solve->z_light_ring = (double)panels;
    solve->light_ring = plunge_orbit_at(solve->orbit, solve->z_light_ring);
    PLUNGE_TRY(find_origin(solve, shipped, error));
    const plunge_orbit_point origin = plunge_orbit_at(solve->orbit, solve->z_origin);
    solve->u_origin = origin.u;

    /* This makes h22 real and positive there. Two phi_p do so, and the inspiral picks one. */
    double phases[MOST_NODES];
    unwrap_phase_of_22(solve->item, phases);
    const double near = phases[panels * PLUNGE_PANEL_NODES];
    const double phase =
        near + carg(-direct_amplitude(solve, 2, 2, solve->z_origin) * cexp(-I * near));
    solve->phi_zero = origin.phi - (phase - PLUNGE_PI) / 2;
    return PLUNGE_OK;
}

void direct_close(direct_solve *solve) {
    plunge_orbit_free(solve->orbit);
}
