#ifndef CORE_NUMERICS_STEPPING_METHODS_H
#define CORE_NUMERICS_STEPPING_METHODS_H

#include <plunge/stepping.h>

/* Gives ARKODE the method's Butcher table, and returns its flag. */
int set_method(void *arkode, plunge_method method);

#endif
