#include "engine/nonlinear/refinement.h"

#include "engine/nonlinear/integrator.h"
#include "models/meter.h"

enum {
    FINEST_LEVEL = 6,
    UNCONFIRMED_LEVEL = 3
};

/* Halving the steps takes the error to about an eighth, so the runs differ by several times the
 * finer one's error. */
static const double DIFFERENCE_OVER_ERROR = 4;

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
};

static Run *run_new(const Refinement *refinement, int level)
{
    const Plan *plan = refinement->plan;
    const Analysis *analysis = plan->analysis;
    Run *run = g_new(Run, 1);
    *run = (Run){.bench = bench_new(plan, refinement->circuit),
                 .cursor = cursor_new(plan->tracks, plan->circuit, analysis->side, 0),
                 .reads = analysis->clock == NO_CLOCK && analysis->side == READ_BEFORE &&
                          analysis->transient.first == 0};
    run->integrator = integrator_new(run->bench, level);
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

Refinement *refinement_new(const Plan *plan, const Circuit *circuit)
{
    Refinement *refinement = g_new(Refinement, 1);
    *refinement = (Refinement){.plan = plan,
                               .circuit = circuit,
                               .level = 1,
                               .peaks = g_new0(double, plan->analysis->formula.probes->len + 1)};
    refinement->coarse = run_new(refinement, 0);
    refinement->fine = run_new(refinement, 1);
    return refinement;
}

void refinement_free(Refinement *refinement)
{
    if (!refinement)
        return;
    run_free(refinement->fine);
    run_free(refinement->coarse);
    g_free(refinement->peaks);
    g_free(refinement);
}

static double least_signal(ProbeKind kind)
{
    return kind == PROBE_CURRENT  ? 1e-6
           : kind == PROBE_CHARGE ? 1e-12 * LEAST_SIGNAL
                                  : LEAST_SIGNAL;
}

static bool is_confirmed(const Refinement *refinement, int64_t point, Meter *meter)
{
    g_auto(Diagnostics) ignored = {.meter = meter};
    const Bench *bench = refinement->fine->bench;
    const double tolerance = DIFFERENCE_OVER_ERROR * bench->circuit->options.reltol;
    bool agrees = run_to(refinement->coarse, point, &ignored) &&
                  refinement->fine->last_steps <=
                      MOST_STEP_RATIO * refinement->coarse->last_steps + SPARE_STEPS;
    for (int i = 0; agrees && i < bench->probe_count; i++) {
        const double value = bench_probe(bench, i);
        refinement->peaks[i] = MAX(refinement->peaks[i], fabs(value));
        agrees = fabs(value - bench_probe(refinement->coarse->bench, i)) <=
                 tolerance * (least_signal(bench->probes[i].kind) + refinement->peaks[i]);
    }
    return agrees;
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

const Bench *refinement_read(Refinement *refinement, int64_t point, Diagnostics *diagnostics)
{
    while (run_to(refinement->fine, point, diagnostics)) {
        if (!refinement->coarse || is_confirmed(refinement, point, diagnostics->meter))
            return refinement->fine->bench;
        if (!meter_step(diagnostics)) /* which may be what ended the coarse run */
            return NULL;
        g_clear_pointer(&refinement->coarse, run_free);
        if (refinement->level == FINEST_LEVEL) {
            give_up(refinement, point, diagnostics);
        } else {
            refinement->coarse = refinement->fine;
            refinement->fine = run_new(refinement, ++refinement->level);
        }
    }
    return NULL;
}
