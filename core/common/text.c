#include "text.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

static bool convert(const char *encoding, const char *bytes, size_t size, char *text,
                    size_t *length) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) /* NOLINT(performance-no-int-to-ptr): iconv's own sentinel */
        return false;
    char *in = (char *)bytes, *out = text;
    size_t room = 3 * size;
    const bool converted = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *length = out - text;
    return converted;
}

static const char *wide_encoding(const unsigned char *bytes, size_t size) {
    if (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

static void make_plain(char *text) {
    static const char *const PLAIN[][2] = {
        {"\r\n", "\n"},  {"\r", "\n"},    {"\ufeff", ""},   {"\u200b", ""},   {"\x1a", ""},
        {"\f", " "},     {"\u00a0", " "}, {"\u2009", " "},  {"\u202f", " "},  {"\u2212", "-"},
        {"\u2018", "'"}, {"\u2019", "'"}, {"\u201c", "\""}, {"\u201d", "\""}, {NULL, NULL}};
    char *out = text;
    while (*text) {
        int k = 0;
        const bool is_ordinary = *text >= ' ' && *text <= '~';
        while (!is_ordinary && PLAIN[k][0] && strncmp(text, PLAIN[k][0], strlen(PLAIN[k][0])) != 0)
            k++;
        if (is_ordinary || !PLAIN[k][0]) {
            *out++ = *text++;
            continue;
        }
        text += strlen(PLAIN[k][0]);
        if (PLAIN[k][1][0])
            *out++ = PLAIN[k][1][0];
    }
    *out = '\0';
}

plunge_status text_decode(arena *memory, const char *bytes, size_t size, char **text,
                          plunge_error *error) {
    if (!(*text = arena_alloc(memory, 3 * size + 1, 1)))
        return PLUNGE_NO_MEMORY(error);
    const char *wide = wide_encoding((const unsigned char *)bytes, size);
    size_t length = 0;
    const bool converted = wide ? convert(wide, bytes, size, *text, &length)
                                : convert("UTF-8", bytes, size, *text, &length) ||
                                      convert("WINDOWS-1252", bytes, size, *text, &length) ||
                                      convert("ISO-8859-1", bytes, size, *text, &length);
    (*text)[length] = '\0';
    if (!converted || strlen(*text) != length)
        return PLUNGE_REFUSE(error, "this is not text in UTF-8, UTF-16 or Latin-1");
    make_plain(*text);
    return PLUNGE_OK;
}

bool text_is_netcdf(const char *bytes, size_t size) {
    return size >= 4 && ((memcmp(bytes, "CDF", 3) == 0 && bytes[3] >= 1 && bytes[3] <= 5) ||
                         memcmp(bytes, "\211HDF", 4) == 0);
}

static bool is_space(char c) {
    return c == ' ' || c == '\t';
}

char *text_trim(char *text) {
    text += strspn(text, " \t");
    for (size_t length = strlen(text); length && is_space(text[length - 1]);)
        text[--length] = '\0';
    return text;
}

char *text_lower(char *text) {
    for (char *c = text; *c; c++)
        if (*c >= 'A' && *c <= 'Z')
            *c += 'a' - 'A';
    return text;
}

/* NULL if there is no opening quote, or it is never closed. */
static char *closing_quote(char *text) {
    if (*text != '"' && *text != '\'')
        return NULL;
    char *end = strchr(text + 1, *text);
    while (end && end[1] == *text)
        end = strchr(end + 2, *text);
    return end;
}

char *text_unquote(char *text) {
    text = text_trim(text);
    const char *end = closing_quote(text), quote = *text;
    if (!end || end[1] != '\0')
        return text;
    char *out = text;
    for (const char *in = text + 1; in < end; in += *in == quote ? 2 : 1)
        *out++ = *in;
    *out = '\0';
    return text;
}

char *text_split(char *text, const char *marks, bool after_space) {
    for (char *c = text; *c; c++) {
        const bool follows_space = c == text || is_space(c[-1]);
        char *end = follows_space || strchr("=:,;", c[-1]) ? closing_quote(c) : NULL;
        if (end) {
            c = end;
        } else if (strchr(marks, *c) && (follows_space || !after_space || strchr("\"']", c[-1]))) {
            *c = '\0';
            return c + 1;
        }
    }
    return NULL;
}

char *text_quote(arena *memory, const char *text) {
    char *quoted = arena_alloc(memory, 2 * strlen(text) + 3, 1), *out = quoted;
    if (!quoted)
        return NULL;
    for (*out++ = '"'; *text; *out++ = *text++)
        if (*text == '"')
            *out++ = '"';
    *out = '"';
    return quoted;
}

bool text_next_word(word_list *list) {
    const char *start = list->rest ? list->rest + strspn(list->rest, " \t,") : "";
    const size_t length = strcspn(start, " \t,");
    snprintf(list->word, sizeof list->word, "%.*s", (int)length, start);
    list->rest = start + length;
    return length > 0;
}

bool text_has_word(const char *words, const char *word) {
    for (word_list list = {.rest = words}; text_next_word(&list);)
        if (strcmp(list.word, word) == 0)
            return true;
    return false;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Levenshtein's distance, with a swap of neighbours counted once. */
enum { LONGEST_WORD = 64 };
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            d[i][j] = i == 0 || j == 0 ? i + j
                                       : smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                                                 d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[a_length][b_length];
}

void text_suggest(suggestion *nearest, const char *candidate) {
    const int length = (int)strnlen(nearest->word, LONGEST_WORD);
    const int distance =
        edit_distance(nearest->word, length, candidate, (int)strnlen(candidate, LONGEST_WORD));
    const bool is_near = distance <= 1 + length / 3 ||
                         (length >= 3 && strstr(candidate, nearest->word)) ||
                         (strlen(candidate) >= 3 && strstr(nearest->word, candidate));
    if (is_near && (!nearest->best[0] || distance < nearest->distance)) {
        snprintf(nearest->best, sizeof nearest->best, "%s", candidate);
        nearest->distance = distance;
    }
}
