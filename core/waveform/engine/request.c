/* Reads a caller's request, and checks each member against its row in parameters.c. */
#include "resolve.h"

#include "core/common/plain_text.h"
#include "core/common/sized.h"
#include "core/common/text.h"

#include <stdint.h>
#include <strings.h>

/* Release 1.0's request ended before `strengths`. Every later member has the default 0. */
static const sized_type REQUEST = {.name = "plunge_request",
                                   .first_size = offsetof(plunge_request, strengths),
                                   .size = sizeof(plunge_request)};

static bool has_member(const plunge_request *request, const plunge_parameter *row) {
    return row->offset + row->width <= request->size;
}

static double member_value(const plunge_request *request, const plunge_parameter *row) {
    const char *place = (const char *)request + row->offset;
    switch (row->type) {
    case PLUNGE_PARAMETER_NUMBER:
        return *(const double *)place;
    case PLUNGE_PARAMETER_SWITCH:
        return *(const bool *)place;
    case PLUNGE_PARAMETER_CHOICE:
        return row->width == sizeof(int) ? *(const int *)place : (double)*(const int64_t *)place;
    case PLUNGE_PARAMETER_ARRAY:
        return *(const void *const *)place != NULL;
    default:
        return (double)*(const size_t *)place;
    }
}

double plunge_request_value(const plunge_request *request, const plunge_parameter *parameter) {
    return has_member(request, parameter) ? member_value(request, parameter)
                                          : parameter->default_value;
}

plunge_status copy_request(const plunge_request *given, plunge_request *whole,
                           plunge_error *error) {
    if (!given || given->size < REQUEST.first_size || given->size % sizeof(size_t) != 0)
        return PLUNGE_REFUSE(error, "pass a request made from PLUNGE_REQUEST_INIT");
    PLUNGE_TRY(sized_copy(REQUEST, given, whole, error));
    whole->unused = 0;
    if (!builtin_model(whole->model))
        return PLUNGE_REFUSE(error, "there is no model number %d", (int)whole->model);
    return PLUNGE_OK;
}

/* Such as "above 0 and at most 1". */
static plunge_name describe_range(const plunge_parameter *row) {
    if (isinf(row->least) && isinf(row->most))
        return plunge_format_name("finite");
    if (isinf(row->most) && row->least == 0 && row->excludes_least)
        return plunge_format_name("positive and finite");
    const char *lower = row->excludes_least ? "above" : "at least";
    if (isinf(row->most))
        return plunge_format_name("finite and %s %g", lower, row->least);
    return plunge_format_name("%s %g and at most %g", lower, row->least, row->most);
}

/* `name` is what the user calls the parameter. */
static plunge_status check_number(const plunge_parameter *row, const char *name, double value,
                                  plunge_error *error) {
    const bool is_high_enough = row->excludes_least ? value > row->least : value >= row->least;
    if (isfinite(value) && is_high_enough && value <= row->most)
        return PLUNGE_OK;
    if (row->si_unit && value > row->si_above)
        return PLUNGE_REFUSE(error, "%s = %g must be %s; is it in %s?", name, value,
                             describe_range(row).text, row->si_unit);
    return PLUNGE_REFUSE(error, "%s = %s must be %s: it is %s", name, all_digits(value).text,
                         describe_range(row).text, row->help);
}

static bool takes(const model_kind *kind, const plunge_parameter *row) {
    return row->is_for_every_model ||
           (kind->parameters && text_has_word(kind->parameters, row->name));
}

static plunge_status refuse_for_model(const plunge_parameter *row, const model_kind *kind,
                                      plunge_error *error) {
    for (size_t number = 0; builtin_model(number); number++)
        if (takes(builtin_model(number), row))
            return PLUNGE_REFUSE(error, "%s needs the model %s; the model %s does not take it",
                                 row->name, builtin_model(number)->name, kind->name);
    return PLUNGE_REFUSE(error, "no model takes %s: it is %s", row->name, row->help);
}

plunge_status check_parameters(const plunge_request *request, plunge_parameter_group group,
                               const model_kind *kind, plunge_error *error) {
    const plunge_parameter *row = NULL;
    for (size_t k = 0; (row = plunge_parameter_at(k)); k++) {
        if (row->group != group)
            continue;
        const double value = member_value(request, row);
        const bool is_default =
            isnan(row->default_value) ? isnan(value) : value == row->default_value;
        if (is_default && !row->is_required)
            continue;
        if (!takes(kind, row))
            return refuse_for_model(row, kind, error);
        if (row->type == PLUNGE_PARAMETER_NUMBER) {
            const plunge_status status = check_number(row, row->name, value, error);
            PLUNGE_TRY(group == PLUNGE_OF_BINARY ? outside_model(request, status) : status);
        }
        if (row->type == PLUNGE_PARAMETER_CHOICE && (value < 0 || !row->word((size_t)value)))
            return PLUNGE_REFUSE(error, "%g is no choice of %s", value, row->name);
    }
    return PLUNGE_OK;
}

static plunge_status parse_word(const char *(*word)(size_t), const char *name, const char *text,
                                size_t *value, plunge_error *error) {
    plunge_name words = {""};
    for (*value = 0; word(*value); ++*value) {
        if (strcasecmp(word(*value), text) == 0)
            return PLUNGE_OK;
        const char *joint = *value == 0 ? "" : word(*value + 1) ? ", " : " or ";
        words = plunge_format_name("%s%s%s", words.text, joint, word(*value));
    }
    return PLUNGE_REFUSE(error, "%s is %s, not '%.40s'", name, words.text, text);
}

plunge_status plunge_request_set(plunge_request *request, const plunge_parameter *parameter,
                                 const char *text, plunge_error *error) {
    const char *name = parameter->flag ? parameter->flag : parameter->name;
    if (!has_member(request, parameter))
        return PLUNGE_REFUSE(error, "this request is from a release that has no %s", name);
    void *place = (char *)request + parameter->offset;
    double number = 0;
    size_t value = 0;
    switch (parameter->type) {
    case PLUNGE_PARAMETER_NUMBER:
        PLUNGE_TRY(plunge_in_context(plunge_parse_real(text, &number, error), error, "%s", name));
        PLUNGE_TRY(check_number(parameter, name, number, error));
        *(double *)place = number;
        return PLUNGE_OK;
    case PLUNGE_PARAMETER_SWITCH:
        PLUNGE_TRY(parse_word(no_or_yes, name, text, &value, error));
        *(bool *)place = value;
        return PLUNGE_OK;
    case PLUNGE_PARAMETER_CHOICE:
        PLUNGE_TRY(parse_word(parameter->word, name, text, &value, error));
        if (parameter->width == sizeof(int))
            *(int *)place = (int)value;
        else
            *(int64_t *)place = (int64_t)value;
        return PLUNGE_OK;
    default:
        return PLUNGE_REFUSE(error, "%s is an array or its length, and is not set from text", name);
    }
}
