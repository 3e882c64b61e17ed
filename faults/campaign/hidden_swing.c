#include "faults/campaign/hidden_swing.h"

#include "engine/measurement.h"
#include "faults/checks/step_gain.h"

#include <math.h>

static const double AMPLIFIER_GAIN = 100; /* from which an E source stands for an amplifier */

/* No real swing is past both of these: volts, and a multiple of the sources' amplitude and of the
 * amplifier's fault-free swing. */
static const double REAL_VOLTS = 15;
static const double REAL_FACTOR = 10;

enum {
    FIRST_CYCLES = 32,
    LONGER = 16,
    SETTLING_CYCLES = 256
};

typedef struct {
    GArray *probes;   /* of Probe */
    GPtrArray *parts; /* the Element of each */
} Amplifiers;

static bool lacks_rail(const Element *part)
{
    return part->kind == &VCVS || isinf(part->keys[element_key(part->kind, "vmin")]) ||
           isinf(part->keys[element_key(part->kind, "vmax")]);
}

static Amplifiers find_amplifiers(const Circuit *circuit, bool counts_rails, Arena *arena)
{
    const Amplifiers found = {arena_array(arena, sizeof(Probe)), arena_list(arena)};
    for (Element *part = circuit->elements; part < circuit->elements + circuit->element_count;
         part++) {
        const bool is_amplifier = part->kind == &OPAMP || part->kind == &FDOPAMP ||
                                  (part->kind == &VCVS && fabs(part->value) >= AMPLIFIER_GAIN);
        if (!is_amplifier || (counts_rails && !lacks_rail(part)))
            continue;
        const Probe probe = {.p = part->nodes[0],
                             .n = part->kind == &VCVS ? part->nodes[1] : GROUND};
        g_array_append_val(found.probes, probe);
        g_ptr_array_add(found.parts, part);
    }
    return found;
}

static bool opens_path(const Fault *fault)
{
    return fault->kind == FAULT_OPEN || fault->kind == FAULT_BREAK ||
           fault->kind == FAULT_STUCK_OPEN;
}

/* Newton's method has no such test, so there the kind of fault decides. */
static bool is_suspect(const Specimen *specimen, const Fault *fault, const Amplifiers *amplifiers)
{
    if (!specimen->plan->uses_newton)
        return has_high_step_gain(specimen->plan, specimen->circuit, amplifiers->probes);
    return opens_path(fault) &&
           (fault->element < 0 || !specimen->circuit->elements[fault->element].kind->law);
}

/* The ac sources as cosines from a cold start, and no others but the clocks. A sweep ignores the
 * amplifiers' limits, so they go too. */
static Circuit *circuit_for_tone(const Circuit *circuit, double frequency, Arena *arena)
{
    Circuit *variant = circuit_variant(circuit, 0);
    for (Element *part = variant->elements; part < variant->elements + variant->element_count;
         part++) {
        if (part->kind == &OPAMP || part->kind == &FDOPAMP) {
            part->keys[element_key(part->kind, "vmin")] = -INFINITY;
            part->keys[element_key(part->kind, "vmax")] = INFINITY;
            part->keys[element_key(part->kind, "slew")] = INFINITY;
        }
        if (!part->source || part->source->ac_magnitude == 0)
            continue;
        double *arguments = ARENA_NEW(arena, double, SIN_CYCLES + 1);
        arguments[SIN_OFFSET] = part->source->dc;
        arguments[SIN_AMPLITUDE] = part->source->ac_magnitude;
        arguments[SIN_FREQUENCY] = frequency;
        arguments[SIN_PHASE] = part->source->ac_degrees + 90;
        Source *tone = ARENA_NEW(arena, Source, 1);
        *tone = (Source){.wave = WAVE_SIN,
                         .arguments = arguments,
                         .argument_count = SIN_CYCLES + 1,
                         .hold = part->source->hold,
                         .hold_side = part->source->hold_side};
        part->source = tone;
    }
    return variant;
}

