#include "engine/plan.h"

#include "engine/method.h"
#include "engine/nodal.h"
#include "engine/nonlinear/operating.h"
#include "engine/precedent.h"
#include "engine/review.h"
#include "engine/scan.h"
#include "models/behavior/expansion.h"
#include "models/limits.h"

/* Past this, building a transient's cycle into one map would cost more memory than it is worth. */
enum {
    MOST_CYCLE_EVENTS = 8192,
    FEWEST_CYCLES = 4
};

/* stop and from are typed as round numbers, and count a point that is meant to fall on them. */
static const double ON_THE_LIMIT = 1e-12;

/* Logic plays no part outside a transient. */
static bool *find_used_signals(const Plan *plan)
{
    const Circuit *circuit = plan->circuit;
    const Formula *formula = &plan->analysis->formula;
    bool *is_used = circuit_used_signals(
        circuit, plan->analysis->kind == ANALYSIS_TRAN ? USES_OF_LOGIC_TOO : USES_OF_SWITCHES);
    for (guint i = 0; i < formula->probes->len; i++) {
        const Probe probe = probe_in(circuit, formula_probes(formula)[i]);
        if (probe.kind == PROBE_LOGIC && probe.control >= 0)
            is_used[probe.control / 2] = true;
    }
    return is_used;
}

static void add_clock_tracks(Plan *plan)
{
    const Circuit *circuit = plan->circuit;
    g_autofree bool *is_used = find_used_signals(plan);
    for (int i = 0; i < circuit->clock_count; i++)
        if (is_used[i])
            add_tracks_of_clock(plan->tracks, circuit->clocks, i, plan->arena);
}

static void add_read_track(Plan *plan)
{
    const Analysis *analysis = plan->analysis;
    Track track = {TRACK_READ,
                   NO_CLOCK,
                   analysis->transient.first,
                   analysis->transient.step,
                   ARENA_NEW(plan->arena, Event, 1),
                   1};
    if (analysis->clock != NO_CLOCK)
        track = track_of_clock(TRACK_READ, plan->circuit->clocks, analysis->clock, EDGES_FALLING,
                               (Event){0}, plan->arena);
    else if (analysis->kind != ANALYSIS_TRAN)
        return;
    plan->read_track = (int)plan->tracks->len;
    g_array_append_val(plan->tracks, track);
}

static const Track *track_at(const Plan *plan, int index)
{
    return &g_array_index(plan->tracks, Track, index);
}

/* A user may well expect the steady state under these waves too. */
static void warn_of_waves_before_zero(const Plan *plan, Diagnostics *diagnostics)
{
    const Transient *transient = &plan->analysis->transient;
    for (int i = 0; transient->start == START_STEADY && i < plan->circuit->element_count; i++) {
        const Element *element = &plan->circuit->elements[i];
        const Source *source = element->source;
        const double period =
            source && source->wave == WAVE_PULSE ? source->arguments[PULSE_PERIOD] : 0;
        if ((period > 0 && period <= transient->stop) || (source && source->repeats))
            diagnose_warning(diagnostics, plan->analysis->where,
                             "start=steady holds %s at its starting value before time zero, "
                             "although it repeats; for the steady state "
                             "under that wave, drop the settling with from=",
                             element->name);
    }
}

static bool plan_transient(Plan *plan, Diagnostics *diagnostics)
{
    const Transient *transient = &plan->analysis->transient;
    for (int i = 0; i < (int)plan->tracks->len; i++)
        if (track_at(plan, i)->period > 0 &&
            transient->stop / track_at(plan, i)->period > LIMIT_TIME_POINTS * 1.001)
            return diagnose_error(diagnostics, plan->analysis->where,
                                  "a pulse repeats more often than the limit of %g times",
                                  LIMIT_TIME_POINTS);
    warn_of_waves_before_zero(plan, diagnostics);
    const Track *reads = track_at(plan, plan->read_track);
    if (transient->from >= 0)
        plan->first_read = track_count_before(reads, transient->from * (1 + ON_THE_LIMIT) + 1e-300);
    plan->point_count =
        track_count_before(reads, transient->stop * (1 + ON_THE_LIMIT)) - plan->first_read;
    if (plan->point_count <= 0)
        return diagnose_error(diagnostics, plan->analysis->where,
                              "no point falls in this transient: the next one is at %s",
                              quantity_text(track_time(reads, plan->first_read), "s").text);
    plan->cycle = cycle_new(plan->tracks, plan->circuit, plan->analysis->side, MOST_CYCLE_EVENTS,
                            transient->stop / FEWEST_CYCLES, plan->arena);
    return true;
}

