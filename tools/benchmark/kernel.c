/* Runs a deck on one thread with a stopwatch around each kernel, and sets their rates against
 * that of bare fused multiply-adds, measured between the solves of the same run. */
#include "core/framework/run/run.h"
#include "core/physics/master/kernels.h"
#include "core/physics/metric/kernels.h"
#include "core/physics/teukolsky/kernels.h"
#include "modules/stress/kernel/pair_sums.h"

#include <stdio.h>

enum { CHAINS = 12, ROUNDS = 20000, SOLVES_BETWEEN_PEAKS = 200 };

typedef struct {
    double seconds, flops;
} stopwatch;

static struct {
    kernels timed;
    const kernels *real;
    kerr_kernels kerr_timed;
    const kerr_kernels *kerr_real;
    metric_kernels metric_timed;
    const metric_kernels *metric_real;
    const char *variant;
    long solves;
    stopwatch solver, pairs, factors, defects, corrections, metric, peak;
} meter;

#define DEFINE_FMA_LOOP(name, width, attributes)                                                   \
    attributes static void name(void) {                                                            \
        typedef double vector __attribute__((vector_size((width) * sizeof(double))));              \
        static volatile double seed = 0.5;                                                         \
        const vector factor = seed + (vector){0};                                                  \
        vector sums[CHAINS];                                                                       \
        for (int k = 0; k < CHAINS; k++)                                                           \
            sums[k] = factor * (double)k;                                                          \
        for (int round = 0; round < ROUNDS; round++)                                               \
            _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) sums[k] =                    \
                sums[k] * factor + factor;                                                         \
        for (int k = 1; k < CHAINS; k++)                                                           \
            sums[0] += sums[k];                                                                    \
        for (int lane = 0; lane < (width); lane++)                                                 \
            seed = sums[0][lane] / CHAINS / 2;                                                     \
    }

DEFINE_FMA_LOOP(fma_2, 2, )
#ifdef __x86_64__
DEFINE_FMA_LOOP(fma_4, 4, __attribute__((target("avx2,fma"))))
DEFINE_FMA_LOOP(fma_8, 8, __attribute__((target("avx512f"))))
#else
#define fma_4 fma_2
#define fma_8 fma_2
#endif

static void measure_peak(int lanes) {
    const double start = seconds_now();
    (lanes == 8 ? fma_8 : lanes == 4 ? fma_4 : fma_2)();
    meter.peak.seconds += seconds_now() - start;
    meter.peak.flops += 2.0 * lanes * CHAINS * ROUNDS;
}

/* Counts the inner loops of hessenberg.h and batched.c, and no padded lane. */
static double flops_of_solve(const chain *system) {
    const double p = system->p;
    double reduction = 0, elimination = 0;
    for (int k = 0; k < system->p - 1; k++) {
        reduction += 2 * (p - k) * ((p + 1 - k) + (p + 2) + (p - k));
        elimination += 12 * (k + 3) + 24;
    }
    if (system->reuses_reduction)
        reduction = 0;
    return 2 * chain_cell_count(system) * (reduction + system->modes * (4 * p * p + elimination));
}

static void timed_solve(const chain *system, double *workspace, const double *b, double *x) {
    const double start = seconds_now();
    meter.real->solve(system, workspace, b, x);
    meter.solver.seconds += seconds_now() - start;
    meter.solver.flops += flops_of_solve(system);
    if (meter.solves++ % SOLVES_BETWEEN_PEAKS == 0)
        measure_peak(meter.real->lanes);
}

/* The linker sends the solver's calls here. */
const kernels *__real_kernels_for(plunge_simd simd);
const kernels *__wrap_kernels_for(plunge_simd simd) {
    if (!(meter.real = __real_kernels_for(simd)))
        return NULL;
    meter.variant = meter.real->name;
    meter.timed = *meter.real;
    meter.timed.solve = timed_solve;
    return &meter.timed;
}

/* Adds the time since `start`, and these flops for each l of each cell. Padded lanes do not count.
 */
static void count_cells(stopwatch *watch, double start, const kerr_stage *stage, double flops) {
    watch->seconds += seconds_now() - start;
    watch->flops += flops * stage->mesh->cells * stage->modes->count;
}

/* The elimination and the entries, and the stiffness that the l share. */
static void timed_factorize(const kerr_stage *stage, double *factors) {
    const double start = seconds_now(), p = stage->mesh->p;
    meter.kerr_real->factorize(stage, factors);
    count_cells(&meter.factors, start, stage,
                p * p * (8 * p / 3 + 10 + 4 * p / stage->modes->count));
    if (meter.solves++ % SOLVES_BETWEEN_PEAKS == 0)
        measure_peak(meter.kerr_real->lanes);
}

/* Two derivatives, and the terms at each node. */
static void timed_defect(const kerr_stage *stage, const double *psi, double *defect) {
    const double start = seconds_now(), p = stage->mesh->p;
    meter.kerr_real->find_defect(stage, psi, defect);
    count_cells(&meter.defects, start, stage, p * (8 * p + 100));
}

