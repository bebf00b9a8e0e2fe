#include "checkpoint.h"

#include "core/common/hash.h"
#include "core/framework/files/files.h"
#include "core/framework/files/netcdf_access.h"

#include <inttypes.h>
#include <netcdf_mem.h>
#include <stdio.h>
#include <stdlib.h>

static const char FORMAT[] = "plunge checkpoint", CHECKSUM_PREFIX[] = "fnv1a64:";
/* The two versions have one layout. The second only makes releases without spin refuse the file. */
enum { VERSION_WITHOUT_SPIN = 1, VERSION_WITH_SPIN = 2, NEWEST_VERSION = VERSION_WITH_SPIN };
enum { CHECKSUM_DIGITS = 16, HEADER_REACH = 1024, LABEL_NUMBERS = 4 };

/* The variables and dimensions, in the order in which they are defined. A file may lack those for
 * what was read, and its records then have a reads_hash of 0. */
enum { DECK, NAMES, LABELS, VALUES, READS_HASHES, READS };
enum { DECK_LENGTH, RECORD, NAME_LENGTH, LABEL_NUMBER, VALUE, READS_LENGTH, DIMENSIONS };

static size_t value_count(const record_label *label) {
    return label->result_size + label->state_size;
}

static int format_version(const checkpoint *contents) {
    bool has_spin = contents->deck_has_spin;
    for (size_t k = 0; k < contents->saved->count; k++)
        has_spin |= strstr(contents->saved->all[k].label.name, RECORD_SPIN_MARK) != NULL;
    return has_spin ? VERSION_WITH_SPIN : VERSION_WITHOUT_SPIN;
}

static int define_contents(int file, const checkpoint *contents) {
    const records *saved = contents->saved;
    size_t values = 0, characters = 0;
    for (size_t k = 0; k < saved->count; k++) {
        values += value_count(&saved->all[k].label);
        characters += saved->all[k].label.reads_length + 1;
    }
    const char *names[] = {"deck_length",  "record", "name_length",
                           "label_number", "value",  "reads_length"};
    /* A length of zero would mean unlimited, so each list has one spare entry. */
    const size_t lengths[] = {strlen(contents->deck), saved->count + 1, RECORD_NAME_SIZE,
                              LABEL_NUMBERS,          values + 1,       characters + 1};
    int id = 0;
    for (int k = 0; k < DIMENSIONS; k++)
        NETCDF_TRY(nc_def_dim(file, names[k], lengths[k], &id));
    char blank[32];
    snprintf(blank, sizeof blank, "%s%0*d", CHECKSUM_PREFIX, CHECKSUM_DIGITS, 0);
    NETCDF_TRY(netcdf_put_text(file, NC_GLOBAL, "format", FORMAT));
    NETCDF_TRY(netcdf_put_integer(file, NC_GLOBAL, "format_version", format_version(contents)));
    NETCDF_TRY(netcdf_put_text(file, NC_GLOBAL, "checksum", blank));
    NETCDF_TRY(netcdf_put_text(file, NC_GLOBAL, "plunge_version", plunge_version()));
    NETCDF_TRY(nc_def_var(file, "deck", NC_CHAR, 1, (int[]){DECK_LENGTH}, &id));
    NETCDF_TRY(nc_def_var(file, "name", NC_CHAR, 2, (int[]){RECORD, NAME_LENGTH}, &id));
    NETCDF_TRY(nc_def_var(file, "label", NC_UINT64, 2, (int[]){RECORD, LABEL_NUMBER}, &id));
    NETCDF_TRY(netcdf_put_text(file, id, "columns", "fingerprint result_size state_size finished"));
    NETCDF_TRY(nc_def_var(file, "values", NC_DOUBLE, 1, (int[]){VALUE}, &id));
    NETCDF_TRY(nc_def_var(file, "reads_hash", NC_UINT64, 1, (int[]){RECORD}, &id));
    NETCDF_TRY(nc_def_var(file, "reads", NC_CHAR, 1, (int[]){READS_LENGTH}, &id));
    return nc_enddef(file);
}