static bool refuse_long_period(const Plan *plan, Diagnostics *diagnostics)
{
    g_autoptr(GString) names = g_string_new(NULL);
    g_autoptr(GHashTable) listed = name_table_new();
    double period = 0;
    double shortest = INFINITY;
    for (int i = 0; i < (int)plan->tracks->len; i++) {
        const Clock *clock = &plan->circuit->clocks[track_at(plan, i)->clock];
        if (!g_hash_table_add(listed, (gpointer)clock->name))
            continue;
        g_string_append_printf(names, "%s%s", period > 0 ? ", " : "", clock->name);
        if (isfinite(period))
            period = period > 0 ? common_period(period, clock->period) : clock->period;
        shortest = fmin(shortest, clock->period);
    }
    return diagnose_error(diagnostics, plan->analysis->where,
                          ".%s needs a periodic circuit, but the clocks %s repeat together only "
                          "after %.2g cycles or more, and the limit is %d edges in their common "
                          "period; put their rates in a simple ratio, or use .tran",
                          analysis_name(plan->analysis), names->str, fmin(period / shortest, 1e12),
                          LIMIT_AC_INTERVALS);
}

static bool plan_sweep(Plan *plan, Diagnostics *diagnostics)
{
    const Analysis *analysis = plan->analysis;
    plan->point_count = sweep_count(&analysis->sweep);
    if (!refuse_signal_driven(plan, diagnostics))
        return false;
    if (plan->stimulus.amplitude == 0 && analysis->kind != ANALYSIS_NOISE)
        return diagnose_error(diagnostics, analysis->where,
                              "no source has an ac value, so every response is zero; add 'ac 1'");
    bool switches = false;
    for (int i = 0; i < (int)plan->tracks->len; i++)
        switches |= track_at(plan, i)->count > 0;
    if (!switches)
        return analysis->sweep.sideband == 0 ||
               diagnose_error(diagnostics, analysis->where,
                              "nothing in this circuit is clocked, so it has no sidebands");
    plan->cycle =
        cycle_new(plan->tracks, plan->circuit, analysis->side, LIMIT_AC_INTERVALS, 0, plan->arena);
    return plan->cycle || refuse_long_period(plan, diagnostics);
}

static double highest_signal(const Plan *plan)
{
    const Sweep *sweep = &plan->analysis->sweep;
    if (plan->analysis->kind == ANALYSIS_TRAN)
        return stimulus_rate(&plan->stimulus);
    return fmax(fmax(plan_signal(plan, 2 * G_PI * sweep->first, sweep->sideband),
                     plan_signal(plan, 2 * G_PI * sweep->last, sweep->sideband)),
                sweep->response == RESPONSE_CONTINUOUS ? 2 * G_PI * sweep->highest_output : 0);
}

/* Newton's method also finds which piece of a piecewise-linear element a small signal is on. */
static bool needs_newton(const Plan *plan)
{
    const Circuit *circuit = plan->circuit;
    const AnalysisKind kind = plan->analysis->kind;
    bool is_needed = kind == ANALYSIS_DC;
    for (const Element *part = circuit->elements; part < circuit->elements + circuit->element_count;
         part++)
        is_needed |=
            element_is_nonlinear(part) ||
            (kind == ANALYSIS_OP && (part->kind == &SWITCH || part->control != CONTROL_ALWAYS_ON));
    if (kind == ANALYSIS_AC && circuit_needs_expansion(plan->design))
        is_needed |= signal_driven_switch(circuit) && !circuit_is_clocked(circuit) &&
                     plan->analysis->clock == NO_CLOCK;
    if (is_needed || kind != ANALYSIS_OP)
        return is_needed;
    g_autoptr(Network) network = network_new(circuit, (Effects){.limits = true});
    return network_limiter_count(network) > 0;
}

static bool plan_newton(Plan *plan, Diagnostics *diagnostics)
{
    const Analysis *analysis = plan->analysis;
    plan->point_count = analysis->kind == ANALYSIS_TRAN ? 0 : sweep_count(&analysis->sweep);
    if (analysis->kind == ANALYSIS_TRAN) {
        add_clock_tracks(plan);
        add_read_track(plan);
        g_array_append_vals(plan->tracks, plan->stimulus.tracks->data, plan->stimulus.tracks->len);
        if (!plan_transient(plan, diagnostics))
            return false;
    }
    if (analysis->kind == ANALYSIS_AC && plan->stimulus.amplitude == 0)
        return diagnose_error(diagnostics, analysis->where,
                              "no source has an ac value, so every response is zero; add 'ac 1'");
    if (analysis->kind != ANALYSIS_TRAN || analysis->transient.start == START_OP)
        plan_find_guess(plan);
    return review_plan(plan, diagnostics);
}