static squares timed_correct(const kerr_stage *stage, const double *factors, double *defect,
                             double *psi) {
    const double start = seconds_now(), p = stage->mesh->p;
    const squares sums = meter.kerr_real->correct(stage, factors, defect, psi);
    count_cells(&meter.corrections, start, stage, p * (8 * p + 8));
    return sums;
}

const kerr_kernels *__real_kerr_kernels_for(plunge_simd simd);
const kerr_kernels *__wrap_kerr_kernels_for(plunge_simd simd) {
    if (!(meter.kerr_real = __real_kerr_kernels_for(simd)))
        return NULL;
    meter.variant = meter.kerr_real->name;
    meter.kerr_timed = *meter.kerr_real;
    meter.kerr_timed.factorize = timed_factorize;
    meter.kerr_timed.find_defect = timed_defect;
    meter.kerr_timed.correct = timed_correct;
    return &meter.kerr_timed;
}

/* Counts the products of tiles in the elimination alone, and no padded lane. The time is that of
 * the whole kernel, with its assembly and substitutions. */
static void timed_metric(const metric_stage *stage, const coupling *matrices, int batch,
                         const batch_factors *factors, double *defect) {
    const double start = seconds_now();
    meter.metric_real->solve(stage, matrices, batch, factors, defect);
    meter.metric.seconds += seconds_now() - start;
    const double products = factors->pattern.tiles[tile_count(&factors->pattern)].first_product;
    for (int k = 0; matrices && k < stage->set->count; k++)
        if (stage->set->modes[k].batch == batch)
            meter.metric.flops += 8 * TILE * TILE * TILE * products * stage->mesh->cells;
    if (meter.solves++ % SOLVES_BETWEEN_PEAKS == 0)
        measure_peak(meter.metric_real->lanes);
}

const metric_kernels *__real_metric_kernels_for(plunge_simd simd);
const metric_kernels *__wrap_metric_kernels_for(plunge_simd simd) {
    if (!(meter.metric_real = __real_metric_kernels_for(simd)))
        return NULL;
    meter.variant = meter.metric_real->name;
    meter.metric_timed = *meter.metric_real;
    meter.metric_timed.solve = timed_metric;
    return &meter.metric_timed;
}

/* Counts the loops over pairs alone: six complex products for even modes, and two for odd. */
static void timed_pairs(pair_kernel *real, const pair_table *table, const plunge_stage *stage,
                        void *scratch) {
    const double start = seconds_now();
    real(table, stage, scratch);
    meter.pairs.seconds += seconds_now() - start;
    for (const pair_group *g = table->groups; g < table->groups + table->group_count; g++)
        meter.pairs.flops += (double)(g->count * stage->node_count) * (is_odd(g) ? 20 : 56);
}

#define WRAP_PAIRS(variant)                                                                        \
    pair_kernel __real_pair_sums_##variant;                                                        \
    void __wrap_pair_sums_##variant(const pair_table *table, const plunge_stage *stage,            \
                                    void *scratch) {                                               \
        timed_pairs(__real_pair_sums_##variant, table, stage, scratch);                            \
    }

WRAP_PAIRS(portable)
#ifdef __x86_64__
WRAP_PAIRS(avx2)
WRAP_PAIRS(avx512)
#endif

static void report(const char *name, stopwatch watch, double total) {
    const double rate = watch.flops / watch.seconds, peak = meter.peak.flops / meter.peak.seconds;
    if (watch.flops > 0)
        printf("%s, %s: %.1f GFLOP/s, %.0f%% of the FMA peak of %.1f; %.0f%% of the time\n", name,
               meter.variant, rate / 1e9, 100 * rate / peak, peak / 1e9,
               100 * watch.seconds / total);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: kernel_benchmark FOLDER DECK [section.key=value ...]\n", stderr);
        return PLUNGE_BAD_INPUT;
    }
    const plunge_job job = {sizeof job, argv[2], (const char *const *)argv + 3, argv[1],
                            .threads = 1};
    plunge_error error;
    const double start = seconds_now();
    if (plunge_run(&job, NULL, &error) != PLUNGE_OK) {
        fprintf(stderr, "%s\n", error.message);
        return PLUNGE_FAILED;
    }
    const double total = seconds_now() - start - meter.peak.seconds;
    report("batched solver", meter.solver, total);
    report("sums over pairs", meter.pairs, total);
    report("the metric's elimination", meter.metric, total);
    report("elimination", meter.factors, total);
    report("defects", meter.defects, total);
    report("corrections", meter.corrections, total);
    const stopwatch together = {
        .seconds = meter.factors.seconds + meter.defects.seconds + meter.corrections.seconds,
        .flops = meter.factors.flops + meter.defects.flops + meter.corrections.flops};
    report("those three", together, total);
    return 0;
}
