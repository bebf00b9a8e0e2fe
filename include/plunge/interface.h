/* What lies between these two is exported from the library, and has C linkage in C++. */
#ifndef PLUNGE_INTERFACE_H
#define PLUNGE_INTERFACE_H

#ifdef __cplusplus
#define PLUNGE_C_LINKAGE extern "C"
#define PLUNGE_BEGIN_INTERFACE _Pragma("GCC visibility push(default)") extern "C" {
#define PLUNGE_END_INTERFACE                                                                       \
    }                                                                                              \
    _Pragma("GCC visibility pop")
#else
#define PLUNGE_C_LINKAGE
#define PLUNGE_BEGIN_INTERFACE _Pragma("GCC visibility push(default)")
#define PLUNGE_END_INTERFACE _Pragma("GCC visibility pop")
#endif

#endif
