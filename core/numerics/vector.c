#include "vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    struct _N_VectorContent_Serial serial;
    const kernels *kernels;
} content;

static const kernels *kernels_of(N_Vector v) {
    return ((const content *)v->content)->kernels;
}

static N_Vector clone(N_Vector v) {
    return vector_new(kernels_of(v), NV_LENGTH_S(v), v->sunctx);
}

static int linear_combination(int count, sunrealtype *factors, N_Vector *terms, N_Vector sum) {
    const double *data[count];
    for (int k = 0; k < count; k++)
        data[k] = NV_DATA_S(terms[k]);
    kernels_of(sum)->combine(NV_LENGTH_S(sum), count, factors, data, NV_DATA_S(sum));
    return 0;
}

static void linear_sum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y, N_Vector sum) {
    linear_combination(2, (sunrealtype[]){a, b}, (N_Vector[]){x, y}, sum);
}

static void scale(sunrealtype factor, N_Vector x, N_Vector product) {
    linear_combination(1, &factor, &x, product);
}

static void fill(sunrealtype value, N_Vector v) {
    if (value == 0)
        memset(NV_DATA_S(v), 0, NV_LENGTH_S(v) * sizeof value);
    else
        N_VConst_Serial(value, v);
}

static sunrealtype weighted_norm(N_Vector v, N_Vector weights) {
    const size_t length = NV_LENGTH_S(v);
    return sqrt(kernels_of(v)->weighted_squares(length, NV_DATA_S(v), NV_DATA_S(weights)) /
                (double)length);
}

N_Vector vector_new(const kernels *chosen, size_t length, SUNContext context) {
    N_Vector v = N_VNewEmpty_Serial((sunindextype)length, context);
    content *own = malloc(sizeof *own);
    void *data = NULL;
    if (!v || !own || posix_memalign(&data, 64, length * sizeof(double)) != 0) {
        N_VDestroy(v);
        free(own);
        return NULL;
    }
    *own = (content){{.length = (sunindextype)length, .own_data = SUNTRUE, .data = data}, chosen};
    free(v->content);
    v->content = own;
    v->ops->nvclone = clone;
    v->ops->nvlinearcombination = linear_combination;
    v->ops->nvlinearsum = linear_sum;
    v->ops->nvscale = scale;
    v->ops->nvconst = fill;
    v->ops->nvwrmsnorm = weighted_norm;
    fill(0, v);
    return v;
}
