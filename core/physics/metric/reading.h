/* What is read off a solution: the self-force, the charges, the waves, and the gauge's violation.
 */
#ifndef CORE_PHYSICS_METRIC_READING_H
#define CORE_PHYSICS_METRIC_READING_H

#include "field.h"

/* A solution, whose slopes and defect the field holds. */
typedef struct {
    const metric_field *field;
    const double *psi;
} reading;

reading begin_reading(const metric_field *field, const metric_stage *stage, const double *psi);

/* The mass and the angular momentum that the modes with m = 0 hold inside a vertex. The vertex is
 * counted from the particle's, and 1 is the next one inwards. */
enum { MASS, ANGULAR_MOMENTUM, CHARGES };
void read_charges(const reading *self, int vertex, double charges[CHARGES]);

/* Adds to the first two numbers of a row, for the first `count` modes. The field holds the slopes
 * of psi, and its violation of the gauge in place of the defect. */
typedef struct {
    int first, end;
} node_range;
void add_gauge_integrals(const metric_field *field, const double *psi, node_range nodes, int count,
                         double *row);

/* The METRIC_QUANTITIES of each of the first `count` modes. */
void read_force(const reading *self, int count, double *row);

/* Fills a row as include/internal/metric.h says, with the waves or with the force. It spoils the
 * field's defect. */
void read_row(const reading *self, const metric_stage *stage, bool wants_waves, double *row);

#endif
