#ifndef CORE_NUMERICS_METHODS_H
#define CORE_NUMERICS_METHODS_H

#include <plunge/field.h>

/* Gives ARKODE the method's Butcher table, and returns its flag. */
int set_method(void *arkode, plunge_method method);

#endif
