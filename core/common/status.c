#include <plunge/status.h>

#include "plain_text.h"

#include <stdarg.h>

void plunge_error_set(plunge_error *error, const char *format, ...) {
    if (!error)
        return;
    plunge_error fresh; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    plain_vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

plunge_status plunge_in_context(plunge_status status, plunge_error *error, const char *format,
                                ...) {
    if (status == PLUNGE_OK || !error)
        return status;
    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    plain_vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    plunge_error_set(error, "%s: %s", context, error->message);
    return status;
}

const char *plunge_version(void) {
    return PLUNGE_VERSION;
}
