/* The second half of the batched solver, with one m in each lane. A sweep towards the particle
 * writes each cell's outgoing flux as a linear function of R(-1); the junction's equation then
 * fixes R there, and a sweep back fills the cells.
 *
 * With s = identity/step - i m phi_rate, and in the basis of hessenberg.h, a cell obeys
 *   (H - s) y + b/step + g R(-1) - lift F = 0. */
#include "batched.h"

#include "hessenberg.h"

/* A linear function of a cell's R(-1). */
typedef struct {
    complex_lanes constant, slope;
} linear;

/* What the inward sweep leaves for the way back, for each cell. The eliminated unknowns are
 * z[k] = -(constant + slope R(-1)), and y[k] = z[k] - multiplier y[k-1]. */
typedef struct {
    linear z;
    complex_lanes multiplier;
} elimination;

typedef struct {
    lanes *groups;
    elimination *eliminations; /* p for each cell */
    linear *rises;             /* R(+1) - R(-1), for each cell */
    double *scale, *unscale;
} workspace_parts;

INLINE size_t group_count(const chain *system) {
    return (chain_cell_count(system) + LANES - 1) / LANES;
}

size_t FOR_VARIANT(batched_workspace_size)(const chain *system) {
    const size_t cell_bytes = system->p * sizeof(elimination) + sizeof(linear);
    return group_count(system) * group_size(system->p) * LANES +
           chain_cell_count(system) * cell_bytes / sizeof(double) + 2 * (size_t)system->p;
}

INLINE workspace_parts parts_of(const chain *system, double *workspace) {
    workspace_parts parts = {.groups = (lanes *)workspace};
    parts.eliminations =
        (elimination *)(parts.groups + group_count(system) * group_size(system->p));
    parts.rises = (linear *)(parts.eliminations + chain_junction(system));
    parts.scale = (double *)(parts.rises + chain_cell_count(system));
    parts.unscale = parts.scale + system->p;
    return parts;
}

void FOR_VARIANT(batched_prepare)(const chain *system, double *workspace) {
    const workspace_parts parts = parts_of(system, workspace);
    const int p = system->p;
    for (int i = 0; i < p; i++) {
        parts.scale[i] = sqrt(system->integral[(p - 1) * p + i]);
        parts.unscale[i] = 1 / parts.scale[i];
    }
}

/* A cell's share of its group: entry k of the group is at [k * LANES]. */
INLINE const double *matrix_of(const workspace_parts *parts, int p, int cell) {
    return (const double *)(parts->groups + cell / LANES * group_size(p)) + cell % LANES;
}

/* One row during elimination: its entry in the column at hand, and its two right-hand sides. */
typedef struct {
    complex_lanes entry;
    linear known;
} row;

/* A cell's bordered matrix, and its b in the same basis. */
typedef struct {
    size_t p;
    const double *matrix;
    const complex_lanes *b;
} cell_system;

INLINE double entry_of(cell_system cell, size_t i, size_t column) {
    return cell.matrix[(column * (cell.p + BORDER) + i) * LANES];
}

/* Row i in the last column, with b and g. */
INLINE row first_row(cell_system cell, size_t i) {
    return (row){.entry = real_lanes(entry_of(cell, i, cell.p)),
                 .known = {.constant = i < BORDER ? real_lanes(0) : cell.b[i - BORDER],
                           .slope = real_lanes(entry_of(cell, i, cell.p + 1))}};
}

/* That row after the first elimination, which costs half as much since its entry is real. */
INLINE row second_row(cell_system cell, size_t i, const elimination *step) {
    const double entry = entry_of(cell, i, cell.p);
    const linear known = first_row(cell, i).known;
    return (row){
        .entry = minus(real_lanes(entry_of(cell, i, cell.p - 1)), scaled(entry, step->multiplier)),
        .known = {.constant = minus(known.constant, scaled(entry, step->z.constant)),
                  .slope = minus(known.slope, scaled(entry, step->z.slope))}};
}

INLINE void eliminate_from(row *target, const elimination *step, double next_entry) {
    const complex_lanes entry = target->entry;
    target->entry = minus_product(real_lanes(next_entry), step->multiplier, entry);
    target->known.constant = minus_product(target->known.constant, step->z.constant, entry);
    target->known.slope = minus_product(target->known.slope, step->z.slope, entry);
}

/* Clears the subdiagonal by column operations, from the last column to the second. That leaves one
 * unknown, in the first row and the border's two. A row stays in registers until it is done. */
INLINE void eliminate(cell_system cell, complex_lanes s, row left[restrict BORDER + 1],
                      elimination *restrict steps) {
    const int p = (int)cell.p;
    const elimination *last = steps + p - 1;
#pragma GCC unroll 10
    for (int i = p - 1; i >= 0; i--) {
        row own = i == p - 1 ? first_row(cell, BORDER + i) : second_row(cell, BORDER + i, last);
#pragma GCC unroll 1
        for (int k = p - 2; k > i; k--)
            eliminate_from(&own, steps + k, entry_of(cell, BORDER + i, k));
        if (i == 0) {
            left[BORDER] = own;
            break;
        }
        const complex_lanes inverse = reciprocal(minus(own.entry, s));
        steps[i] = (elimination){.z = {.constant = times(own.known.constant, inverse),
                                       .slope = times(own.known.slope, inverse)},
                                 .multiplier = scaled(entry_of(cell, BORDER + i, i), inverse)};
    }
    row rise = second_row(cell, ROW_RISE, last), flux = second_row(cell, ROW_FLUX, last);
    for (int k = p - 2; k > 0; k--) {
        eliminate_from(&rise, steps + k, entry_of(cell, ROW_RISE, k));
        eliminate_from(&flux, steps + k, entry_of(cell, ROW_FLUX, k));
    }
    left[ROW_RISE] = rise;
    left[ROW_FLUX] = flux;
}

