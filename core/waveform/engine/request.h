/* Reads a caller's request, and checks each member against its row in parameters.c. */
#ifndef CORE_WAVEFORM_ENGINE_REQUEST_H
#define CORE_WAVEFORM_ENGINE_REQUEST_H

#include <plunge/waveform.h>

/* The name of the model with that number, or NULL past the last. */
const char *model_name(size_t number);

/* From the request of any release to that of this one. */
plunge_status copy_request(const plunge_request *given, plunge_request *whole, plunge_error *error);

/* Whether the member differs from its default. */
bool is_set(const plunge_request *request, const plunge_parameter *row);

plunge_status check_ranges(const plunge_request *request, plunge_parameter_group group,
                           plunge_error *error);

#endif
