/* Does a job for each m of a circular orbit. A thread that has no item left takes some of them. */
#ifndef CORE_PHYSICS_SECOND_ORDER_EACH_M_H
#define CORE_PHYSICS_SECOND_ORDER_EACH_M_H

#include <plunge/task.h>

typedef plunge_status m_job(void *context, int m, plunge_error *error);

/* Returns the first failure, after which no more jobs begin. */
plunge_status for_each_m(int first, int last, m_job *job, void *context, plunge_error *error);

#endif
