/* The names of variables, and terms: families of variables whose names share a suffix. */
#include "core/common/plain_text.h"
#include "results.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

static plunge_name format_name(const char *format, va_list arguments) {
    plunge_name name;
    plain_vsnprintf(name.text, sizeof name.text, format, arguments);
    return name;
}

plunge_name plunge_format_name(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const plunge_name name = format_name(format, arguments);
    va_end(arguments);
    return name;
}

plunge_name plunge_term_variable(const plunge_term *term, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const plunge_name name = format_name(format, arguments);
    va_end(arguments);
    return term->is_first ? name : plunge_format_name("%s_%s", name.text, term->name);
}

bool plunge_results_term(const plunge_results *results, size_t index, plunge_term *term) {
    static const char PREFIX[] = "term_coupling_";
    results = results_watched(results, AS_TERM, NULL, index);
    const plunge_variable *coupling = NULL;
    for (size_t k = 0, found = 0; (coupling = plunge_results_at(results, k)); k++) {
        if (strncmp(coupling->name, PREFIX, strlen(PREFIX)) != 0)
            continue;
        const char *name = coupling->name + strlen(PREFIX);
        const plunge_variable *order =
            plunge_results_find(results, plunge_format_name("term_order_%s", name).text);
        if (order && found++ == index) {
            *term = (plunge_term){.name = name,
                                  .order = (int)order->values[0],
                                  .coupling = coupling->values[0],
                                  .is_first = index == 0};
            return true;
        }
    }
    return false;
}

bool plunge_results_term_name(const plunge_results *results, size_t index, plunge_term *term) {
    if (!plunge_results_term(results_watched(results, AS_TERM_NAME, NULL, index), index, term))
        return false;
    *term = (plunge_term){.name = term->name, .coupling = NAN, .is_first = term->is_first};
    return true;
}
