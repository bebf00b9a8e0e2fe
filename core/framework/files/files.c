#include "files.h"

#include "core/common/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static plunge_status unreadable(const char *path, int cause, plunge_error *error) {
    return PLUNGE_REFUSE(error, "cannot read %s: %s", path, strerror(cause));
}

plunge_status file_check_readable(const char *path, size_t *size, plunge_error *error) {
    struct stat about;
    if (stat(path, &about) != 0 || access(path, R_OK) != 0)
        return unreadable(path, errno, error);
    if (!S_ISREG(about.st_mode))
        return PLUNGE_REFUSE(error, "cannot read %s: it is %s", path,
                             S_ISDIR(about.st_mode) ? "a folder" : "not a regular file");
    *size = about.st_size;
    return PLUNGE_OK;
}

plunge_status file_read(arena *memory, const char *path, size_t limit, char **bytes, size_t *size,
                        plunge_error *error) {
    struct stat about;
    if (stat(path, &about) != 0)
        return unreadable(path, errno, error);
    const size_t room = S_ISREG(about.st_mode) ? (size_t)about.st_size : limit;
    *size = room;
    if (room <= limit) {
        if (!(*bytes = arena_alloc(memory, room + 2, 1)))
            return PLUNGE_NO_MEMORY(error);
        FILE *file = fopen(path, "rb");
        if (!file)
            return unreadable(path, errno, error);
        *size = fread(*bytes, 1, room + 1, file);
        const int cause = ferror(file) ? errno : 0;
        fclose(file);
        if (cause)
            return unreadable(path, cause, error);
    }
    if (*size > limit)
        return PLUNGE_REFUSE(error, "%s is larger than the limit of %zu MiB", path, limit >> 20);
    return PLUNGE_OK;
}

plunge_status file_hash(const char *path, uint64_t *hash, plunge_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return unreadable(path, errno, error);
    char block[1 << 14];
    *hash = HASH_START;
    for (size_t size = sizeof block; size == sizeof block;) {
        size = fread(block, 1, sizeof block, file);
        *hash = hash_bytes(*hash, block, size);
    }
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    return cause ? unreadable(path, cause, error) : PLUNGE_OK;
}

bool file_exists(const char *path) {
    struct stat about;
    return lstat(path, &about) == 0;
}

char *file_draft_name(arena *memory, const char *path) {
    return arena_format(memory, "%s.draft", path);
}

static plunge_status abandon(const char *draft, const char *path, int cause, plunge_error *error) {
    unlink(draft);
    return PLUNGE_FAIL(error, "cannot write %s: %s; what was saved before is intact", path,
                       strerror(cause));
}

static int write_all(int file, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(file, bytes, size);
        if (written < 0 && errno != EINTR)
            return errno;
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? written : 0;
    }
    return 0;
}

static int write_zeros(int file, size_t size) {
    static const char ZEROS[1 << 16];
    int cause = 0;
    for (size_t done = 0; !cause && done < size; done += sizeof ZEROS)
        cause = write_all(file, ZEROS, sizeof ZEROS);
    return cause;
}

plunge_status file_write_draft(const char *draft, const char *path, const void *bytes, size_t size,
                               plunge_error *error) {
    const int file = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return abandon(draft, path, errno, error);
    int cause = bytes ? write_all(file, bytes, size) : write_zeros(file, size);
    if (!cause && bytes && fsync(file) != 0)
        cause = errno;
    if (close(file) != 0 && !cause)
        cause = errno;
    return cause ? abandon(draft, path, cause, error) : PLUNGE_OK;
}

static int sync_path(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const int cause = file >= 0 && fsync(file) == 0 ? 0 : errno;
    if (file >= 0)
        close(file);
    return cause;
}

plunge_status file_commit(const char *draft, const char *path, plunge_error *error) {
    const int cause = sync_path(draft);
    if (cause || rename(draft, path) != 0)
        return abandon(draft, path, cause ? cause : errno, error);
    char *copy = strdup(path);
    if (copy)
        sync_path(dirname(copy)); /* some file systems cannot sync a folder */
    free(copy);
    return PLUNGE_OK;
}

plunge_status file_set_aside(arena *memory, const char *path, const char *label,
                             const char **new_path, plunge_error *error) {
    const int stem = (int)(strlen(path) - strlen(".nc"));
    int number = 1;
    do
        *new_path = arena_format(memory, "%.*s.%s-%d.nc", stem, path, label, number++);
    while (*new_path && file_exists(*new_path));
    if (!*new_path)
        return PLUNGE_NO_MEMORY(error);
    if (rename(path, *new_path) != 0)
        return PLUNGE_FAIL(error, "cannot move %s aside: %s", path, strerror(errno));
    return PLUNGE_OK;
}
