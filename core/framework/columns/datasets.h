/* NetCDF and HDF5 files both hold named arrays, which HDF5 calls datasets. netcdf.c and hdf5.c list
 * and read them, and datasets.c chooses the columns among them. The caller holds NetCDF's lock. */
#ifndef CORE_FRAMEWORK_COLUMNS_DATASETS_H
#define CORE_FRAMEWORK_COLUMNS_DATASETS_H

#include "columns.h"

#include <stdint.h>

typedef struct dataset dataset;

typedef struct {
    /* Gives NULL, or why the values cannot be read. */
    const char *(*read)(const dataset *of, double *values);
    /* An attribute. Gives how many numbers it has, or 0 if that is more than `room`. */
    size_t (*get_numbers)(const dataset *of, const char *name, double *numbers, size_t room);
    /* The text in an attribute of the dataset or of its group, or NULL. */
    char *(*get_text)(arena *memory, const dataset *of, bool of_group, int index);
} dataset_operations;

/* Each field of an array of records is listed as a dataset, with that array as its group. */
struct dataset {
    const dataset_operations *operations;
    int64_t owner; /* NetCDF's group, or HDF5's file */
    uint64_t id;   /* the same for all links to one array */
    const char *group, *name, *path;
    int rank;
    size_t lengths[2];
    size_t dimension; /* NetCDF's number for the first; HDF5 tells them apart only by length */
    bool is_field, is_text;
    char *labels; /* its strings between commas, if they could be read */
};

/* All that an open file holds. */
typedef struct {
    column_file *target;
    dataset *all;
    size_t count;
    int64_t hdf5_file; /* both are 0 unless open */
    int netcdf_file;
    bool is_netcdf, is_results;
    double spin; /* of a results file */
} contents;

static inline bool add_dataset(contents *file, dataset found) {
    file->all = arena_grow(file->target->memory, file->all, file->count, sizeof found);
    if (file->all)
        file->all[file->count++] = found;
    return !file->target->memory->failed;
}

plunge_status list_netcdf(contents *file, plunge_error *error);

/* Of a NetCDF-4 file this lists only records, which NetCDF hides, and labels, on which it may
 * crash. */
plunge_status list_hdf5(contents *file, char *bytes, size_t size, plunge_error *error);
void close_hdf5(const contents *file);

#endif