/* A transient whose outputs are the amplifiers' largest magnitudes, between the points too. */
static const Analysis *peak_analysis(const Analysis *test, const Amplifiers *amplifiers,
                                     double stop, Arena *arena)
{
    Analysis *analysis = ARENA_NEW(arena, Analysis, 1);
    *analysis = (Analysis){.kind = ANALYSIS_TRAN,
                           .where = test->where,
                           .transient = {stop, stop, .from = -1, .start = test->transient.start},
                           .clock = NO_CLOCK,
                           .formula = formula_new(arena, false),
                           .outputs = arena_array(arena, sizeof(Output))};
    Formula *formula = &analysis->formula;
    for (guint i = 0; i < amplifiers->probes->len; i++) {
        const int voltage = formula_probe(formula, g_array_index(amplifiers->probes, Probe, i));
        const int extremes[] = {
            formula_measure(formula, measure_new(MEASURE_MAX, voltage, test->where)),
            formula_measure(formula, measure_new(MEASURE_MIN, voltage, test->where))};
        const int depth = formula_apply(formula, function_find("-", 1), &extremes[1]);
        const Output output = {
            "swing", test->where,
            formula_apply(formula, function_find("max", 2), (int[]){extremes[0], depth}), false};
        g_array_append_val(analysis->outputs, output);
    }
    return analysis;
}

typedef struct {
    const Rig *rig;
    const Specimen *specimen;
    Amplifiers amplifiers;
    Arena *arena;
    double frequency; /* that stands for a sweep; 0 in a transient */
} Inspection;

/* Each amplifier's swing until `stop`, or NULL if the circuit cannot be simulated. */
static const double *swings_of(const Inspection *inspection, const Circuit *circuit, double stop)
{
    const Analysis *test = inspection->specimen->plan->analysis;
    Arena *arena = inspection->arena;
    Meter *meter = inspection->rig->meter;
    meter->steps = 0;
    g_auto(Diagnostics) ignored = {.meter = meter};
    g_autoptr(Circuit) driven =
        inspection->frequency > 0 ? circuit_for_tone(circuit, inspection->frequency, arena) : NULL;
    g_autoptr(Plan) plan =
        plan_new(driven ? driven : circuit,
                 peak_analysis(test, &inspection->amplifiers, stop, arena), &ignored);
    g_autoptr(Measurement) run = plan ? measurement_new(plan, plan->design, DETAIL_NONE) : NULL;
    for (size_t count = 1; count > 0;)
        if (!run || !measurement_next(run, BLOCK_POINTS, &count, &ignored))
            return NULL;
    double *swings = ARENA_NEW(arena, double, inspection->amplifiers.parts->len);
    for (int i = 0; i < (int)inspection->amplifiers.parts->len; i++)
        swings[i] = measurement_scalar(run, i);
    return swings;
}

/* The amplifier with the largest unreal swing until `stop`, or -1. A sweep has no volts of its own,
 * so its sources count as 1 V. */
static int find_unreal(const Inspection *inspection, double stop, double *swing)
{
    const Plan *plan = inspection->specimen->plan;
    const double amplitude = plan->stimulus.amplitude;
    const double real = inspection->frequency > 0 ? REAL_VOLTS * amplitude
                                                  : fmax(REAL_VOLTS, REAL_FACTOR * amplitude);
    const double *faulty = swings_of(inspection, inspection->specimen->circuit, stop);
    const double *good = NULL;
    int found = -1;
    for (int i = 0; faulty && i < (int)inspection->amplifiers.parts->len; i++) {
        if (!(faulty[i] > real) || (found >= 0 && faulty[i] <= *swing))
            continue;
        good = good ? good : swings_of(inspection, plan->design, stop);
        if (good && faulty[i] > REAL_FACTOR * good[i]) {
            found = i;
            *swing = faulty[i];
        }
    }
    return found;
}

/* By then each source has started, passed its last corner, and gone through a period. */
static double sources_seen(const Stimulus *stimulus)
{
    double time = 0;
    for (guint i = 0; i < stimulus->tracks->len; i++) {
        const Track *track = &g_array_index(stimulus->tracks, Track, i);
        time = fmax(time, track_settling_time(track) + track->period);
    }
    for (guint i = 0; i < stimulus->modes->len; i++) {
        const Mode *mode = &g_array_index(stimulus->modes, Mode, i);
        if (mode->kind == MODE_SPIRAL && mode->exponent != 0)
            time = fmax(time, mode->delay + 2 * G_PI / cabs(mode->exponent));
    }
    return time;
}

