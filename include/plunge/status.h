/* How the library reports trouble. It never prints, exits or aborts. */
#ifndef PLUNGE_STATUS_H
#define PLUNGE_STATUS_H

#include <plunge/interface.h>

PLUNGE_BEGIN_INTERFACE

/* The values are the command's exit codes. */
typedef enum {
    PLUNGE_OK = 0,
    PLUNGE_FAILED = 1,
    PLUNGE_BAD_INPUT = 2,
    PLUNGE_STOPPED = 3, /* asked to stop; the run can resume */
    /* A binary that a waveform model cannot make. Only a request that asks for it gets this. */
    PLUNGE_OUTSIDE_MODEL = 4
} plunge_status;

/* Holds the cause whenever a call returns anything but PLUNGE_OK. */
typedef struct {
    char message[8192];
} plunge_error;

#define PLUNGE_PRINTF(format_index)                                                                \
    __attribute__((format(printf, format_index, (format_index) + 1)))

void plunge_error_set(plunge_error *error, const char *format, ...) PLUNGE_PRINTF(2);

/* Puts "context: " before the message, unless status is PLUNGE_OK. Returns status. */
plunge_status plunge_in_context(plunge_status status, plunge_error *error, const char *format, ...)
    PLUNGE_PRINTF(3);

/* For `return PLUNGE_FAIL(error, "...", ...)`, and the same for bad input. */
#define PLUNGE_FAIL(error, ...) (plunge_error_set(error, __VA_ARGS__), PLUNGE_FAILED)
#define PLUNGE_REFUSE(error, ...) (plunge_error_set(error, __VA_ARGS__), PLUNGE_BAD_INPUT)
#define PLUNGE_NO_MEMORY(error) PLUNGE_FAIL(error, "out of memory")

/* Passes a failure up to the caller. */
#define PLUNGE_TRY(call)                                                                           \
    do {                                                                                           \
        const plunge_status plunge_tried = (call);                                                 \
        if (plunge_tried != PLUNGE_OK)                                                             \
            return plunge_tried;                                                                   \
    } while (0)

/* The release, such as "1.0.0". */
const char *plunge_version(void);

PLUNGE_END_INTERFACE

#endif
