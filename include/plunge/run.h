/* What a program includes to run a deck and read its results. */
#ifndef PLUNGE_RUN_H
#define PLUNGE_RUN_H

#include <plunge/job.h>
#include <plunge/module.h>

#endif
