/* The help of `plunge waveform`. */
#ifndef TOOLS_CLI_WAVEFORM_H
#define TOOLS_CLI_WAVEFORM_H

#include <stdio.h>

/* One line for each flag that sets a parameter of the library. */
void print_waveform_parameters(FILE *stream);

#endif
