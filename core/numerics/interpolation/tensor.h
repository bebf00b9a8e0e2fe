/* Numbers along several axes, and matrices that act along one axis at a time. */
#ifndef CORE_NUMERICS_INTERPOLATION_TENSOR_H
#define CORE_NUMERICS_INTERPOLATION_TENSOR_H

#include "core/common/arena.h"

enum { TENSOR_MOST_AXES = 32 };

/* The last axis runs fastest. */
typedef struct {
    size_t axis_count, lengths[TENSOR_MOST_AXES];
    size_t parts; /* of each value: 2 if it is complex, or else 1 */
    const double *numbers;
} tensor;

/* How many doubles it holds. */
size_t tensor_size(const tensor *self);

/* How many doubles lie between neighbours along an axis. */
size_t tensor_stride(const tensor *self, size_t axis);

/* Replaces each line along the axis by the matrix times that line. The matrix has `rows` rows, and
 * a column for each node. Gives the new numbers, which lie in `memory`, or NULL if that runs out.
 */
double *tensor_multiply(tensor *self, size_t axis, const double *matrix, size_t rows,
                        arena *memory);

/* Tucker's low-rank form: the whole is the core, multiplied along each axis by that axis's basis.
 */
typedef struct {
    tensor core;
    const double *bases[TENSOR_MOST_AXES]; /* all NULL if the core is the whole */
    double largest_change;                 /* of any value, from the tensor that it stands for */
} compact_tensor;

/* No value changes by more than the tolerance. The arena must be empty, and ends up holding the
 * compact form. False if memory runs out. */
bool tensor_compact(const tensor *whole, double tolerance, compact_tensor *compact, arena *memory);

#endif
