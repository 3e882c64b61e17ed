#include "engine/nonlinear/refinement.h"

#include "engine/nonlinear/integrator.h"
#include "models/meter.h"

enum {
    FINEST_LEVEL = 6,
    UNCONFIRMED_LEVEL = 3
};

/* Halving short steps takes the error to about an eighth, so the runs differ by several times the
 * finer one's error. The first levels' steps are too long for that to hold. */
static const double DIFFERENCE_OVER_ERROR[FINEST_LEVEL + 1] = {[1] = 1, 1, 2, 4, 4, 4};

/* Two runs also agree if both have damped a ringing away before the next point. But the finer one
 * then follows it for eight times as long, and takes many more than twice the steps. */
static const int64_t MOST_STEP_RATIO = 5;
static const int64_t SPARE_STEPS = 20;

typedef struct {
    Bench *bench;
    Integrator integrator;
    Cursor cursor;
    int64_t reads;      /* so far, with the dropped ones */
    int64_t last_steps; /* between the last two reads */
    bool has_started;
} Run;

struct Refinement {
    const Plan *plan;
    const Circuit *circuit;
    int level; /* of the finer run */
    Run *fine;
    Run *coarse;   /* NULL once the error is no longer known */
    double *peaks; /* of each probe so far */
    Vigilance vigilance;
    Growth missed;         /* by these runs */
    Refinement *following; /* which then takes their place, or NULL */
};

static Run *run_new(const Refinement *refinement, int level, Vigilance vigilance)
{
    const Plan *plan = refinement->plan;
    const Analysis *analysis = plan->analysis;
    Run *run = g_new(Run, 1);
    *run = (Run){.bench = bench_new(plan, refinement->circuit),
                 .cursor = cursor_new(plan->tracks, plan->circuit, analysis->side, 0),
                 .reads = analysis->clock == NO_CLOCK && analysis->side == READ_BEFORE &&
                          analysis->transient.first == 0};
    run->integrator = integrator_new(run->bench, level, vigilance);
    return run;
}

static void run_free(Run *run)
{
    if (!run)
        return;
    bench_free(run->bench);
    cursor_clear(&run->cursor);
    g_free(run);
}

static bool run_to(Run *run, int64_t point, Diagnostics *diagnostics)
{
    if (!run->has_started && !integrator_start(&run->integrator, diagnostics))
        return false;
    run->has_started = true;
    while (run->reads <= run->bench->plan->first_read + point) {
        const Step step = cursor_next(&run->cursor);
        if (!integrator_cross(&run->integrator, &step, diagnostics))
            return false;
        run->reads += step.reads;
        if (step.reads) {
            run->last_steps = run->integrator.steps;
            run->integrator.steps = 0;
        }
    }
    return true;
}

/* One run is enough to sample the modes, but both must follow them. */
static Vigilance coarse_vigilance(const Refinement *refinement)
{
    return refinement->vigilance == WATCH_FOLLOWING ? WATCH_FOLLOWING : WATCH_OFF;
}

static Refinement *pair_new(const Plan *plan, const Circuit *circuit, Vigilance vigilance)
{
    Refinement *refinement = g_new(Refinement, 1);
    *refinement = (Refinement){.plan = plan,
                               .circuit = circuit,
                               .level = 1,
                               .vigilance = vigilance,
                               .peaks = g_new0(double, plan->analysis->formula.probes->len + 1)};
    refinement->coarse = run_new(refinement, 0, coarse_vigilance(refinement));
    refinement->fine = run_new(refinement, 1, vigilance);
    return refinement;
}

Refinement *refinement_new(const Plan *plan, const Circuit *circuit)
{
    return pair_new(plan, circuit, WATCH_SAMPLING);
}

static void pair_free(Refinement *refinement)
{
    if (!refinement)
        return;
    run_free(refinement->fine);
    run_free(refinement->coarse);
    g_free(refinement->peaks);
    g_free(refinement);
}

void refinement_free(Refinement *refinement)
{
    if (refinement)
        pair_free(refinement->following);
    pair_free(refinement);
}

static double least_signal(ProbeKind kind)
{
    return kind == PROBE_CURRENT  ? 1e-6
           : kind == PROBE_CHARGE ? 1e-12 * LEAST_SIGNAL
                                  : LEAST_SIGNAL;
}

static bool agrees_with(const Refinement *refinement, const Bench *other)
{
    const Bench *bench = refinement->fine->bench;
    /* A mode that grows leaves the first digits of a phase to chance at any level. */
    const int level = refinement->vigilance == WATCH_FOLLOWING ? 1 : refinement->level;
    const double tolerance = DIFFERENCE_OVER_ERROR[level] * bench->circuit->options.reltol;
    bool agrees = true;
    for (int i = 0; agrees && i < bench->probe_count; i++) {
        const double value = bench_probe(bench, i);
        refinement->peaks[i] = MAX(refinement->peaks[i], fabs(value));
        agrees = fabs(value - bench_probe(other, i)) <=
                 tolerance * (least_signal(bench->probes[i].kind) + refinement->peaks[i]);
    }
    return agrees;
}

