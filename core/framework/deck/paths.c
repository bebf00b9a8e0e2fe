/* Finds the files that a deck names. */
#include "core/common/hash.h"
#include "core/common/text.h"
#include "core/framework/files/files.h"
#include "deck.h"

#include <stdlib.h>

/* A checkpoint holds absolute paths, which break when its project moves. So each tail of the old
 * path, the longest first, is tried from each folder above the checkpoint. NULL if none exists. */
static const char *find_moved_file(const deck *input, const char *old_path) {
    char *checkpoint = realpath(input->path, NULL);
    const char *found = NULL;
    for (const char *end = old_path; checkpoint && end && !found; end = strchr(end + 1, '/'))
        for (int length = (int)strlen(checkpoint) - 1; length >= 0 && !found; length--) {
            const char *path = checkpoint[length] == '/'
                                   ? arena_format(input->memory, "%.*s%s", length, checkpoint, end)
                                   : NULL;
            found = path && file_exists(path) ? path : NULL;
        }
    free(checkpoint);
    return found;
}

/* Looks beside the deck, then in the working folder. NULL without memory. */
static const char *find_file(const deck *input, const char *name, bool *has_moved) {
    const char *slash = strrchr(input->path, '/'), *home = getenv("HOME"), *found = name;
    if (home && strncmp(name, "~/", 2) == 0)
        found = arena_format(input->memory, "%s%s", home, name + 1);
    else if (slash && name[0] != '/')
        found =
            arena_format(input->memory, "%.*s/%s", (int)(slash - input->path), input->path, name);
    if (!found || file_exists(found))
        return found;
    if (file_exists(name))
        return name;
    const char *moved = input->is_saved && name[0] == '/' ? find_moved_file(input, name) : NULL;
    *has_moved |= moved != NULL;
    return moved ? moved : found;
}

/* Keeps the absolute path, so that the run can be resumed from any folder. */
static plunge_status add_file(const deck *input, const char *name, deck_setting *setting,
                              plunge_error *error) {
    const char *found = find_file(input, name, &setting->has_moved);
    size_t size = 0;
    uint64_t contents = 0;
    PLUNGE_TRY(found ? file_check_readable(found, &size, error) : PLUNGE_NO_MEMORY(error));
    PLUNGE_TRY(file_hash(found, &contents, error));
    setting->contents = hash_number(setting->contents, contents);
    char *absolute = realpath(found, NULL);
    const char *path = arena_format(input->memory, "%s", absolute ? absolute : found);
    free(absolute);
    if (!path)
        return PLUNGE_NO_MEMORY(error);
    if (strpbrk(path, "\r\n"))
        return PLUNGE_REFUSE(error, "a deck cannot hold the path %s, which has a line break", path);
    setting->text =
        arena_format(input->memory, "%s%s%s", setting->text, *setting->text ? "\n" : "", path);
    return setting->text ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

plunge_status deck_convert_files(const deck *input, char *typed, deck_setting *setting,
                                 plunge_error *error) {
    setting->text = "";
    setting->contents = HASH_START;
    for (char *rest = typed; rest;) {
        char *name = rest;
        rest = setting->option->type == PLUNGE_FILES ? text_split(name, ",", false) : NULL;
        name = text_unquote(name);
        if (*name)
            PLUNGE_TRY(add_file(input, name, setting, error));
    }
    if (!*setting->text && !setting->option->fallback)
        return PLUNGE_REFUSE(error, "it needs the name of a file");
    return PLUNGE_OK;
}
