/* How both readers know a column. */
#include "table.h"
#include "text.h"

#include <string.h>
#include <strings.h>

bool table_names_column(const plunge_column *column, const char *name) {
    for (word_list list = {.rest = column->names}; text_next_word(&list);) {
        const size_t stem = strcspn(list.word, "*");
        if (strncasecmp(list.word, name, list.word[stem] ? stem : stem + 1) == 0)
            return true;
    }
    return false;
}
