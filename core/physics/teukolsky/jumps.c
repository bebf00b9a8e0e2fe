#include "jumps.h"

#include "problem.h"

#include <math.h>
#include <string.h>

/* Twelve times the weights of the slope at each of five even points. */
static const double DIFFERENCES[DIFFERENCE_POINTS][DIFFERENCE_POINTS] = {{-25, 48, -36, 16, -3},
                                                                         {-3, -10, 18, -6, 1},
                                                                         {1, -8, 0, 8, -1},
                                                                         {-1, 6, -18, 10, 3},
                                                                         {3, -16, 36, -48, 25}};

plunge_status jumps_init(jumps *self, const multipoles *modes, arena *memory, plunge_error *error) {
    double complex **arrays[] = {&self->S,   &self->J,       &self->k,      &self->D,
                                 &self->g20, &self->g20_dot, &self->g11_dot};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        *arrays[k] = arena_alloc(memory, modes->count, sizeof(double complex));
    self->c = arena_alloc(memory, modes->count, PLUNGE_SOURCE_TERMS * sizeof *self->c);
    self->workspace = arena_alloc(memory, modes->count, (REACH + 1) * sizeof(double));
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

static double complex *terms_of(const jumps *self, int k) {
    return self->c + (size_t)k * PLUNGE_SOURCE_TERMS;
}

static void ask_for_source(jumps *self, const plunge_kerr_problem *problem, const multipoles *modes,
                           const plunge_kerr_particle *particle) {
    plunge_kerr_mode mode = {
        .size = sizeof mode, .hole = problem->hole, .particle = particle, .m = modes->m};
    memset(self->c, 0, (size_t)modes->count * PLUNGE_SOURCE_TERMS * sizeof *self->c);
    for (int k = 0; k < modes->count; k++) {
        mode.l = modes->l[k];
        memcpy(mode.Y, modes->Y[k], sizeof mode.Y);
        problem->field->source(&mode, terms_of(self, k), problem->field->context);
    }
}

/* Gamma D = -(w^2 c20 - w c11 + c02), g20 = c20 - M D and g11 = c11 - 2 B D at one point, which
 * adds to the dots with this weight. */
static void add_point(jumps *self, const plunge_kerr_problem *problem, const multipoles *modes,
                      const plunge_kerr_particle *particle, double complex weight) {
    const wave_equation equation = equation_of(problem);
    const coefficients at = coefficients_at_particle(&equation, particle);
    const double w = w_of(particle);
    ask_for_source(self, problem, modes, particle);
    for (int k = 0; k < modes->count; k++) {
        const double complex *c = terms_of(self, k);
        self->D[k] = -(w * w * c[PLUNGE_C20] - w * c[PLUNGE_C11] + c[PLUNGE_C02]);
    }
    l_matrix_solve(&modes->inertia, Gamma_of(&at, w), -w * w, modes->count, self->D,
                   self->workspace);
    for (int k = 0; k < modes->count; k++) {
        const double complex *c = terms_of(self, k);
        self->g20[k] = c[PLUNGE_C20] - at.M * self->D[k] -
                       l_matrix_times(&modes->inertia, self->D, modes->count, k);
        self->g20_dot[k] += weight * self->g20[k];
        self->g11_dot[k] += weight * (c[PLUNGE_C11] - 2 * at.B * self->D[k]);
    }
}

/* Leaves c, D and g20 at the particle `now`. Returns dw/dtau. */
static double differentiate(jumps *self, const plunge_kerr_problem *problem,
                            const multipoles *modes, const worldline_piece *piece) {
    const plunge_kerr_particle *now = &piece->particles[piece->now];
    const double *weights = DIFFERENCES[piece->now];
    const double per_span =
        piece->spacing ? 1 / (12 * piece->spacing * now->proper_rate * now->u_tau) : 0;
    memset(self->g20_dot, 0, modes->count * sizeof *self->g20_dot);
    memset(self->g11_dot, 0, modes->count * sizeof *self->g11_dot);
    double w_dot = 0;
    for (int point = 0; piece->spacing && point < DIFFERENCE_POINTS; point++) {
        w_dot += per_span * weights[point] * w_of(&piece->particles[point]);
        if (point != piece->now)
            add_point(self, problem, modes, &piece->particles[point], per_span * weights[point]);
    }
    add_point(self, problem, modes, now,
              CMPLX(per_span * weights[piece->now], -modes->m * now->u_phi / now->u_tau));
    return w_dot;
}

/* With g10 = c10 + (G - B') D and g01 = c01 + (C' + 2 K) D:
 *
 *   Gamma J = w-dot g20 - g11-dot + 2 w g20-dot - w g10 + g01
 *   k = g20-dot - g10 + (M w - B) J
 *   S = c00 - (V + Lambda - K') D - (K - w G) J */
static void solve_for_jumps(jumps *self, const plunge_kerr_problem *problem,
                            const multipoles *modes, const plunge_kerr_particle *particle,
                            double w_dot) {
    const wave_equation equation = equation_of(problem);
    const coefficients at = coefficients_at_particle(&equation, particle);
    const double a = problem->hole->a, rho = 1 / particle->r, w = w_of(particle);
    const double B_slope = (16 - 2 * a * a - 12 * a * a * rho) * rho;
    const double C_slope = (2 - 6 * rho + 4 * a * a * rho * rho) * rho;
    const double complex K_slope = CMPLX(-modes->s * (1 - 2 * rho), 2 * a * modes->m * rho);
    const int count = modes->count;
    for (int k = 0; k < count; k++) {
        const double complex *c = terms_of(self, k);
        const double complex g10 = c[PLUNGE_C10] + (at.G - B_slope) * self->D[k] +
                                   I * l_matrix_times(&modes->twist, self->D, count, k);
        const double complex g01 = c[PLUNGE_C01] + (C_slope + 2 * at.K) * self->D[k];
        self->J[k] =
            w_dot * self->g20[k] - self->g11_dot[k] + 2 * w * self->g20_dot[k] - w * g10 + g01;
        self->k[k] = self->g20_dot[k] - g10;
    }
    l_matrix_solve(&modes->inertia, Gamma_of(&at, w), -w * w, count, self->J, self->workspace);
    for (int k = 0; k < count; k++) {
        self->k[k] +=
            (at.M * w - at.B) * self->J[k] + w * l_matrix_times(&modes->inertia, self->J, count, k);
        self->S[k] = terms_of(self, k)[PLUNGE_C00] -
                     (at.V + modes->Lambda[k] - K_slope) * self->D[k] -
                     (at.K - w * at.G) * self->J[k] +
                     I * w * l_matrix_times(&modes->twist, self->J, count, k);
    }
}

plunge_status find_jumps(jumps *self, const plunge_kerr_problem *problem, const multipoles *modes,
                         const worldline_piece *piece, plunge_error *error) {
    const plunge_kerr_particle *now = &piece->particles[piece->now];
    if (modes->s != 0)
        solve_for_jumps(self, problem, modes, now, differentiate(self, problem, modes, piece));
    else
        ask_for_source(self, problem, modes, now);
    for (int k = 0; k < modes->count; k++) {
        if (modes->s == 0)
            self->S[k] = terms_of(self, k)[PLUNGE_C00];
        for (int term = PLUNGE_C00 + 1; modes->s == 0 && term < PLUNGE_SOURCE_TERMS; term++)
            if (terms_of(self, k)[term] != 0)
                return PLUNGE_FAIL(error, "a source of spin weight 0 may set only PLUNGE_C00");
        if (!isfinite(creal(self->S[k]) + cimag(self->S[k])))
            return PLUNGE_FAIL(error, "the source of l = %d is not finite", modes->l[k]);
    }
    return PLUNGE_OK;
}
