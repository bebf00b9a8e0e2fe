/* Numbers and lists of modes. */
#include <plunge/text.h>

#include "plain_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Reads one decimal number and the spaces around it. NULL if there is none. Mathematica writes
 * 1.5e-4 as 1.5`16.*^-4, with the precision after the backtick. */
static const char *scan_decimal(const char *text, double *value) {
    char plain[400];
    size_t length = 0;
    for (text += strspn(text, " \t"); *text && length + 1 < sizeof plain;) {
        const size_t power = strncmp(text, "*^", 2) == 0     ? 2
                             : strncmp(text, "*10^", 4) == 0 ? 4
                                                             : 0;
        if (*text == '`') {
            text += strspn(text, "`");
            text += strspn(text, "0123456789.");
            if (*text && !strchr("* \t/", *text))
                return NULL;
        } else if (power || strchr("dD", *text)) {
            plain[length++] = 'e';
            text += power ? power : 1;
        } else if (strchr("0123456789+-.eE", *text)) {
            plain[length++] = *text++;
        } else {
            break;
        }
    }
    plain[length] = '\0';
    char *end = NULL;
    *value = plain_strtod(plain, &end);
    return length == 0 || *end ? NULL : text + strspn(text, " \t");
}

static bool uses_only(const char *text, const char *extra) {
    for (; *text; text++)
        if (!strchr("0123456789+-.eEdD ", *text) && !strchr(extra, *text))
            return false;
    return true;
}

static const char *likely_cause(const char *text) {
    if (!strpbrk(text, DIGITS))
        return "";
    if (strchr(text, ',') && uses_only(text, ","))
        return ": write one number, with a decimal point in place of a decimal comma and no "
               "thousands separator";
    if (strpbrk(text, "oO") && uses_only(text, "oO"))
        return ": it has the letter O in place of a zero";
    if (strpbrk(text, "lI") && uses_only(text, "lI"))
        return ": it has a letter in place of the digit 1";
    return ": write one number, such as 0.2, 2e-1 or 1/5, with no unit";
}

plunge_status plunge_parse_real(const char *text, double *value, plunge_error *error) {
    double denominator = 1;
    const char *rest = scan_decimal(text, value);
    if (rest && *rest == '/')
        rest = scan_decimal(rest + 1, &denominator);
    if (!rest || *rest)
        return PLUNGE_REFUSE(error, "'%.80s' is not a number%s", text, likely_cause(text));
    if (denominator == 0)
        return PLUNGE_REFUSE(error, "'%.80s' divides by zero", text);
    *value /= denominator;
    if (!isfinite(*value))
        return PLUNGE_REFUSE(error, "'%.80s' is too large a number", text);
    return PLUNGE_OK;
}

static const char *scan_index(const char *text, int *index) {
    const size_t sign = *text == '-' || *text == '+', digits = strspn(text + sign, DIGITS);
    *index = digits <= 4 ? (int)strtol(text, NULL, 10) : 0;
    return digits == 0 || digits > 4 ? NULL : text + sign + digits;
}

/* NULL if no mode begins here. */
static const char *scan_mode(const char *text, plunge_lm *mode) {
    const bool in_brackets = *text == '(';
    text = scan_index(in_brackets ? text + 1 + strspn(text + 1, " ") : text, &mode->l);
    mode->m = PLUNGE_EVERY_M;
    if (text && *text == ',')
        text = scan_index(text + 1 + strspn(text + 1, " "), &mode->m);
    if (text && in_brackets) {
        text += strspn(text, " ");
        return *text == ')' ? text + 1 : NULL;
    }
    /* "2,2, 3,3" is clear, but "2,2,3,3" and "2.2" are not. */
    return text && (strchr(" \t;", *text) || strncmp(text, ", ", 2) == 0) ? text : NULL;
}

plunge_status plunge_parse_modes(const char *text, plunge_lm modes[PLUNGE_MAX_MODES], size_t *count,
                                 plunge_error *error) {
    *count = 0;
    for (const char *rest = text; *(rest += strspn(rest, " \t,;"));) {
        plunge_lm mode;
        if (!(rest = scan_mode(rest, &mode)))
            return PLUNGE_REFUSE(error,
                                 "'%.80s' is not a clear list of modes: write whole numbers l,m "
                                 "with spaces between the modes, as in 2,2 3,3",
                                 text);
        if (mode.l < 0 || (mode.m != PLUNGE_EVERY_M && abs(mode.m) > mode.l))
            return PLUNGE_REFUSE(error, "there is no mode (%d,%d): |m| may not exceed l", mode.l,
                                 mode.m == PLUNGE_EVERY_M ? 0 : mode.m);
        if (*count == PLUNGE_MAX_MODES)
            return PLUNGE_REFUSE(error, "more modes than the limit of %d", PLUNGE_MAX_MODES);
        modes[(*count)++] = mode;
    }
    return PLUNGE_OK;
}
