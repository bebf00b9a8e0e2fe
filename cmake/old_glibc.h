/* The wheel's build includes this first, so that it runs with glibc 2.17. These functions were
 * given newer versions later, which differ only in how they report an error. */
#ifndef CMAKE_OLD_GLIBC_H
#define CMAKE_OLD_GLIBC_H

#include <features.h>

#if defined(__GLIBC__) && defined(__x86_64__) && !defined(__ILP32__)
#define OLDEST_GLIBC "GLIBC_2.2.5"
#elif defined(__GLIBC__) && defined(__aarch64__)
#define OLDEST_GLIBC "GLIBC_2.17"
#endif

#ifdef OLDEST_GLIBC
#define USE_OLDEST(name) __asm__(".symver " #name "," #name "@" OLDEST_GLIBC);
USE_OLDEST(exp)
USE_OLDEST(exp2)
USE_OLDEST(fmod)
USE_OLDEST(hypot)
USE_OLDEST(log)
USE_OLDEST(log2)
USE_OLDEST(pow)
#endif

#endif
