/* Preloaded, it fails the allocation with the number FAILING_ALLOCATION, of those that SUNDIALS
 * makes, and prints how many there were. */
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

void *malloc(size_t size) {
    Dl_info caller;
    const char *failing = getenv("FAILING_ALLOCATION");
    if (failing && dladdr(__builtin_return_address(0), &caller) && caller.dli_fname &&
        strstr(caller.dli_fname, "sundials") && ++count == strtol(failing, NULL, 10))
        return NULL;
    return __libc_malloc(size);
}

__attribute__((destructor)) static void report(void) {
    fprintf(stderr, "allocations: %ld\n", (long)count);
}
