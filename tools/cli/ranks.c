/* MPI lives here, in the command, so that neither the library nor its users need it. */
#include "cli.h"

#include <stdlib.h>

/* The variable in which a launcher such as mpirun says how many ranks it started; NULL without one.
 * mpirun comes first, since it may itself run in a step of Slurm's. */
static const char *launcher_variable(void) {
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof SIZES / sizeof *SIZES; k++)
        if (getenv(SIZES[k]))
            return SIZES[k];
    return NULL;
}

/* With one rank MPI is not started at all, since that takes a good part of a second and can fail.
 */
static long launched_ranks(void) {
    const char *size = launcher_variable() ? getenv(launcher_variable()) : NULL;
    return size ? strtol(size, NULL, 10) : 1;
}

#ifdef PLUNGE_HAS_MPI
#include <limits.h>
#include <mpi.h>
#include <stdio.h>

/* Ends every rank if memory ran out, since the others would wait for this one for ever. */
static void *or_abort(void *memory) {
    if (!memory) {
        fputs("plunge: out of memory while the ranks exchange their results\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, PLUNGE_FAILED);
        exit(PLUNGE_FAILED);
    }
    return memory;
}

static void *gather(const void *bytes, size_t size, size_t *total_size) {
    int count = 0, own = size < INT_MAX ? (int)size : INT_MAX;
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    int *sizes = or_abort(calloc(2 * (size_t)count, sizeof *sizes)), *offsets = sizes + count;
    MPI_Allgather(&own, 1, MPI_INT, sizes, 1, MPI_INT, MPI_COMM_WORLD);
    *total_size = 0;
    for (int rank = 0; rank < count; rank++) {
        offsets[rank] = (int)*total_size;
        *total_size += sizes[rank];
    }
    void *all = or_abort(*total_size < INT_MAX ? malloc(*total_size + 1) : NULL);
    MPI_Allgatherv(bytes, own, MPI_BYTE, all, sizes, offsets, MPI_BYTE, MPI_COMM_WORLD);
    free(sizes);
    return all;
}

plunge_status start_ranks(plunge_ranks *ranks, plunge_error *error) {
    *ranks = (plunge_ranks){.rank = 0, .count = 1, .gather = gather};
    if (launched_ranks() <= 1)
        return PLUNGE_OK;
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS ||
        provided < MPI_THREAD_FUNNELED)
        return PLUNGE_FAIL(error, "MPI did not start, or does not allow threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks->count);
    if (ranks->count != launched_ranks())
        return PLUNGE_REFUSE(
            error,
            "%s says that %ld processes were started as one job, but MPI joined "
            "only %d, so they would be separate runs in one folder. Use the mpirun "
            "of the MPI that plunge was built with, or srun --mpi=pmix. For a "
            "single process, unset that variable",
            launcher_variable(), launched_ranks(), ranks->count);
    return PLUNGE_OK;
}

void stop_ranks(void) {
    int has_started = 0;
    MPI_Initialized(&has_started);
    if (has_started)
        MPI_Finalize();
}
#else
plunge_status start_ranks(plunge_ranks *ranks, plunge_error *error) {
    *ranks = (plunge_ranks){.rank = 0, .count = 1};
    if (launched_ranks() > 1)
        return PLUNGE_REFUSE(error, "this plunge was built without MPI; install MPI and build "
                                    "again, or start one process");
    return PLUNGE_OK;
}

void stop_ranks(void) {
}
#endif
