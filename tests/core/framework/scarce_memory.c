/* Preloaded, it fails the allocation with the number FAILING_ALLOCATION, of those that SUNDIALS
 * makes, and prints how many there were. It spares SUNContext_Create, which in SUNDIALS 6 uses its
 * logger's memory unchecked. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *__libc_malloc(size_t size);

static atomic_long count;
static _Thread_local int is_spared;

int SUNContext_Create(void *communicator, void *context) {
    int (*create)(void *, void *);
    *(void **)&create = dlsym(RTLD_NEXT, "SUNContext_Create");
    is_spared = 1;
    const int status = create(communicator, context);
    is_spared = 0;
    return status;
}

void *malloc(size_t size) {
    Dl_info caller;
    const char *failing = getenv("FAILING_ALLOCATION");
    if (failing && !is_spared && dladdr(__builtin_return_address(0), &caller) && caller.dli_fname &&
        strstr(caller.dli_fname, "sundials") && ++count == strtol(failing, NULL, 10))
        return NULL;
    return __libc_malloc(size);
}

__attribute__((destructor)) static void report(void) {
    fprintf(stderr, "allocations: %ld\n", (long)count);
}
