#include "vector.h"

enum { POOL_SIZE = 48 }; /* IDA and its solvers take about 25 */

typedef struct slot {
    struct _generic_N_Vector vector; /* first, so that an N_Vector points to its slot */
    struct _N_VectorContent_Serial content;
    struct slot *pool;
    double *numbers;
    bool is_taken;
} slot;

static N_Vector take(N_Vector like) {
    slot *pool = ((slot *)like)->pool;
    for (slot *one = pool; one < pool + POOL_SIZE; one++)
        if (!one->is_taken) {
            one->is_taken = true;
            one->content.data = one->numbers;
            return &one->vector;
        }
    return NULL;
}

static void give_back(N_Vector vector) {
    ((slot *)vector)->is_taken = false;
}

N_Vector small_vector_new(arena *memory, size_t length, SUNContext context) {
    N_Vector serial = N_VNewEmpty_Serial((sunindextype)length, context);
    if (!serial)
        return NULL;
    N_Vector_Ops operations = arena_copy(memory, serial->ops, sizeof *serial->ops);
    N_VDestroy(serial);
    slot *pool = arena_alloc(memory, POOL_SIZE, sizeof *pool);
    double *numbers = arena_alloc(memory, POOL_SIZE * length, sizeof *numbers);
    if (!operations || !pool || !numbers)
        return NULL;
    operations->nvclone = operations->nvcloneempty = take;
    operations->nvdestroy = give_back;
    for (size_t k = 0; k < POOL_SIZE; k++)
        pool[k] = (slot){.vector = {&pool[k].content, operations, context},
                         .content = {.length = (sunindextype)length},
                         .pool = pool,
                         .numbers = numbers + k * length};
    return take(&pool->vector);
}