Plan *plan_new(const Circuit *design, const Analysis *analysis, Diagnostics *diagnostics)
{
    Arena *arena = arena_new();
    g_autoptr(Plan) plan = ARENA_NEW(arena, Plan, 1);
    *plan = (Plan){.arena = arena,
                   .design = design,
                   .analysis = analysis,
                   .tracks = arena_array(arena, sizeof(Track)),
                   .read_track = -1};
    const Circuit *circuit = plan->circuit =
        schedule_controls(design, analysis, &plan->schedule, arena, diagnostics);
    if (!circuit)
        return NULL;
    if (analysis->clock != NO_CLOCK && circuit->clocks[analysis->clock].edge_count == 0) {
        diagnose_error(diagnostics, analysis->where, "with these sources, clock '%s' never falls",
                       circuit->clocks[analysis->clock].name);
        return NULL;
    }
    plan->stimulus =
        stimulus_new(circuit, analysis->kind == ANALYSIS_TRAN ? ANALYSIS_TRAN : ANALYSIS_AC,
                     &analysis->transient, arena);
    plan->uses_newton = needs_newton(plan);
    if (!review_parts(plan, diagnostics))
        return NULL;
    if (plan->uses_newton)
        return plan_newton(plan, diagnostics) ? g_steal_pointer(&plan) : NULL;
    if (analysis_is_by_tones(analysis))
        return review_plan(plan, diagnostics) ? g_steal_pointer(&plan) : NULL;
    add_clock_tracks(plan);
    add_read_track(plan);
    g_array_append_vals(plan->tracks, plan->stimulus.tracks->data, plan->stimulus.tracks->len);
    const bool good = analysis->kind != ANALYSIS_TRAN
                          ? plan_sweep(plan, diagnostics) &&
                                (!analysis->sweep.scans || scan_sidebands(plan, diagnostics))
                          : plan_transient(plan, diagnostics);
    if (!good || !review_plan(plan, diagnostics))
        return NULL;
    if (analysis->kind != ANALYSIS_NOISE && analysis->kind != ANALYSIS_SENS)
        method_advise(circuit, highest_signal(plan), analysis->where, diagnostics);
    return g_steal_pointer(&plan);
}

void plan_free(Plan *plan)
{
    if (!plan)
        return;
    precedent_free(plan->precedent);
    arena_free(plan->arena);
}

bool plan_has_points_of(const Plan *plan, const Plan *nominal, Diagnostics *diagnostics)
{
    bool has_waveform = false;
    for (int i = 0;
         plan->point_count != nominal->point_count && i < analysis_output_count(plan->analysis);
         i++)
        has_waveform |= analysis_output_is_waveform(plan->analysis, i);
    return !has_waveform ||
           diagnose_error(
               diagnostics, plan->analysis->where,
               "the changed parameters change the number of points; use a summary such as rms()");
}

double plan_abscissa(const Plan *plan, int64_t point)
{
    if (plan->analysis->kind != ANALYSIS_TRAN)
        return plan_sweep_point(plan, point).frequency;
    return track_time(track_at(plan, plan->read_track), plan->first_read + point);
}

SweepPoint plan_sweep_point(const Plan *plan, int64_t point)
{
    const Sweep *sweep = &plan->analysis->sweep;
    return plan->scan ? plan->scan[point]
                      : (SweepPoint){sweep_frequency(sweep, point), sweep->sideband};
}

double plan_shift(const Plan *plan, int sideband)
{
    return plan->cycle ? 2 * G_PI * sideband / plan->cycle->period : 0;
}

double plan_output_frequency(const Plan *plan, SweepPoint point)
{
    const double output =
        point.frequency + (plan->cycle ? point.sideband / plan->cycle->period : 0);
    return fabs(output) < ON_THE_LIMIT * point.frequency ? 0 : output;
}

bool plan_has_image(const Plan *plan, SweepPoint point, int *sideband)
{
    if (!plan->cycle)
        return false;
    const double halves = 2 * point.frequency * plan->cycle->period;
    if (halves > 1e9 || fabs(halves - round(halves)) > 1e-10 * halves)
        return false;
    *sideband = -point.sideband - (int)round(halves);
    return true;
}

double plan_signal(const Plan *plan, double omega, int sideband)
{
    const bool integrates = plan->analysis->sweep.response == RESPONSE_CONTINUOUS;
    return fmax(fabs(omega), integrates ? fabs(omega + plan_shift(plan, sideband)) : 0);
}

bool plan_check_settings(const Plan *plan, Diagnostics *diagnostics)
{
    enum {
        MOST_STEPS = 100000
    };
    const Circuit *circuit = plan->circuit;
    const bool is_transient = plan->analysis->kind == ANALYSIS_TRAN;
    if (signal_driven_switch(circuit) || analysis_is_by_tones(plan->analysis) || plan->uses_newton)
        return true; /* only a simulation finds its settings */
    double end = is_transient ? plan->analysis->transient.stop : INFINITY;
    end = plan->cycle && !is_transient ? plan->cycle->period : end;
    System system = system_new(
        circuit, formula_probes(&plan->analysis->formula),
        plan->analysis->kind <= ANALYSIS_AC ? (int)plan->analysis->formula.probes->len : 0,
        (Effects){0});
    g_auto(Cursor) cursor = cursor_new(plan->tracks, circuit, READ_BEFORE, 0);
    g_autoptr(GHashTable) seen =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    bool good = true;
    for (int i = 0; good && i < MOST_STEPS && cursor.time < end; i++) {
        const Setting setting = cursor_next(&cursor).setting;
        if (!g_hash_table_add(seen, g_bytes_new(setting.is_high, 2 * (size_t)circuit->clock_count)))
            continue;
        g_autoptr(Matrix) step = nodal_step(&system, &plan->stimulus, &setting,
                                            fmin(setting.duration, 1) / G_PI, diagnostics);
        good = step != NULL;
    }
    system_clear(&system);
    return good;
}