INLINE linear linear_minus_product(linear a, linear b, complex_lanes factor) {
    return (linear){.constant = minus_product(a.constant, b.constant, factor),
                    .slope = minus_product(a.slope, b.slope, factor)};
}

/* Takes the flux from outside as a function of R(+1), and returns the cell's own. */
INLINE linear sweep_cell_in(const workspace_parts *parts, int p, int cell, complex_lanes s,
                            double per_step, const complex_lanes *b, linear incoming) {
    const double *matrix = matrix_of(parts, p, cell);
    complex_lanes weighted[PLUNGE_MAX_NODES], rotated[PLUNGE_MAX_NODES];
    for (int i = 0; i < p; i++)
        weighted[i] = scaled(per_step * parts->scale[i], b[i]);
    multiply(p, matrix + basis_offset(p) * LANES, (size_t)p * LANES, LANES, weighted, rotated);

    row rows[BORDER + 1] = {0};
    elimination *steps = parts->eliminations + (size_t)cell * p;
    eliminate((cell_system){.p = p, .matrix = matrix, .b = rotated}, s, rows, steps);

    /* F = constant + slope (R(-1) + rise) enters the first row alone. */
    const double lift = matrix[(size_t)BORDER * LANES];
    const complex_lanes feedback = scaled(lift, incoming.slope);
    const row *rise = rows + ROW_RISE, *flux = rows + ROW_FLUX, *first = rows + BORDER;
    linear known = linear_minus_product(first->known, rise->known, feedback);
    known.constant = minus(known.constant, scaled(lift, incoming.constant));
    known.slope = minus(known.slope, feedback);
    const complex_lanes inverse =
        reciprocal(minus_product(minus(first->entry, s), feedback, rise->entry));
    steps[0].z =
        (linear){.constant = times(known.constant, inverse), .slope = times(known.slope, inverse)};

    parts->rises[cell] = linear_minus_product(rise->known, steps[0].z, rise->entry);
    return linear_minus_product(flux->known, steps[0].z, flux->entry);
}

/* Fills the cell's Q from R(-1), and returns R(+1). */
INLINE complex_lanes sweep_cell_out(const workspace_parts *parts, int p, int cell, complex_lanes R,
                                    complex_lanes *Q) {
    const elimination *steps = parts->eliminations + (size_t)cell * p;
    complex_lanes negated[PLUNGE_MAX_NODES];
    negated[0] = plus_product(steps[0].z.constant, steps[0].z.slope, R);
    for (int k = 1; k < p; k++)
        negated[k] = minus_product(plus_product(steps[k].z.constant, steps[k].z.slope, R),
                                   steps[k].multiplier, negated[k - 1]);
    multiply(p, matrix_of(parts, p, cell) + basis_offset(p) * LANES, LANES, (size_t)p * LANES,
             negated, Q);
    for (int i = 0; i < p; i++)
        Q[i] = scaled(-parts->unscale[i], Q[i]);
    return plus_product(plus(R, parts->rises[cell].constant), parts->rises[cell].slope, R);
}

INLINE void solve_block(const chain *system, const workspace_parts *parts, int p, lanes m,
                        const complex_lanes *b, complex_lanes *x) {
    const double per_step = 1 / system->step;
    const complex_lanes s = {all_lanes(system->identity * per_step), -system->phi_rate * m};
    const int junction = chain_junction(system);
    linear balance = {scaled(per_step, b[junction]), s};
    for (int side = 0; side < SIDES; side++) {
        const int first = chain_first_cell(system, side);
        linear flux = {0};
        for (int cell = first + system->cells[side] - 1; cell >= first; cell--)
            flux = sweep_cell_in(parts, p, cell, s, per_step, b + (size_t)cell * p, flux);
        balance.constant = minus(balance.constant, flux.constant);
        balance.slope = plus(balance.slope, flux.slope);
    }
    x[junction] = times(balance.constant, reciprocal(balance.slope));
    for (int side = 0; side < SIDES; side++) {
        const int first = chain_first_cell(system, side);
        complex_lanes R = x[junction];
        for (int cell = first; cell < first + system->cells[side]; cell++)
            R = sweep_cell_out(parts, p, cell, R, x + (size_t)cell * p);
    }
}

INLINE void solve(const chain *system, double *workspace, int p, const double *b, double *x) {
    const workspace_parts parts = parts_of(system, workspace);
    for (size_t group = 0; group < group_count(system) && !system->reuses_reduction; group++) {
        lanes *matrix = parts.groups + group * group_size(p);
        assemble_group(system, p, (int)group * LANES, parts.scale, parts.unscale, matrix);
        reduce_group(p, matrix);
    }
    const size_t unknowns = chain_junction(system) + 1;
    for (int block = 0; block < system->blocks; block++)
        solve_block(system, &parts, p, ((const lanes *)system->m)[block],
                    (const complex_lanes *)b + block * unknowns,
                    (complex_lanes *)x + block * unknowns);
}

void FOR_VARIANT(batched_solve)(const chain *system, double *workspace, const double *b,
                                double *x) {
    switch (system->p) { /* the usual sizes are compiled apart, so that their loops unroll */
#define CASE(fixed)                                                                                \
    case fixed:                                                                                    \
        solve(system, workspace, fixed, b, x);                                                     \
        break
        CASE(7);
        CASE(8);
        CASE(9);
        CASE(10);
#undef CASE
    default:
        solve(system, workspace, system->p, b, x);
    }
}
