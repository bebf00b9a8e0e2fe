/* Every model cuts its signal into panels, and gives what it knows at the nodes of each. A waveform
 * is then made of polynomials in retarded time (docs/numerics.md). */
#ifndef CORE_WAVEFORM_ENGINE_PANEL_H
#define CORE_WAVEFORM_ENGINE_PANEL_H

enum { NODES = 12, MOST_PANELS = 512, HIGHEST_L = 20 };

typedef struct {
    double re[NODES], im[NODES];
} complex_panel;

#endif
