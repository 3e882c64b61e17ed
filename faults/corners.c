#include "faults/corners.h"

#include "faults/fault_value.h"
#include "models/phase.h"
#include "parser/syntax.h"

#include <math.h>

static const double ROUNDING = 1e-6;
static const double SAFETY = 2;

/* How far a reading is from the fault-free one, in allowances, and to which side. */
static double shift_of(const CheckOutcome *check, const Reading *reading)
{
    const Gauge *gauge = &check->gauge;
    if (gauge->limits.kind != LIMITS_FIXED)
        return copysign(reading->excursion, reading->deviation);
    return (phase_near(reading->value, gauge->middle, gauge->turn) -
            phase_near(check->nominal.value, gauge->middle, gauge->turn)) /
           fmin(gauge->limits.max - gauge->high_centre, gauge->low_centre - gauge->limits.min);
}

typedef struct {
    double shift;
    const Corner *corner; /* NULL while the nominal part is the extreme */
} Extreme;

static bool survey_corner(Rig *rig, const Corner *corner, Extreme *extremes, FaultOutcome *result,
                          Diagnostics *diagnostics)
{
    Outcome *outcome = rig->outcome;
    rig_judge(rig, (Condition){.corner = corner}, false, result);
    if (result->cause)
        return diagnose_error(diagnostics, corner->where, "at corner %s, %s", corner->name,
                              result->cause);
    if (result->status == STATUS_DETECTED)
        outcome->nominal_passes = diagnose_error(
            diagnostics, corner->where,
            "the fault-free circuit fails %s at corner %s, so the coverage means nothing",
            outcome->checks[closest_check(result, all_checks(outcome))].name, corner->name);
    for (int i = 0; i < 2 * outcome->check_count; i++) {
        const double shift =
            (i % 2 == 0 ? 1 : -1) * shift_of(&outcome->checks[i / 2], &result->readings[i / 2]);
        if (shift > extremes[i].shift + ROUNDING)
            extremes[i] = (Extreme){shift, corner};
    }
    return true;
}

/* The good part cannot show how bad such a corner is. */
static bool changes_faults(const Campaign *campaign, const Corner *corner)
{
    for (int i = 0; i < campaign->test_count; i++)
        if (corner_changes_faults(&campaign->tests[i].subject, corner, &campaign->list))
            return true;
    return false;
}

bool select_corners(Rig *rig, Diagnostics *diagnostics)
{
    const GArray *corners = rig->campaign->deck->corners;
    Outcome *outcome = rig->outcome;
    g_autofree Extreme *extremes = g_new0(Extreme, 2 * (size_t)outcome->check_count);
    FaultOutcome result = rig_scratch(rig);
    bool good = true;
    for (guint i = 0; good && i < corners->len; i++)
        good =
            survey_corner(rig, &g_array_index(corners, Corner, i), extremes, &result, diagnostics);
    scratch_clear(&result);
    outcome->corners = ARENA_NEW(outcome->arena, CornerOutcome, corners->len);
    outcome->corner_count = (int)corners->len;
    outcome->skips_corners = rig->options.skips_corners && corners->len > 0;
    for (guint i = 0; i < corners->len; i++) {
        const Condition condition = {.corner = &g_array_index(corners, Corner, i)};
        CornerOutcome *corner = &outcome->corners[i];
        corner->name = condition.corner->name;
        corner->settings = statement_text(condition.corner->settings, outcome->arena);
        for (int k = 0; k < 2 * outcome->check_count; k++) {
            corner->is_kept |= extremes[k].corner == condition.corner;
            rig->corner_spread[k / 2] = fmax(rig->corner_spread[k / 2], extremes[k].shift);
        }
        if (good && !corner->is_kept)
            corner->is_kept = changes_faults(rig->campaign, condition.corner);
        if (corner->is_kept)
            g_array_append_val(rig->corners, condition);
    }
    return good;
}

bool is_clearly_caught(const Rig *rig, const FaultOutcome *nominal)
{
    for (int i = 0; i < rig->outcome->check_count; i++)
        if (nominal->readings[i].excursion > SAFETY * (1 + rig->corner_spread[i]))
            return true;
    return false;
}
