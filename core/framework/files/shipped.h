#ifndef CORE_FRAMEWORK_FILES_SHIPPED_H
#define CORE_FRAMEWORK_FILES_SHIPPED_H

#include <plunge/store.h>

/* The shipped table is table.nc, with all that begins with "spins_" in spins.nc. */
plunge_status read_shipped_table(plunge_results **results, plunge_error *error);

#endif
