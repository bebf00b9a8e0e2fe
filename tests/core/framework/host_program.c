/* A program that runs a deck through the library: host_program DECK FOLDER [OVERRIDE...] */
#include <plunge/job.h>

#include <stdio.h>

int main(int argc, char **argv) {
    if (argc < 3)
        return PLUNGE_BAD_INPUT;
    const plunge_job job = {.size = sizeof job,
                            .deck = argv[1],
                            .folder = argv[2],
                            .overrides = (const char *const *)argv + 3};
    plunge_error error;
    const plunge_status status = plunge_run(&job, NULL, &error);
    if (status != PLUNGE_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