static int write_contents(int file, const checkpoint *contents) {
    const records *saved = contents->saved;
    NETCDF_TRY(define_contents(file, contents));
    NETCDF_TRY(nc_put_var_text(file, DECK, contents->deck));
    for (size_t k = 0, offset = 0, reads_offset = 0; k < saved->count; k++) {
        const record_label *label = &saved->all[k].label;
        const unsigned long long numbers[] = {label->fingerprint, label->result_size,
                                              label->state_size, label->is_finished};
        const size_t start[] = {k, 0}, count = value_count(label);
        NETCDF_TRY(
            nc_put_vara_text(file, NAMES, start, (size_t[]){1, RECORD_NAME_SIZE}, label->name));
        NETCDF_TRY(
            nc_put_vara_ulonglong(file, LABELS, start, (size_t[]){1, LABEL_NUMBERS}, numbers));
        NETCDF_TRY(nc_put_vara_double(file, VALUES, &offset, &count, saved->all[k].values));
        offset += count;

        const unsigned long long hash = label->reads_hash;
        const size_t length = label->reads_length + 1; /* a NUL ends each record's text */
        NETCDF_TRY(nc_put_var1_ulonglong(file, READS_HASHES, &k, &hash));
        NETCDF_TRY(nc_put_vara_text(file, READS, &reads_offset, &length, saved->all[k].reads));
        reads_offset += length;
    }
    return NC_NOERR;
}

static char *find_in_header(char *bytes, size_t size, const char *text, size_t room_after) {
    const size_t length = strlen(text), reach = size < HEADER_REACH ? size : HEADER_REACH;
    char *found = memmem(bytes, reach, text, length);
    return found && (size_t)(found - bytes) + length + room_after <= size ? found + length : NULL;
}

/* The checksum is of the whole file, with its own digits set to zero. */
static void write_checksum(char *bytes, size_t size, char *digits) {
    char text[CHECKSUM_DIGITS + 1];
    memset(digits, '0', CHECKSUM_DIGITS);
    snprintf(text, sizeof text, "%016" PRIx64, hash_bytes(HASH_START, bytes, size));
    memcpy(digits, text, CHECKSUM_DIGITS);
}

plunge_status checkpoint_encode(const checkpoint *contents, void **bytes, size_t *size,
                                plunge_error *error) {
    NC_memio image = {0};
    int file = 0;
    netcdf_lock();
    int code = nc_create_mem("checkpoint", NC_64BIT_DATA, 0, &file);
    if (code == NC_NOERR) {
        const int written = write_contents(file, contents), closed = nc_close_memio(file, &image);
        code = written != NC_NOERR ? written : closed;
    }
    netcdf_unlock();
    char *digits = code == NC_NOERR
                       ? find_in_header(image.memory, image.size, CHECKSUM_PREFIX, CHECKSUM_DIGITS)
                       : NULL;
    if (!digits) {
        free(image.memory);
        return PLUNGE_FAIL(error, "cannot make a checkpoint: %s", nc_strerror(code));
    }
    write_checksum(image.memory, image.size, digits);
    *bytes = image.memory;
    *size = image.size;
    return PLUNGE_OK;
}

/* Straight from the bytes of the header: after the attribute's name come two bytes of padding,
 * four of type, eight of length, and the value with its high byte first. */
static long stated_version(char *bytes, size_t size) {
    const unsigned char *at = (unsigned char *)find_in_header(bytes, size, "format_version", 18);
    return at ? (long)at[14] << 24 | at[15] << 16 | at[16] << 8 | at[17] : 0;
}

static plunge_status verify(const char *path, char *bytes, size_t size, bool *is_newer,
                            plunge_error *error) {
    char *digits = find_in_header(bytes, size, CHECKSUM_PREFIX, CHECKSUM_DIGITS);
    const bool has_format = find_in_header(bytes, size, FORMAT, 0);
    const bool is_cut_short =
        size < HEADER_REACH && strncmp(bytes, "CDF\5", size < 4 ? size : 4) == 0;
    if (!has_format && !digits && !is_cut_short)
        return PLUNGE_REFUSE(error, "%s is not a plunge checkpoint", path);
    *is_newer = has_format && stated_version(bytes, size) > NEWEST_VERSION;
    if (*is_newer)
        return PLUNGE_REFUSE(error,
                             "%s has format version %ld, which is newer than this plunge reads "
                             "(%d); upgrade plunge",
                             path, stated_version(bytes, size), NEWEST_VERSION);
    char stated[CHECKSUM_DIGITS];
    if (digits) {
        memcpy(stated, digits, sizeof stated);
        write_checksum(bytes, size, digits);
    }
    if (!digits || memcmp(stated, digits, sizeof stated) != 0)
        return PLUNGE_REFUSE(error, "%s is truncated or corrupt: it does not match its checksum",
                             path);
    return PLUNGE_OK;
}

