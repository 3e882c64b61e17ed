#include "faults/checks/step_gain.h"

#include "engine/nodal.h"
#include "engine/plan/variant_plan.h"

#include <string.h>

/* One backward Euler step keeps a spike's area. Over this part of an interval it sees both one that
 * is far shorter, and one that a limited bandwidth slows. */
static const double STEP_PART = 1.0 / 32;
static const double HIGH_GAIN = 20;

enum {
    MOST_SETTINGS = 16,
    MOST_STEPS = 256
};

static bool is_high_in(const System *system, const Plan *plan, const Setting *setting)
{
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Matrix) step =
        nodal_step(system, &plan->stimulus, setting, STEP_PART * setting->duration, &ignored);
    const int order = system->state_count + plan->stimulus.size;
    for (int row = order; step && row < order + system->asked_count; row++)
        if (matrix_row_size(step, row, system->state_count) > HIGH_GAIN ||
            matrix_row_size(step, row, order) > HIGH_GAIN * fmax(plan->stimulus.amplitude, 1))
            return true;
    return !step;
}

/* Only a run finds the logic's levels, so its signals are tried all low and all high. */
static bool is_high_with_logic(const System *system, const Plan *plan, Setting setting)
{
    const Circuit *circuit = plan->circuit;
    const size_t controls = circuit_control_count(circuit);
    g_autofree bool *is_high = g_new0(bool, controls + 1);
    setting.is_high = memcpy(is_high, setting.is_high, controls);
    for (size_t level = 0; level <= (circuit->signal_count > circuit->clock_count); level++) {
        for (size_t i = 2 * (size_t)circuit->clock_count; i < controls; i++)
            is_high[i] = i % 2 != level;
        if (is_high_in(system, plan, &setting))
            return true;
    }
    return false;
}

static bool is_high_somewhere(const System *system, const Plan *plan)
{
    g_auto(Cursor) cursor = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
    g_autoptr(GHashTable) seen =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    const Cycle *cycle = plan->cycle;
    const int steps = cycle ? cycle->step_count : MOST_STEPS;
    for (int i = 0; i < steps && g_hash_table_size(seen) < MOST_SETTINGS; i++) {
        const Setting setting = cycle ? cycle->steps[i].setting : cursor_next(&cursor).setting;
        if (isinf(setting.duration))
            return i == 0;
        if (setting.duration > 0 &&
            g_hash_table_add(seen, g_bytes_new(setting.is_high, cursor.controls)) &&
            is_high_with_logic(system, plan, setting))
            return true;
    }
    return false;
}

bool has_high_step_gain(const Plan *plan, const Circuit *circuit, const GArray *probes)
{
    VariantPlan variant = variant_plan_new(plan, circuit);
    System system =
        system_new(variant.circuit, (const void *)probes->data, (int)probes->len, (Effects){0});
    const bool is_high = is_high_somewhere(&system, variant.plan);
    system_clear(&system);
    variant_plan_clear(&variant);
    return is_high;
}
