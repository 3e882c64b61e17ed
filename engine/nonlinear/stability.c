#include "engine/nonlinear/stability.h"

#include "engine/nonlinear/growing_modes.h"

#include <string.h>

static const Rates OPERATING_RATES = {1e-2, HIGHEST_PHYSICAL_RATE};
static const Rates STRAY_RATES = {HIGHEST_PHYSICAL_RATE, 1e21};

/* The looks' share of the work. */
static const double SAMPLING_SHARE = 0.08;
static const double QUIET_SHARE = 0.2;
static const double FOLLOWING_SHARE = 2;
static const double ITERATIONS_IN_A_STEP = 3;
static const double ITERATIONS_IN_A_POINT = 1.5;

static const double POLISHED_TOLERANCE = 1e-10;
static const double MISSING_RADIANS = 1.5; /* times those of a step that follows */
static const double UNSEEN_STRETCH = 3;    /* of the steps between two looks, in following */
static const double MOST_CYCLES = 1e4;
static const double QUIET_ERROR = 1e-6;

/* Logarithms of growth: what takes a nanovolt to a volt, and twice what takes rounding there. */
static const double GROWTH_OF_NOISE = 21;
static const double GROWTH_OF_ROUNDING = 74;

static char *describe_mode(double complex mode)
{
    const double doubling = G_LN2 / creal(mode);
    if (cabs(mode) > HIGHEST_PHYSICAL_RATE)
        return g_strdup("any disturbance grows at once");
    if (cimag(mode) == 0)
        return g_strdup_printf("any disturbance doubles in %s", quantity_text(doubling, "s").text);
    return g_strdup_printf("an oscillation at %s doubles in %s",
                           quantity_text(cimag(mode) / (2 * G_PI), "Hz").text,
                           quantity_text(doubling, "s").text);
}

/* A latch whose transistors have no capacitances has only the strays to tip it. Whether a loop
 * oscillates depends on capacitances that the deck does not give, so only a real mode counts. The
 * gains of controlled sources make such modes of the strays in sound macromodels too. */
static double complex find_instant_latch(ModeSearch *search)
{
    const Equations *equations = search->equations;
    bool has_bare_node = false;
    for (int i = 1; equations->network->devices && i < equations->network->node_count; i++)
        has_bare_node |= !equations->is_fixed[i] &&
                         equations->c[equations->diagonal[i]] <= 2 * equations->strays[i];
    for (int i = 0; i < equations->network->branch_count; i++)
        if (equations->network->branches[i].cause.kind != CAUSE_INPUT)
            return 0;
    const double complex mode = has_bare_node ? fastest_growing_mode(search, STRAY_RATES) : 0;
    return cimag(mode) == 0 ? mode : 0;
}

static double complex find_operating_mode(const Newton *newton, ModeSearch *search)
{
    if (!newton->needs_charges)
        equations_evaluate(newton->equations, newton->x, 1, (Demand){LIMIT_JUNCTIONS, true});
    const double complex mode = fastest_growing_mode(search, OPERATING_RATES);
    return mode != 0 ? mode : find_instant_latch(search);
}

/* A transistor that the iterations left just short of cut-off has a gain that the solution lacks.
 */
static bool polish(Newton *newton)
{
    const double tolerance = newton->tolerance;
    newton->tolerance = POLISHED_TOLERANCE;
    const bool good = newton_operate(newton);
    newton->tolerance = tolerance;
    if (!good) {
        memcpy(newton->x, newton->guess, (size_t)newton->equations->size * sizeof(double));
        batches_rest_at(newton->equations->batches, newton->x);
        newton_operate(newton);
    }
    return good;
}

int64_t check_stability(Bench *bench, double swept, Diagnostics *diagnostics)
{
    ModeSearch search = {.equations = bench->equations};
    double complex mode = find_operating_mode(&bench->newton, &search);
    if (mode != 0 && polish(&bench->newton))
        mode = find_operating_mode(&bench->newton, &search);
    if (mode == 0)
        return 1 + (int64_t)(search.cost / (SAMPLING_SHARE * ITERATIONS_IN_A_POINT));
    g_autofree char *what = describe_mode(mode);
    diagnose_warning(diagnostics, bench->plan->analysis->where,
                     "the circuit is unstable %s, and would not stay there: %s",
                     bench_point_text(bench, swept), what);
    return 0;
}

/* A step of r radians damps an oscillation by about r^4 / 50, which must be well under its growth.
 */
static double following_step(double complex mode)
{
    return fmin(1, cbrt(5 * creal(mode) / cabs(mode))) / cabs(mode);
}

double watch_longest_step(const Watch *watch, double fineness)
{
    return watch->mode == 0 ? INFINITY : fineness * following_step(watch->mode);
}

bool growth_can_be_followed(Growth growth, const Plan *plan)
{
    return cabs(growth.rate) <= HIGHEST_PHYSICAL_RATE &&
           cimag(growth.rate) * (plan->analysis->transient.stop - growth.time) <
               2 * G_PI * MOST_CYCLES;
}

static bool looks_often(const Watch *watch)
{
    return watch->vigilance == WATCH_FOLLOWING || watch->is_alert;
}

