/* From a file's text to the fields of each line. */
#include "columns.h"
#include "core/common/text.h"

#include <string.h>

static const char *after_comments(const char *text) {
    for (const char *end = NULL;; text = end + 2) {
        text += strspn(text, " \t\n");
        if (strncmp(text, "(*", 2) != 0 || !(end = strstr(text, "*)")))
            return text;
    }
}

/* Mathematica breaks its lines anywhere, even within a number, where it adds a backslash. So its
 * line ends are dropped, and each brace becomes one. */
void unwrap_braces(char *text) {
    const char *in = after_comments(text), *brace = in + strcspn(in, "={\n");
    if (*brace == '=') /* data = {...}; */
        in = after_comments(brace + 1);
    if (*in != '{')
        return;
    const bool is_one_column = !strchr(in + 1, '{');
    bool is_in_row = false;
    char *out = text;
    while (*(in = after_comments(in))) {
        if (*in == '\\' && in[1] == '\n')
            in++;
        else if (*in == '{' || *in == '}') {
            is_in_row = *in == '{';
            *out++ = '\n';
        } else if (*in == ',' ? is_in_row : *in != ';')
            *out++ = (char)(*in == ',' && is_one_column ? '\n' : *in);
        if (*++in == ' ' && is_in_row) /* so that "1 2" is not read as 12 */
            *out++ = *in++;
    }
    *out = '\0';
}

/* A comma is a decimal one only where something else plainly separates the fields. */
static const char *separators_of(char *line, bool *has_decimal_comma) {
    const bool has_semicolon = strchr(line, ';'), has_tab = strchr(text_trim(line), '\t');
    const bool comma_separates = strstr(line, ",\t") || strstr(line, "\t,") || strstr(line, ", ");
    *has_decimal_comma = has_semicolon || (has_tab && !comma_separates);
    if (has_semicolon)
        return ";";
    if (strchr(line, '|'))
        return "|";
    return strchr(line, ',') && !*has_decimal_comma ? "," : " \t";
}

fields split_fields(char *line) {
    bool has_decimal_comma = false;
    const char *separators = separators_of(line, &has_decimal_comma);
    fields row = {.count = 0};
    while (line && row.count < MOST_FIELDS) {
        char *field = line;
        line = text_split(field, separators, false);
        if (*separators == ' ' && !*field)
            continue;
        field = row.all[row.count++] = text_trim(text_unquote(field));
        char *comma = strchr(field, ',');
        if (comma && (has_decimal_comma || *separators == ',') && !strchr(field, '.'))
            *comma = '.';
    }
    return row;
}

int filled_width(const fields *row) {
    int width = row->count;
    while (width > 0 && !*row->all[width - 1])
        width--;
    return width;
}
