#include "tensor.h"

size_t tensor_stride(const tensor *self, size_t axis) {
    size_t stride = self->parts;
    for (size_t k = axis + 1; k < self->axis_count; k++)
        stride *= self->lengths[k];
    return stride;
}

size_t tensor_size(const tensor *self) {
    return self->lengths[0] * tensor_stride(self, 0);
}

static void add_multiple(double *restrict sum, double factor, const double *restrict term,
                         size_t count) {
    for (size_t k = 0; k < count; k++)
        sum[k] += factor * term[k];
}

double *tensor_multiply(tensor *self, size_t axis, const double *matrix, size_t rows,
                        arena *memory) {
    const size_t columns = self->lengths[axis], stride = tensor_stride(self, axis);
    const size_t blocks = tensor_size(self) / (columns * stride);
    double *product = arena_alloc(memory, blocks * rows, stride * sizeof *product);
    if (!product)
        return NULL;
    for (size_t block = 0; block < blocks; block++)
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < columns; j++)
                if (matrix[i * columns + j] != 0)
                    add_multiple(product + (block * rows + i) * stride, matrix[i * columns + j],
                                 self->numbers + (block * columns + j) * stride, stride);
    self->lengths[axis] = rows;
    self->numbers = product;
    return product;
}
