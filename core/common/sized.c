#include "sized.h"

#include <string.h>

/* Far more than any struct will reach, so a larger size was never set. */
enum { LARGEST_SIZE = 4096 };

plunge_status sized_copy(sized_type type, const void *given, void *own, plunge_error *error) {
    const size_t given_size = *(const size_t *)given;
    if (given_size < type.first_size || given_size > LARGEST_SIZE)
        return PLUNGE_REFUSE(error, "set the size of a %s to sizeof(%s)", type.name, type.name);
    for (size_t k = type.size; k < given_size; k++)
        if (((const char *)given)[k])
            return PLUNGE_REFUSE(error,
                                 "this %s sets a member that plunge %s does not know; upgrade "
                                 "plunge",
                                 type.name, plunge_version());
    memset(own, 0, type.size);
    memcpy(own, given, given_size < type.size ? given_size : type.size);
    *(size_t *)own = type.size;
    return PLUNGE_OK;
}