static bool is_confirmed(const Refinement *refinement, int64_t point, Meter *meter)
{
    g_auto(Diagnostics) ignored = {.meter = meter};
    return run_to(refinement->coarse, point, &ignored) &&
           refinement->fine->last_steps <=
               MOST_STEP_RATIO * refinement->coarse->last_steps + SPARE_STEPS &&
           agrees_with(refinement, refinement->coarse->bench);
}

/* Where that happens early, as in a modulator, no step is short enough for the rest of the run, and
 * the shortest would only waste time. */
static void give_up(Refinement *refinement, int64_t point, Diagnostics *diagnostics)
{
    const Plan *plan = refinement->plan;
    diagnose_warning(diagnostics, plan->analysis->where,
                     "from %s on, the waveform depends on the smallest errors and may be off by "
                     "more than reltol; the circuit is chaotic or has oscillated for very long",
                     quantity_text(plan_abscissa(plan, point), "s").text);
    if (plan->first_read + point < (plan->first_read + plan->point_count) / 8)
        integrator_set_level(&refinement->fine->integrator, UNCONFIRMED_LEVEL);
}

/* Stops early, with no error, at a growing mode that the steps were too long for. */
static bool read_pair(Refinement *refinement, int64_t point, Diagnostics *diagnostics)
{
    while (run_to(refinement->fine, point, diagnostics)) {
        Watch *watch = &refinement->fine->integrator.watch;
        if (refinement->vigilance == WATCH_SAMPLING && watch->missed.rate != 0) {
            refinement->missed = watch->missed;
            return true;
        }
        if (refinement->coarse && watch->rings)
            integrator_expect_ringing(&refinement->coarse->integrator);
        if (!refinement->coarse || is_confirmed(refinement, point, diagnostics->meter))
            return true;
        if (!meter_step(diagnostics)) /* which may be what ended the coarse run */
            return false;
        g_clear_pointer(&refinement->coarse, run_free);
        if (refinement->level == FINEST_LEVEL) {
            give_up(refinement, point, diagnostics);
        } else {
            watch->vigilance = MIN(watch->vigilance, coarse_vigilance(refinement));
            refinement->coarse = refinement->fine;
            refinement->fine = run_new(refinement, ++refinement->level, refinement->vigilance);
            if (watch->rings)
                integrator_expect_ringing(&refinement->fine->integrator);
        }
    }
    return false;
}

/* The points before this one have been given out, and the mode may have been growing by then. */
static bool review_earlier_points(const Refinement *refinement, int64_t point,
                                  Diagnostics *diagnostics)
{
    Run *again = run_new(refinement, refinement->level, WATCH_OFF);
    bool good = true;
    for (int64_t k = 0; good && k < point; k++) {
        good = read_pair(refinement->following, k, diagnostics) && run_to(again, k, diagnostics);
        if (good && !agrees_with(refinement->following, again->bench)) {
            const Plan *plan = refinement->plan;
            diagnose_warning(diagnostics, plan->analysis->where,
                             "the circuit is unstable, which the points from %s to %s leave out; "
                             "the later ones follow it",
                             quantity_text(plan_abscissa(plan, k), "s").text,
                             quantity_text(plan_abscissa(plan, point - 1), "s").text);
            break;
        }
    }
    run_free(again);
    return good;
}

/* False if the mode cannot be followed, as when nothing bounds it. */
static bool follow(Refinement *refinement, int64_t point, Diagnostics *diagnostics)
{
    g_auto(Diagnostics) own = {.meter = diagnostics->meter};
    if (!refinement->following) {
        if (!growth_can_be_followed(refinement->missed, refinement->plan))
            return false;
        refinement->following = pair_new(refinement->plan, refinement->circuit, WATCH_FOLLOWING);
        if (!review_earlier_points(refinement, point, &own))
            return false;
    }
    if (!read_pair(refinement->following, point, &own))
        return false;
    diagnostics_demote(&own, NULL, diagnostics);
    watch_report(&refinement->following->fine->integrator.watch, refinement->plan, diagnostics);
    return true;
}

const Bench *refinement_read(Refinement *refinement, int64_t point, Diagnostics *diagnostics)
{
    if (!refinement->following && !read_pair(refinement, point, diagnostics))
        return NULL;
    if (refinement->missed.rate == 0)
        return refinement->fine->bench;
    if (follow(refinement, point, diagnostics))
        return refinement->following->fine->bench;
    if (!meter_step(diagnostics))
        return NULL;
    warn_of_missed_growth(refinement->missed, refinement->plan, diagnostics);
    g_clear_pointer(&refinement->following, pair_free);
    refinement->missed = (Growth){0};
    refinement->vigilance = WATCH_OFF;
    return read_pair(refinement, point, diagnostics) ? refinement->fine->bench : NULL;
}
