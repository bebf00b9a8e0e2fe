/* Reads a caller's request, and checks each member against its row in parameters.c. */
#ifndef CORE_WAVEFORM_ENGINE_REQUEST_H
#define CORE_WAVEFORM_ENGINE_REQUEST_H

#include "model_kind.h"

/* From the request of any release to that of this one. */
plunge_status copy_request(const plunge_request *given, plunge_request *whole, plunge_error *error);

/* Checks the range of each parameter of a group, and refuses one that is set but that the model
 * does not take. */
plunge_status check_parameters(const plunge_request *request, plunge_parameter_group group,
                               const model_kind *kind, plunge_error *error);

/* The words of a switch, as a parameter's `word` gives them. */
const char *no_or_yes(size_t value);

#endif
