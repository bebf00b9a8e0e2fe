/* All that is loaded once. */
#ifndef CORE_WAVEFORM_ENGINE_MODEL_H
#define CORE_WAVEFORM_ENGINE_MODEL_H

#include "stress_table.h"

#include <plunge/complex.h>
#include <plunge/waveform.h>

struct plunge_model {
    arena memory;
    double complex ringing[HIGHEST_L + 1]; /* the fundamental QNM, by l */
    bool feels_charge;
    plunge_table plunge;
    imr_table imr;
    stress_table stress;
};

#endif
