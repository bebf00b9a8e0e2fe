/* Text as editors save it, and the small tools that take it apart. Letter case is ASCII's. */
#ifndef CORE_COMMON_TEXT_H
#define CORE_COMMON_TEXT_H

#include "arena.h"

/* From UTF-8, UTF-16 or Latin-1 to UTF-8, with lines ended by \n, and with the spaces, quotes and
 * minus signs of word processors made plain. The bytes must be followed by a NUL. */
plunge_status text_decode(arena *memory, const char *bytes, size_t size, char **text,
                          plunge_error *error);

/* Whether the bytes begin as a NetCDF file does. */
bool text_is_netcdf(const char *bytes, size_t size);

/* These work in place. */
char *text_trim(char *text);
char *text_lower(char *text);
char *text_unquote(char *text); /* a doubled quote inside stands for one */

/* Cuts the text at the first `marks` character outside quotes, and returns what follows, or NULL.
 * A quote opens only where a value can begin. With `after_space`, a mark counts only there. */
char *text_split(char *text, const char *marks, bool after_space);

/* The inverse of text_unquote. */
char *text_quote(arena *memory, const char *text);

/* Steps through the words between spaces or commas. False after the last. */
typedef struct {
    const char *rest;
    char word[128];
} word_list;
bool text_next_word(word_list *list);
bool text_has_word(const char *words, const char *word);

/* For "did you mean": offer each candidate in turn, and it keeps the nearest to the word. */
typedef struct {
    const char *word;
    char best[128]; /* empty if none is near */
    int distance;
} suggestion;
void text_suggest(suggestion *nearest, const char *candidate);

#endif
