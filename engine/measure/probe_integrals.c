/* A backward Euler step of length a reads the probes y = C x as R x, with R = C (I - a A)^-1. So
 * y = R x - a R x', and over a time h with the map M(h),
 *
 *     integral of y = a R (I - M(h)) x + G(h) x,    G(h) = R times the integral of M.
 *
 * The first term has all the charge of the instant modes, and nearly all that of the fast ones,
 * which R leaves out of the second. So G can start from the midpoint rule on a short step that need
 * not resolve them, and it then doubles exactly: G(2h) = G(h) + G(h) M(h). */
#include "engine/measure/probe_integrals.h"

#include <string.h>

enum {
    MIDPOINT_LEVEL = 23, /* which leaves at most 1e-7 of the charge of a mode as fast as its step */
    MOST_INTERVALS = 512
};

/* Of the interval. It is no round number, so that no growing mode has a pole just there. */
static const double EULER_STEP = 0.6180339887;

/* In a step of length a, an inductor's current is a / L times a voltage and its rounding. So the
 * step is halved until it spans no more of a resonance than this, and the midpoint rule's with it.
 */
static const double MOST_RADIANS = 1000;
static const double MOST_HALVINGS = 20;

typedef struct {
    double duration;
    int halvings;
    Matrix *read;
    Matrix *smooth[RUNGS]; /* G */
    Matrix *whole[RUNGS];
    unsigned char setting[]; /* the controls, and then the regimes */
} Rows;

static void rows_free(gpointer pointer)
{
    Rows *rows = pointer;
    for (int level = 0; level < RUNGS; level++) {
        matrix_free(rows->smooth[level]);
        matrix_free(rows->whole[level]);
    }
    matrix_free(rows->read);
    g_free(rows);
}

GHashTable *probe_integrals_new(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, rows_free);
}

/* The segments may have been emptied since, and another interval put at the same address. */
static bool are_for(const Rows *rows, const Segments *segments, const Setting *setting)
{
    return rows->duration == setting->duration &&
           memcmp(rows->setting, setting->is_high, segments->controls) == 0 &&
           (!setting->regimes ||
            memcmp(rows->setting + segments->controls, setting->regimes, segments->limiters) == 0);
}

static Rows *rows_of(GHashTable *table, const Segments *segments, Interval *interval,
                     Diagnostics *diagnostics)
{
    const Setting *setting = &interval->setting;
    Rows *rows = g_hash_table_lookup(table, interval);
    if (rows && are_for(rows, segments, setting))
        return rows;
    g_auto(Segment) step = {0};
    const double radians = system_resonance(segments->problem.system) * setting->duration;
    const int halvings = (int)fmin(ceil(log2(fmax(radians / MOST_RADIANS, 1))), MOST_HALVINGS);
    if (!resolvent_new(&segments->problem, setting,
                       ldexp(EULER_STEP * setting->duration, -halvings), ADVANCE_EULER, &step,
                       diagnostics))
        return NULL;
    if (g_hash_table_size(table) >= MOST_INTERVALS)
        g_hash_table_remove_all(table);
    rows = g_malloc0(sizeof(Rows) + segments->controls + segments->limiters);
    rows->duration = setting->duration;
    rows->halvings = halvings;
    rows->read = g_steal_pointer(&step.read.state);
    memcpy(rows->setting, setting->is_high, segments->controls);
    if (setting->regimes)
        memcpy(rows->setting + segments->controls, setting->regimes, segments->limiters);
    g_hash_table_insert(table, interval, rows);
    return rows;
}

static bool find_smooth_part(Rows *rows, Segments *segments, Interval *interval, int wanted,
                             Diagnostics *diagnostics)
{
    const int midpoint = MIDPOINT_LEVEL + rows->halvings;
    for (int level = MAX(wanted, midpoint); level >= wanted; level--) {
        if (rows->smooth[level])
            continue;
        const Segment *half = segments_rung(segments, interval, level + 1, diagnostics);
        if (!half)
            return false;
        const Matrix *first = level >= midpoint ? rows->read : rows->smooth[level + 1];
        g_autoptr(Matrix) moved = matrix_product(first, half->advance.state);
        rows->smooth[level] =
            level >= midpoint ? matrix_combination(ldexp(rows->duration, -level), moved, 0, moved)
                              : matrix_combination(1, first, 1, moved);
    }
    return true;
}

const Matrix *probe_integrals(GHashTable *table, Segments *segments, Interval *interval, int level,
                              Diagnostics *diagnostics)
{
    Rows *rows = rows_of(table, segments, interval, diagnostics);
    if (!rows || rows->whole[level])
        return rows ? rows->whole[level] : NULL;
    if (!find_smooth_part(rows, segments, interval, level, diagnostics))
        return NULL;
    /* With the very map that the run takes, the charges of successive stretches add up exactly. */
    const Segment *segment = level == 0 && interval->whole.advance.state
                                 ? &interval->whole
                                 : segments_rung(segments, interval, level, diagnostics);
    if (!segment)
        return NULL;
    g_autoptr(Matrix) change = matrix_shifted(-1, segment->advance.state, 1);
    g_autoptr(Matrix) sudden = matrix_product(rows->read, change);
    rows->whole[level] = matrix_combination(ldexp(EULER_STEP * rows->duration, -rows->halvings),
                                            sudden, 1, rows->smooth[level]);
    return rows->whole[level];
}
