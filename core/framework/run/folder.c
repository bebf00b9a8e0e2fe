/* The output folder: its lock, its checkpoints and its results. */
#include "core/framework/checkpoint/checkpoint.h"
#include "core/framework/files/files.h"
#include "core/framework/store/results.h"
#include "run.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *default_folder(run *self) {
    const char *path = self->job.deck, *slash = strrchr(path, '/');
    if (self->given_checkpoint)
        return slash ? arena_format(&self->memory, "%.*s/.", (int)(slash - path), path) : ".";
    const char *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    const size_t length = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    return arena_format(&self->memory, "runs/%.*s", (int)length, name);
}

/* Makes each folder on the way to the file. Returns the first error, or 0. */
static int make_folders(char *file) {
    int cause = 0;
    for (char *slash = strchr(file + 1, '/'); slash && !cause; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        cause = mkdir(file, 0777) == 0 || file_exists(file) ? 0 : errno;
        *slash = '/';
    }
    return cause;
}

/* Writes a trial file, so that a folder that cannot take the results is found before any work. */
static plunge_status try_writing(run *self, plunge_error *error) {
    const char *path = arena_format(&self->memory, "%s/results.nc", self->folder);
    const char *draft = path ? file_draft_name(&self->memory, path) : NULL;
    if (!draft)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(file_write_draft(draft, path, path, strlen(path), error));
    unlink(draft);
    return PLUNGE_OK;
}

/* HDF5 cannot write where it cannot lock, unless it is told not to. It sees only our private
 * drafts, so that is safe. It reads the setting once, which in a host program may have been
 * earlier. */
static plunge_status try_writing_without_locks(run *self, plunge_error *error) {
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
    const char *path =
        arena_format(&self->memory, "%s/.trial-%ld.nc", self->folder, (long)getpid());
    plunge_results *nothing = plunge_results_new();
    const plunge_status status =
        path && nothing ? plunge_results_write(nothing, path, error) : PLUNGE_NO_MEMORY(error);
    plunge_results_free(nothing);
    if (status == PLUNGE_OK)
        unlink(path);
    return status;
}

plunge_status open_folder(run *self, plunge_error *error) {
    self->folder = self->job.folder ? self->job.folder : default_folder(self);
    char *lock = self->folder ? arena_format(&self->memory, "%s/.lock", self->folder) : NULL;
    if (!lock)
        return PLUNGE_NO_MEMORY(error);
    if (!*self->folder)
        return PLUNGE_REFUSE(error, "the name of the output folder is empty");
    if (!is_first_rank(self))
        return PLUNGE_OK;
    int cause = make_folders(lock);
    if (!cause && ((self->lock_file = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0 ||
                   access(self->folder, W_OK) != 0))
        cause = errno;
    if (cause)
        return PLUNGE_REFUSE(error, "cannot write in the output folder %s: %s", self->folder,
                             strerror(cause));
    /* The system drops the lock when its holder ends, however that happens. */
    if (flock(self->lock_file, LOCK_EX | LOCK_NB) != 0) {
        if (errno == EWOULDBLOCK)
            return PLUNGE_REFUSE(error,
                                 "another run is using the folder %s; wait for it, or choose "
                                 "another folder with -o",
                                 self->folder);
        run_tell(self, WARNING, "%s cannot be locked (%s), so start no second run there",
                 self->folder, strerror(errno));
        PLUNGE_TRY(try_writing_without_locks(self, error));
    }
    return try_writing(self, error);
}

const char *checkpoint_path(run *self, arena *memory, int age) {
    const char *path = age ? arena_format(memory, "%s/checkpoint.%d.nc", self->folder, age)
                           : arena_format(memory, "%s/checkpoint.nc", self->folder);
    return path ? path : "";
}

/* Renames each checkpoint to the next age. The newest is hard-linked instead, where the file system
 * allows it, so that there is never a moment without a checkpoint.nc. */
static void age_checkpoints(run *self, arena *memory) {
    const int keep = (int)run_setting(self, "checkpoint", "keep")->number;
    int count = 0;
    while (count < keep - 1 && file_exists(checkpoint_path(self, memory, count)))
        count++;
    for (int age = count; age > 0; age--) {
        const char *newer = checkpoint_path(self, memory, age - 1);
        const char *older = checkpoint_path(self, memory, age);
        unlink(older);
        if (age > 1 || link(newer, older) != 0)
            rename(newer, older);
    }
}

static plunge_status write_checkpoint(run *self, arena *memory, const void *bytes, size_t size,
                                      plunge_error *error) {
    const char *path = checkpoint_path(self, memory, 0), *draft = file_draft_name(memory, path);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(file_write_draft(draft, path, bytes, size, error));
    age_checkpoints(self, memory);
    return file_commit(draft, path, error);
}

plunge_status save_checkpoint(run *self, plunge_error *error) {
    void *bytes = NULL;
    size_t size = 0;
    plunge_status status = PLUNGE_OK;
    const checkpoint contents = {
        .deck = self->saved_deck, .deck_has_spin = has_spin(&self->input), .saved = &self->saved};
    pthread_mutex_lock(&self->mutex);
    if (is_first_rank(self) && self->saved.changed)
        status = checkpoint_encode(&contents, &bytes, &size, error);
    self->saved.changed = false;
    pthread_mutex_unlock(&self->mutex);
    arena memory = {0};
    if (bytes)
        status = write_checkpoint(self, &memory, bytes, size, error);
    arena_free(&memory);
    free(bytes);
    self->checkpoint_at = seconds_now();
    return status;
}

static bool holds_the_same(const char *path, const plunge_results *results) {
    plunge_results *old = NULL;
    const bool is_same = plunge_results_read(path, &old, NULL) == PLUNGE_OK &&
                         results_hash(old) == results_hash(results);
    plunge_results_free(old);
    return is_same;
}

plunge_status save_results(run *self, const plunge_results *results, const char *name,
                           plunge_error *error) {
    const char *path = arena_format(&self->memory, "%s/%s.nc", self->folder, name);
    const char *fresh = arena_format(&self->memory, "%s/%s.new.nc", self->folder, name);
    if (!path || !fresh)
        return PLUNGE_NO_MEMORY(error);
    if (!is_first_rank(self))
        return PLUNGE_OK;
    if (!file_exists(path)) {
        PLUNGE_TRY(plunge_results_write(results, path, error));
    } else if (!holds_the_same(path, results)) {
        const char *aside = NULL;
        PLUNGE_TRY(plunge_results_write(results, fresh, error));
        PLUNGE_TRY(file_set_aside(&self->memory, path, "old", &aside, error));
        run_tell(self, WARNING, "the earlier results are kept as %s", aside);
        PLUNGE_TRY(file_commit(fresh, path, error));
    }
    run_tell(self, NOTE, "the results are in %s", path);
    return PLUNGE_OK;
}
