#include "plain_text.h"

#include <float.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

/* For this thread alone. Returns the locale to go back to, or 0 if nothing changed. */
static locale_t enter_c_locale(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

static void leave_c_locale(locale_t before) {
    if (before)
        freelocale(uselocale(before));
}

int plain_vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    locale_t before = enter_c_locale();
    const int length = vsnprintf(text, size, format, arguments);
    leave_c_locale(before);
    return length;
}

double plain_strtod(const char *text, char **end) {
    locale_t before = enter_c_locale();
    const double value = strtod(text, end);
    leave_c_locale(before);
    return value;
}

static void plain_snprintf(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    plain_vsnprintf(text, size, format, arguments);
    va_end(arguments);
}

number_text all_digits(double value) {
    number_text printed;
    for (int digits = FLT_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        plain_snprintf(printed.text, sizeof printed.text, "%.*g", digits, value);
        if (plain_strtod(printed.text, NULL) == value)
            break;
    }
    return printed;
}
