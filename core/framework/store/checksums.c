/* Checksums of variables and arrays. Stored files depend on every byte that goes into them. */
#include "contents.h"
#include "core/common/hash.h"

uint64_t variable_checksum(const plunge_variable *variable, size_t size) {
    const size_t bytes = size * sizeof(double);
    const int32_t form[] = {variable->clock, variable->isco_power, variable->horizon_power};
    uint64_t hash = hash_bytes(hash_text(HASH_START, variable->name), form, sizeof form);
    hash = hash_bytes(hash, variable->values, bytes * (variable->is_complex ? 2 : 1));
    return variable->errors ? hash_bytes(hash, variable->errors, bytes) : hash;
}

uint64_t plunge_results_checksum(const plunge_results *results, const plunge_variable *variable) {
    return variable_checksum(variable, plunge_results_size(results, variable));
}

uint64_t plunge_results_array_checksum(const plunge_results *results, const plunge_array *array) {
    const tensor stored = stored_numbers(results, array);
    uint64_t hash = hash_number(hash_text(HASH_START, array->name), stored.parts);
    for (size_t k = 0; k < array->axis_count; k++) {
        hash = hash_number(hash_text(hash, array->axes[k]), stored.lengths[k]);
        if (array->core)
            hash =
                hash_bytes(hash, array->bases[k], basis_size(results, array, k) * sizeof(double));
    }
    hash = hash_bytes(hash, &array->error, sizeof array->error);
    return hash_sparse(hash, stored.numbers, tensor_size(&stored));
}

uint64_t results_hash(const plunge_results *results) {
    uint64_t hash = HASH_START;
    if (results->spin != 0)
        hash = hash_bytes(hash, &results->spin, sizeof results->spin);
    for (size_t k = 0; k < results->variable_count; k++)
        hash = hash_number(hash, plunge_results_checksum(results, results->variables[k].variable));
    for (size_t k = 0; k < results->array_count; k++)
        hash = hash_number(hash, plunge_results_array_checksum(results, results->arrays[k].array));
    return hash;
}
