/* Numbers to and from text with a decimal point, whatever the host program's locale. */
#ifndef CORE_COMMON_PLAIN_TEXT_H
#define CORE_COMMON_PLAIN_TEXT_H

#include <stdarg.h>
#include <stddef.h>

int plain_vsnprintf(char *text, size_t size, const char *format, va_list arguments);
double plain_strtod(const char *text, char **end);

/* The fewest digits that read back as the value. A refusal prints the user's number so, or one that
 * is just past a limit would look equal to it. */
typedef struct {
    char text[32];
} number_text;

number_text all_digits(double value);

#endif
