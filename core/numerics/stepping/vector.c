#include "vector.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* ARKODE holds up to about 30. Only the buffers in use are ever touched. */
enum { VECTORS = 40, ZEROS = 0, BUFFERS = VECTORS + 1, ALIGNMENT = 64 };

typedef struct {
    struct _N_VectorContent_Serial serial;
    vector_pool *pool;
    int buffer;
    bool is_taken;
} content;

struct vector_pool {
    combine_kernel *combine;
    size_t stride;
    double *numbers;
    int users[BUFFERS];
    N_Vector vectors[VECTORS];
    content contents[VECTORS];
};

static content *content_of(N_Vector v) {
    return v->content;
}

static void point_at(N_Vector v, int buffer) {
    content *own = content_of(v);
    own->pool->users[own->buffer]--;
    own->pool->users[own->buffer = buffer]++;
    own->serial.data = own->pool->numbers + buffer * own->pool->stride;
}

double *vector_to_fill(N_Vector v) {
    const content *own = content_of(v);
    if (own->buffer == ZEROS || own->pool->users[own->buffer] > 1) {
        int unused = ZEROS + 1;
        while (own->pool->users[unused] > 0)
            unused++;
        point_at(v, unused);
    }
    return NV_DATA_S(v);
}

double *vector_to_change(N_Vector v) {
    const double *shared = NV_DATA_S(v);
    double *own = vector_to_fill(v);
    return own == shared ? own : memcpy(own, shared, NV_LENGTH_S(v) * sizeof *own);
}

N_Vector vector_take(vector_pool *pool) {
    for (size_t k = 0; k < VECTORS; k++)
        if (!pool->contents[k].is_taken) {
            pool->contents[k].is_taken = true;
            return pool->vectors[k];
        }
    return NULL;
}

static N_Vector clone(N_Vector v) {
    return vector_take(content_of(v)->pool);
}

static void give_back(N_Vector v) {
    point_at(v, ZEROS);
    content_of(v)->is_taken = false;
}

static int linear_combination(int count, sunrealtype *factors, N_Vector *terms, N_Vector sum) {
    const double *data[count];
    double own_factors[count];
    int kept = 0, buffer = ZEROS;
    for (int k = 0; k < count; k++)
        if (content_of(terms[k])->buffer != ZEROS && factors[k] != 0) {
            buffer = content_of(terms[k])->buffer;
            data[kept] = NV_DATA_S(terms[k]);
            own_factors[kept++] = factors[k];
        }
    if (kept > MOST_TERMS)
        return -1;
    if (kept == 0 || (kept == 1 && own_factors[0] == 1))
        point_at(sum, buffer);
    else
        content_of(sum)->pool->combine(NV_LENGTH_S(sum), kept, own_factors, data,
                                       vector_to_fill(sum));
    return 0;
}

static void linear_sum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y, N_Vector sum) {
    linear_combination(2, (sunrealtype[]){a, b}, (N_Vector[]){x, y}, sum);
}

static void scale(sunrealtype factor, N_Vector x, N_Vector product) {
    linear_combination(1, &factor, &x, product);
}

static void fill(sunrealtype value, N_Vector v) {
    point_at(v, ZEROS);
    if (value != 0 && vector_to_fill(v))
        N_VConst_Serial(value, v);
}

static sunrealtype weighted_norm(N_Vector v, N_Vector weights) {
    const double *values = NV_DATA_S(v), *factors = NV_DATA_S(weights);
    const size_t length = NV_LENGTH_S(v);
    double sum = 0;
#pragma omp simd simdlen(8) reduction(+ : sum)
    for (size_t k = 0; k < length; k++)
        sum += values[k] * factors[k] * (values[k] * factors[k]);
    return sqrt(sum / (double)length);
}

/* ARKODE checks that it has these, though fixed steps use none. */
static void multiply(N_Vector x, N_Vector y, N_Vector z) {
    vector_to_change(z);
    N_VProd_Serial(x, y, z);
}

static void divide(N_Vector x, N_Vector y, N_Vector z) {
    vector_to_change(z);
    N_VDiv_Serial(x, y, z);
}

static void take_modulus(N_Vector x, N_Vector z) {
    vector_to_change(z);
    N_VAbs_Serial(x, z);
}

static void invert(N_Vector x, N_Vector z) {
    vector_to_change(z);
    N_VInv_Serial(x, z);
}

static void add_constant(N_Vector x, sunrealtype b, N_Vector z) {
    vector_to_change(z);
    N_VAddConst_Serial(x, b, z);
}

static const struct _generic_N_Vector_Ops OPERATIONS = {.nvclone = clone,
                                                        .nvdestroy = give_back,
                                                        .nvlinearcombination = linear_combination,
                                                        .nvlinearsum = linear_sum,
                                                        .nvscale = scale,
                                                        .nvconst = fill,
                                                        .nvwrmsnorm = weighted_norm,
                                                        .nvprod = multiply,
                                                        .nvdiv = divide,
                                                        .nvabs = take_modulus,
                                                        .nvinv = invert,
                                                        .nvaddconst = add_constant,
                                                        .nvgetlength = N_VGetLength_Serial,
                                                        .nvmaxnorm = N_VMaxNorm_Serial,
                                                        .nvmin = N_VMin_Serial};

vector_pool *vector_pool_new(plunge_simd simd, size_t length, SUNContext context) {
    vector_pool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    /* The gap keeps equal entries of different vectors out of the same set of the cache. */
    const size_t stride = (length / ALIGNMENT + 1) * ALIGNMENT + ALIGNMENT / sizeof(double);
    *pool = (vector_pool){.combine = combine_kernel_for(simd),
                          .stride = stride,
                          .numbers = aligned_alloc(ALIGNMENT, BUFFERS * stride * sizeof(double))};
    for (size_t k = 0; k < VECTORS; k++) {
        if (!pool->numbers || !(pool->vectors[k] = N_VNewEmpty(context))) {
            vector_pool_free(pool);
            return NULL;
        }
        pool->contents[k] = (content){
            .serial = {.length = (sunindextype)length, .data = pool->numbers}, .pool = pool};
        pool->vectors[k]->content = &pool->contents[k];
        *pool->vectors[k]->ops = OPERATIONS;
    }
    memset(pool->numbers, 0, length * sizeof(double));
    return pool;
}

void vector_pool_free(vector_pool *pool) {
    if (!pool)
        return;
    for (size_t k = 0; k < VECTORS && pool->vectors[k]; k++)
        N_VFreeEmpty(pool->vectors[k]);
    free(pool->numbers);
    free(pool);
}
