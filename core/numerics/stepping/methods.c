/* The Runge-Kutta methods. All are L-stable and stiffly accurate, and no stage lies past the step's
 * end, which may be next to the horizon. */
#include "dirk.h"
#include "sundials.h"

#include <string.h>

enum { MOST_STAGES = 8 };

/* Order 5 and stage order 2. Its free coefficients minimise the error on the stiff equation of
 * Prothero and Robinson, with eigenvalues near the imaginary axis (docs/numerics.md). */
static const double STIFF5[MOST_STAGES][MOST_STAGES] = {
    {0},
    {0.382731960084522, 0.3827319600845221},
    {0.06791454189524088, -0.012861417647705778, 0.15073403342478076},
    {-0.13045359087651287, 0.05315730776614958, 0.7361727992624214, 0.22304359512947888},
    {-0.2022564460150269, -0.038351409623532486, 0.7642720633275476, -0.011843653864856024,
     0.16434440025020838},
    {1.12280934529225, 0.29455427874751905, -1.0118139334009364, 0.06295739087929003,
     0.029867976309265146, 0.24986965268996955},
    {-0.37347126381511264, -1.4511417688608574, 0.9872774554247451, 0.2621822351430738,
     0.5456690373996941, 0.6031924329193226, 0.20335457188128597},
    {0.04032692409462557, -0.3167831204683671, 0.39110348921531357, -0.28973529868128167,
     0.2507517921268509, 0.2977393007789811, 0.4548497860760534, 0.17174712685782417}};

static int set_table(void *arkode, int stages, int order, const double rows[][MOST_STAGES]) {
    double a[MOST_STAGES * MOST_STAGES], b[MOST_STAGES], c[MOST_STAGES] = {0};
    for (int i = 0; i < stages; i++)
        for (int j = 0; j < stages; j++)
            c[i] += a[i * stages + j] = rows[i][j];
    c[stages - 1] = 1;
    memcpy(b, rows[stages - 1], sizeof b);
    ARKodeButcherTable table = ARKodeButcherTable_Create(stages, order, 0, c, a, b, NULL);
    const int flag = table ? ARKStepSetTables(arkode, order, 0, table, NULL) : -1;
    ARKodeButcherTable_Free(table);
    return flag;
}

/* R. Alexander, SIAM J. Numer. Anal. 14, 1006 (1977). */
static int set_alexander_table(void *arkode) {
    const double g = 0.43586652150845899942; /* 6 g^3 - 18 g^2 + 9 g - 1 = 0 */
    const double rows[][MOST_STAGES] = {
        {g}, {(1 - g) / 2, g}, {-(6 * g * g - 16 * g + 1) / 4, (6 * g * g - 20 * g + 5) / 4, g}};
    return set_table(arkode, 3, 3, rows);
}

int set_method(void *arkode, plunge_method method) {
    if (method == PLUNGE_SDIRK3)
        return set_alexander_table(arkode);
    if (method == PLUNGE_STIFF5)
        return set_table(arkode, MOST_STAGES, 5, STIFF5);
    const ARKODE_DIRKTableID table = method == PLUNGE_ESDIRK3   ? ARKODE_ESDIRK325L2SA_5_2_3
                                     : method == PLUNGE_ESDIRK4 ? ARKODE_ESDIRK43I6L2SA_6_3_4
                                                                : ARKODE_ESDIRK547L2SA2_7_4_5;
    return ARKStepSetTableNum(arkode, table, ARKODE_ERK_NONE);
}