/* Following the waveform between the points is slow, so the run grows only while nothing shows. */
static int inspect(Inspection *inspection, double *swing)
{
    const Plan *plan = inspection->specimen->plan;
    const Analysis *analysis = plan->analysis;
    const double rate = circuit_fastest_clock(plan->circuit);
    double end = fmin(analysis->transient.stop,
                      rate > 0 ? sources_seen(&plan->stimulus) + SETTLING_CYCLES / rate : INFINITY);
    if (analysis->kind == ANALYSIS_AC) {
        const double middle = plan_abscissa(plan, plan->point_count / 2);
        inspection->frequency = middle > 0 ? middle : fmax(rate / FIRST_CYCLES, 1);
        end = rate > 0 ? FIRST_CYCLES / rate : 2 / inspection->frequency;
    }
    for (double stop = rate > 0 ? FIRST_CYCLES / rate : end;; stop *= LONGER) {
        const bool is_last = 2 * stop >= end;
        const int found = find_unreal(inspection, is_last ? end : stop, swing);
        if (found >= 0 || is_last)
            return found;
    }
}

static char *describe(const CampaignTest *test, const Element *amplifier, double swing)
{
    const char *remedy = test->plan->analysis->kind == ANALYSIS_AC
                             ? ".ac ignores rails, so set ropen=inf, or add a .tran test and rails"
                         : amplifier->kind == &VCVS ? "make it an opamp with rails (vmin and vmax)"
                                                    : "give it rails (vmin and vmax)";
    return g_strdup_printf("in test %s, %s swings to %s, as no real amplifier can, so the escape "
                           "may not be real; %s",
                           test->name, amplifier->name, quantity_text(swing, "V").text, remedy);
}

static bool has_transient(const Campaign *campaign)
{
    for (int i = 0; i < campaign->test_count; i++)
        if (campaign->tests[i].plan->analysis->kind == ANALYSIS_TRAN)
            return true;
    return false;
}

/* Rails count only if some test obeys them. */
static char *inspect_test(const Rig *rig, const CampaignTest *test, Condition condition,
                          bool *is_cleared)
{
    const Plan *plan = test->plan;
    g_autoptr(Arena) arena = arena_new();
    g_auto(Specimen) specimen = {0};
    g_auto(Diagnostics) ignored = {0};
    Inspection inspection = {rig, &specimen,
                             find_amplifiers(plan->design, has_transient(rig->campaign), arena),
                             arena, 0};
    *is_cleared = inspection.amplifiers.parts->len == 0 ||
                  !specimen_make(&specimen, &test->subject, condition, &ignored) ||
                  !is_suspect(&specimen, condition.fault, &inspection.amplifiers);
    double swing = 0;
    const int found = *is_cleared ? -1 : inspect(&inspection, &swing);
    return found < 0 ? NULL : describe(test, inspection.amplifiers.parts->pdata[found], swing);
}

static Condition deciding_condition(const Rig *rig, const Fault *fault, const FaultOutcome *result)
{
    Condition condition = {NULL, result->run, fault};
    for (guint i = 0; i < rig->corners->len; i++) {
        const Corner *corner = g_array_index(rig->corners, Condition, i).corner;
        condition.corner = corner && corner->name == result->corner ? corner : condition.corner;
    }
    return condition;
}

void warn_of_hidden_swing(const Rig *rig, const Fault *fault, FaultOutcome *result)
{
    const Campaign *campaign = rig->campaign;
    const Condition condition = deciding_condition(rig, fault, result);
    const Circuit *cleared = NULL;
    for (int i = 0; result->status == STATUS_UNDETECTED && i < campaign->test_count; i++) {
        const CampaignTest *test = &campaign->tests[i];
        const AnalysisKind kind = test->plan->analysis->kind;
        if ((kind != ANALYSIS_TRAN && (kind != ANALYSIS_AC || test->plan->uses_newton)) ||
            test->as_written == cleared)
            continue;
        bool is_cleared = false;
        char *warning = inspect_test(rig, test, condition, &is_cleared);
        cleared = is_cleared ? test->as_written : cleared;
        if (warning) {
            g_free(result->warning);
            result->warning = warning;
            return;
        }
    }
}