/* Once a look is paid for, it is put off by a part of the time that that took. The parts follow the
 * golden ratio, so the looks fall in each phase of any clock as often as that lasts. A quiet
 * circuit takes too few steps to pay, so some of the read points are looked at on a larger share,
 * and the first and the last in any case. */
static bool is_due(Watch *watch, TriedStep step, double stop)
{
    const bool is_last = stop - step.end < step.interval / 2;
    if (step.is_read && watch->is_alert)
        return true;
    if (step.is_read && step.end >= watch->next_read &&
        (watch->next_read == 0 || is_last || watch->spent < QUIET_SHARE * watch->steps)) {
        watch->next_read = fmin(step.end + fmin(step.end, stop / 16), stop - step.interval / 2);
        return true;
    }
    if (looks_often(watch) && step.length > UNSEEN_STRETCH * watch->shortest)
        return true;
    if (watch->credit < 0)
        return false;
    if (looks_often(watch))
        return true;
    if (watch->next_look <= watch->last_look)
        watch->next_look =
            step.end + fmod(watch->looks * 0.6180339887, 1) * (step.end - watch->last_look);
    return step.end >= watch->next_look;
}

static double complex look(Watch *watch, Bench *bench, TriedStep step)
{
    const Rates rates = {1 / bench->plan->analysis->transient.stop, HIGHEST_PHYSICAL_RATE};
    ModeSearch search = {.equations = bench->equations, .interval = step.interval};
    double complex mode = fastest_growing_mode(&search, rates);
    if (mode == 0 && watch->looks == 0 && bench->plan->analysis->transient.start == START_OP)
        mode = find_instant_latch(&search);
    watch->is_alert = mode != 0;
    const double share = looks_often(watch) ? FOLLOWING_SHARE : SAMPLING_SHARE;
    watch->credit = fmin(watch->credit, 0) - search.cost / (ITERATIONS_IN_A_STEP * share);
    watch->last_look = watch->next_look = step.end;
    watch->looks++;
    watch->shortest = step.length;
    watch->spent += search.cost / ITERATIONS_IN_A_STEP;
    watch->rings |= search.rings;
    return mode;
}

/* An equilibrium that is exact, as by symmetry, is never left however short the steps. */
static void note_quiet_growth(Watch *watch, TriedStep step)
{
    const bool is_quiet = watch->mode != 0 && step.error < QUIET_ERROR;
    watch->quiet_growth = is_quiet ? watch->quiet_growth + creal(watch->mode) * step.length : 0;
    if (watch->quiet_growth > GROWTH_OF_NOISE && watch->held.rate == 0)
        watch->held = (Growth){watch->mode, step.end};
    if (watch->quiet_growth > GROWTH_OF_ROUNDING) {
        watch->mode = 0;
        watch->vigilance = WATCH_OFF;
    }
}

bool watch_admits(Watch *watch, Bench *bench, TriedStep step)
{
    if (watch->vigilance == WATCH_OFF)
        return true;
    watch->steps++;
    watch->shortest = fmin(watch->shortest, step.length);
    watch->credit += fmin(1, 2 * step.fineness); /* finer runs need look no more often */
    if (is_due(watch, step, bench->plan->analysis->transient.stop)) {
        const Growth growth = {look(watch, bench, step), step.end - step.length};
        const bool follows =
            watch->vigilance == WATCH_FOLLOWING && growth_can_be_followed(growth, bench->plan);
        watch->mode = follows ? growth.rate : 0;
        if (!follows && growth.rate != 0 &&
            step.length > MISSING_RADIANS * step.fineness * following_step(growth.rate)) {
            watch->missed = growth;
            watch->vigilance = WATCH_OFF;
        }
    }
    if (watch->mode != 0 &&
        step.length > MISSING_RADIANS * watch_longest_step(watch, step.fineness))
        return false;
    note_quiet_growth(watch, step);
    return true;
}

void warn_of_missed_growth(Growth growth, const Plan *plan, Diagnostics *diagnostics)
{
    g_autofree char *what = describe_mode(growth.rate);
    diagnose_warning(diagnostics, plan->analysis->where,
                     "the circuit is unstable near %s, which the results leave out: %s",
                     quantity_text(growth.time, "s").text, what);
}

static void warn_of_held_growth(Growth growth, const Plan *plan, Diagnostics *diagnostics)
{
    g_autofree char *what = describe_mode(growth.rate);
    diagnose_warning(diagnostics, plan->analysis->where,
                     "at %s the circuit still rests at an unstable equilibrium, which noise would "
                     "have made it leave: %s",
                     quantity_text(growth.time, "s").text, what);
}

void watch_report(Watch *watch, const Plan *plan, Diagnostics *diagnostics)
{
    if (watch->has_reported)
        return;
    if (watch->missed.rate != 0)
        warn_of_missed_growth(watch->missed, plan, diagnostics);
    else if (watch->held.rate != 0)
        warn_of_held_growth(watch->held, plan, diagnostics);
    watch->has_reported = watch->missed.rate != 0 || watch->held.rate != 0;
}
