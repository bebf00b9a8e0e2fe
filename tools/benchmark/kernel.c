/* Runs a deck on one thread with a stopwatch around the batched solver, and sets its rate against
 * that of bare fused multiply-adds, measured between the solves of the same run. */
#include "../../core/numerics/kernels.h"
#include "../../core/run/run.h"

#include <stdio.h>

enum { CHAINS = 12, ROUNDS = 20000, SOLVES_BETWEEN_PEAKS = 200 };

static struct {
    kernels timed;
    const kernels *real;
    long solves;
    double seconds, flops, peak_seconds, peak_flops;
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
    meter.peak_seconds += seconds_now() - start;
    meter.peak_flops += 2.0 * lanes * CHAINS * ROUNDS;
}

/* Counts the inner loops of hessenberg.h and batched.c, and no padded lane. */
static double flops_of_solve(const chain *system) {
    const double p = system->p;
    double reduction = 0, elimination = 0;
    for (int k = 0; k < system->p - 1; k++) {
        reduction += 2 * (p - k) * ((p + 1 - k) + (p + 2) + (p - k));
        elimination += 12 * (k + 3) + 24;
    }
    return 2 * chain_cell_count(system) * (reduction + system->modes * (4 * p * p + elimination));
}

static void timed_solve(const chain *system, double *workspace, const double *b, double *x) {
    const double start = seconds_now();
    meter.real->solve(system, workspace, b, x);
    meter.seconds += seconds_now() - start;
    meter.flops += flops_of_solve(system);
    if (meter.solves++ % SOLVES_BETWEEN_PEAKS == 0)
        measure_peak(meter.real->lanes);
}

/* The linker sends the solver's calls here. */
const kernels *__real_kernels_for(plunge_simd simd);
const kernels *__wrap_kernels_for(plunge_simd simd) {
    if (!(meter.real = __real_kernels_for(simd)))
        return NULL;
    meter.timed = *meter.real;
    meter.timed.solve = timed_solve;
    return &meter.timed;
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
    const double total = seconds_now() - start - meter.peak_seconds;
    const double rate = meter.flops / meter.seconds, peak = meter.peak_flops / meter.peak_seconds;
    printf("%s kernel: %.1f GFLOP/s, %.0f%% of the FMA peak of %.1f; %.0f%% of the time is outside "
           "it\n",
           meter.real->name, rate / 1e9, 100 * rate / peak, peak / 1e9,
           100 * (1 - meter.seconds / total));
    return 0;
}
