#ifndef CORE_PHYSICS_MASTER_WRIGHT_OMEGA_H
#define CORE_PHYSICS_MASTER_WRIGHT_OMEGA_H

/* The solution of w + ln w = y. GSL's Lambert function would need exp(y), which overflows. */
double wright_omega(double y);

/* Its Taylor series about evenly spaced y, for a mesh that needs it at every node and stage. */
enum { OMEGA_FIRST_Y = -48, OMEGA_ANCHORS_PER_UNIT = 4, OMEGA_ANCHORS = 320, OMEGA_TERMS = 10 };
typedef struct {
    double series[OMEGA_ANCHORS][OMEGA_TERMS];
} omega_table;

void omega_table_init(omega_table *table);

static inline double omega_table_at(const omega_table *table, double y) {
    const double place = (y - OMEGA_FIRST_Y) * OMEGA_ANCHORS_PER_UNIT;
    if (!(place >= 0 && place < OMEGA_ANCHORS))
        return wright_omega(y);
    const int anchor = (int)place;
    const double step = y - (OMEGA_FIRST_Y + (anchor + 0.5) / OMEGA_ANCHORS_PER_UNIT);
    double even = 0, odd = 0;
    for (int n = OMEGA_TERMS - 2; n >= 0; n -= 2) {
        even = even * (step * step) + table->series[anchor][n];
        odd = odd * (step * step) + table->series[anchor][n + 1];
    }
    return even + step * odd;
}

#endif