static int read_label(int file, size_t index, bool has_reads, record_label *label) {
    unsigned long long numbers[LABEL_NUMBERS], hash = 0;
    const size_t start[] = {index, 0};
    NETCDF_TRY(nc_get_vara_ulonglong(file, LABELS, start, (size_t[]){1, LABEL_NUMBERS}, numbers));
    NETCDF_TRY(has_reads ? nc_get_var1_ulonglong(file, READS_HASHES, &index, &hash) : NC_NOERR);
    *label = (record_label){.fingerprint = numbers[0],
                            .result_size = numbers[1],
                            .state_size = numbers[2],
                            .is_finished = numbers[3],
                            .reads_hash = hash};
    return nc_get_vara_text(file, NAMES, start, (size_t[]){1, RECORD_NAME_SIZE - 1}, label->name);
}

static int read_records(arena *memory, int file, records *saved) {
    size_t count = 0, total = 0, characters = 0;
    NETCDF_TRY(nc_inq_dimlen(file, RECORD, &count));
    NETCDF_TRY(nc_inq_dimlen(file, VALUE, &total));
    const bool has_reads = nc_inq_dimlen(file, READS_LENGTH, &characters) == NC_NOERR;
    double *values = arena_alloc(memory, total, sizeof *values);
    char *reads = arena_alloc(memory, characters + count + 1, 1);
    if (!values || !reads)
        return NC_ENOMEM;
    NETCDF_TRY(nc_get_vara_double(file, VALUES, &(size_t){0}, &total, values));
    NETCDF_TRY(has_reads ? nc_get_vara_text(file, READS, &(size_t){0}, &characters, reads)
                         : NC_NOERR);
    for (size_t k = 0, offset = 0; k + 1 < count; k++) {
        record_label label;
        NETCDF_TRY(read_label(file, k, has_reads, &label));
        if (label.result_size > total || label.state_size > total ||
            offset + value_count(&label) > total)
            return NC_EEDGE;
        label.reads_length = strlen(reads);
        const record_parts parts = {.result = values + offset,
                                    .state = values + offset + label.result_size,
                                    .reads = reads};
        if (records_put(saved, &label, parts, NULL) != PLUNGE_OK)
            return NC_ENOMEM;
        offset += value_count(&label);
        reads += label.reads_length + 1;
    }
    return NC_NOERR;
}

static int read_contents(arena *memory, arena *scratch, int file, const char **deck,
                         records *saved) {
    size_t length = 0;
    NETCDF_TRY(nc_inq_dimlen(file, DECK_LENGTH, &length));
    char *text = arena_alloc(memory, length + 1, 1);
    NETCDF_TRY(text ? nc_get_vara_text(file, DECK, &(size_t){0}, &length, text) : NC_ENOMEM);
    *deck = text;
    return saved ? read_records(scratch, file, saved) : NC_NOERR;
}

static plunge_status read_file(arena *memory, arena *scratch, const char *path, const char **deck,
                               records *saved, bool *is_newer, plunge_error *error) {
    char *bytes = NULL;
    size_t size = 0;
    PLUNGE_TRY(file_check_readable(path, &size, error));
    PLUNGE_TRY(file_read(scratch, path, SIZE_MAX / 4, &bytes, &size, error));
    PLUNGE_TRY(verify(path, bytes, size, is_newer, error));
    int file = 0;
    netcdf_lock();
    plunge_status status = netcdf_open(scratch, path, &file, error);
    if (status == PLUNGE_OK) {
        const int code = read_contents(memory, scratch, file, deck, saved);
        if (code != NC_NOERR)
            status = PLUNGE_REFUSE(error, "cannot read %s: %s", path, nc_strerror(code));
        nc_close(file);
    }
    netcdf_unlock();
    return status;
}

plunge_status checkpoint_read(arena *memory, const char *path, const char **deck, records *saved,
                              bool *is_newer, plunge_error *error) {
    arena scratch = {0};
    *is_newer = false;
    const plunge_status status = read_file(memory, &scratch, path, deck, saved, is_newer, error);
    arena_free(&scratch);
    return status;
}
