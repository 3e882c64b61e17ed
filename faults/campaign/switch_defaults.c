#include "faults/campaign/switch_defaults.h"

#include "faults/checks/delay_voltages.h"
#include "faults/checks/response_shift.h"
#include "models/meter.h"

#include <math.h>

/* The standard values stay unless they move a response by the first. Others must do better. */
static const double NOTICEABLE = 0.01;
static const double AIM = 0.002;

/* Time constants in a clock phase with a closed switch, and clock periods in one with an open. */
static const double SETTLING = 20;
static const double HOLDING = 1e4;

/* Of a clock period: a sample just after an edge waits this long for the charge to pass. */
static const double READ_DELAY = 3e-5;

/* Each further attempt has the resistances this many times nearer to ideal. */
static const double ATTEMPT_FACTOR = 100;
enum {
    ATTEMPTS = 4
};

/* A fault-free run that the switches must not move. */
typedef struct {
    Plan *plan; /* with ideal switches */
    const Limits *limits;
    bool has_solution;
} Reference;

static void reference_clear(gpointer reference)
{
    plan_free(((Reference *)reference)->plan);
}

static void warn_of_refusal(const Diagnostics *refusal, Diagnostics *diagnostics)
{
    for (int i = 0; i < refusal->count; i++) {
        if (refusal->items[i].severity != SEVERITY_ERROR)
            continue;
        diagnose_warning(diagnostics, refusal->items[i].where,
                         "only the default resistances give the fault-free circuit a solution, so "
                         "all results depend on them: %s",
                         refusal->items[i].message);
        return;
    }
}

/* Ideal switches make no noise, so a transient is compared without it. */
static void add_references(GArray *references, const GArray *experiments, Arena *arena)
{
    for (guint i = 0; i < experiments->len; i++) {
        const Experiment *experiment = experiment_at(experiments, i);
        Analysis *analysis = ARENA_NEW(arena, Analysis, 1);
        *analysis = *analysis_with_delayed_voltages(
            analysis_without_spectra(experiment->analysis, arena), arena);
        analysis->transient.has_noise = false;
        g_auto(Diagnostics) ignored = {0};
        const Reference reference = {plan_new(experiment->circuit, analysis, &ignored),
                                     experiment->limits, true};
        if (reference.plan)
            g_array_append_val(references, reference);
    }
}

/* A test may watch only what is zero by symmetry, so the printed responses count too. */
static GArray *references_new(const Deck *deck, Arena *arena)
{
    GArray *references = g_array_new(FALSE, FALSE, sizeof(Reference));
    g_array_set_clear_func(references, reference_clear);
    add_references(references, deck->tests, arena);
    add_references(references, deck->analyses, arena);
    return references;
}

void check_ideal_switches(const Deck *deck, Diagnostics *diagnostics)
{
    if (ideal_switch_count(deck->circuit) == 0)
        return;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) references = references_new(deck, arena);
    g_auto(Diagnostics) refusal = {0};
    for (guint i = 0; i < references->len && refusal.errors == 0; i++)
        plan_check_settings(g_array_index(references, Reference, i).plan, &refusal);
    warn_of_refusal(&refusal, diagnostics);
}

/* The largest values with which the capacitors settle and hold, in powers of ten. */
static SwitchDefaults from_time_constants(const Circuit *circuit, double settling, double holding)
{
    double smallest = INFINITY;
    double largest = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        if (part->kind == &CAPACITOR && part->value > 0) {
            smallest = fmin(smallest, part->value);
            largest = fmax(largest, part->value);
        }
    }
    SwitchDefaults defaults = STANDARD_SWITCHES;
    g_autofree bool *is_used = circuit_used_signals(circuit, USES_OF_LOGIC_TOO);
    for (int i = 0; largest > 0 && i < circuit->clock_count; i++) {
        const Clock *clock = &circuit->clocks[i];
        for (int k = 0; is_used[i] && k < clock->edge_count; k++) {
            const double phase = clock->edges[(k + 1) % clock->edge_count].phase;
            const double length = fmod(phase - clock->edges[k].phase + 1, 1) * clock->period;
            const double ron = length / (settling * largest);
            const double roff = holding * clock->period / smallest;
            if (ron < defaults.ron)
                defaults.ron = pow(10, floor(log10(ron) + 1e-9));
            if (roff > defaults.roff)
                defaults.roff = pow(10, ceil(log10(roff) - 1e-9));
        }
    }
    return defaults;
}

static SwitchDefaults for_all(const GArray *references, double settling, double holding)
{
    SwitchDefaults defaults = STANDARD_SWITCHES;
    for (guint i = 0; i < references->len; i++) {
        const SwitchDefaults own = from_time_constants(
            g_array_index(references, Reference, i).plan->circuit, settling, holding);
        defaults.ron = fmin(defaults.ron, own.ron);
        defaults.roff = fmax(defaults.roff, own.roff);
    }
    return defaults;
}

/* Where the ideal circuit gives nothing to compare with, the time constants alone decide. Those of
 * the standard values may be this far from the ones that would be chosen. */
static bool suits_time_constants(const Plan *plan, SwitchDefaults defaults)
{
    const SwitchDefaults needed = from_time_constants(plan->circuit, SETTLING / 5, HOLDING / 100);
    return defaults.ron <= needed.ron && defaults.roff >= needed.roff;
}

static Shift shift_of(Reference *reference, SwitchDefaults defaults, Diagnostics *diagnostics)
{
    const Plan *plan = reference->plan;
    g_autoptr(Circuit) resistive = circuit_with_defaults(plan->design, defaults);
    Meter meter = diagnostics->meter ? *diagnostics->meter : (Meter){.most = INT64_MAX};
    g_auto(Diagnostics) refusal = {.meter = &meter};
    Shift shift = {0};
    if (reference->has_solution && plan->analysis->kind == ANALYSIS_NOISE)
        plan_check_settings(plan, &refusal);
    else if (reference->has_solution &&
             response_shift(plan, resistive, reference->limits, &shift, &refusal))
        return shift;
    reference->has_solution = false;
    if (meter.steps <= meter.most && !meter.was_stopped)
        warn_of_refusal(&refusal, diagnostics);
    return (Shift){suits_time_constants(plan, defaults) ? 0 : INFINITY, NULL};
}

/* The largest shift, or the first above `enough`. */
static Shift largest_shift(GArray *references, SwitchDefaults defaults, double enough,
                           Diagnostics *diagnostics)
{
    Shift largest = {0};
    for (guint i = 0; i < references->len && largest.part <= enough; i++) {
        const Shift shift =
            shift_of(&g_array_index(references, Reference, i), defaults, diagnostics);
        largest = shift.part > largest.part ? shift : largest;
    }
    return largest;
}

static bool is_within(GArray *references, SwitchDefaults defaults, double part,
                      Diagnostics *diagnostics)
{
    return largest_shift(references, defaults, part, diagnostics).part <= part;
}

/* Takes each resistance back to that of `milder`, and drops the delay, where that does no harm. */
static SwitchDefaults relax(GArray *references, SwitchDefaults found, SwitchDefaults milder,
                            Diagnostics *diagnostics)
{
    SwitchDefaults tried = found;
    tried.roff = milder.roff;
    if (tried.roff < found.roff && is_within(references, tried, AIM, diagnostics))
        found = tried;
    tried = found;
    tried.read_delay = 0;
    if (found.read_delay > 0 && is_within(references, tried, AIM, diagnostics))
        found = tried;
    tried = found;
    tried.ron = milder.ron;
    return tried.ron > found.ron && is_within(references, tried, AIM, diagnostics) ? tried : found;
}

static double read_delay(const GArray *references)
{
    double rate = 0;
    for (guint i = 0; i < references->len; i++) {
        const Plan *plan = g_array_index(references, Reference, i).plan;
        if (plan->analysis->side == READ_AFTER)
            rate = fmax(rate, circuit_fastest_clock(plan->circuit));
    }
    return rate > 0 ? READ_DELAY / rate : 0;
}

/* No resistance will do where a switch's current is read, or where any change upsets a bit stream.
 */
static SwitchDefaults search_defaults(GArray *references, Diagnostics *diagnostics)
{
    SwitchDefaults first = for_all(references, SETTLING, HOLDING);
    SwitchDefaults defaults = first;
    defaults.read_delay = read_delay(references);
    SwitchDefaults passable = {0};
    for (int i = 0; i < ATTEMPTS; i++) {
        const double part = largest_shift(references, defaults, NOTICEABLE, diagnostics).part;
        if (part <= AIM)
            return relax(references, relax(references, defaults, first, diagnostics),
                         STANDARD_SWITCHES, diagnostics);
        passable = part <= NOTICEABLE && passable.ron == 0 ? defaults : passable;
        defaults.ron /= ATTEMPT_FACTOR;
        defaults.roff *= ATTEMPT_FACTOR;
    }
    if (passable.ron > 0)
        return passable;
    first.keeps_ideal = true;
    for (guint i = 0; i < references->len; i++)
        first.keeps_ideal &= g_array_index(references, Reference, i).has_solution;
    return first;
}

static void note_choice(const Circuit *circuit, SwitchDefaults defaults, Shift standard,
                        Diagnostics *diagnostics)
{
    const int count = ideal_switch_count(circuit);
    const NumberText ron = quantity_text(defaults.ron, "Ohm");
    const NumberText roff =
        quantity_text(isnan(circuit->options.roff) ? defaults.roff : circuit->options.roff, "Ohm");
    g_autoptr(GString) text = g_string_new(NULL);
    if (defaults.keeps_ideal)
        g_string_printf(text, "the good switches stay ideal, and a faulty one is given");
    else
        g_string_printf(text, "%d ideal switch%s given", count, count == 1 ? " is" : "es are");
    g_string_append_printf(text, " ron = %s and roff = %s", ron.text, roff.text);
    if (standard.part > NOTICEABLE)
        g_string_append(text, ", to suit the clocks and capacitors");
    if (standard.part > NOTICEABLE && isfinite(standard.part))
        g_string_append_printf(text, ": the usual values would move the fault-free %s by %.3g%%",
                               standard.label ? standard.label : "response", 100 * standard.part);
    else if (standard.part > NOTICEABLE)
        g_string_append(text, ": the fault-free circuit would not work with the usual values");
    diagnose_note(diagnostics, NOWHERE, "%s", text->str);
    if (defaults.read_delay > 0)
        diagnose_note(diagnostics, NOWHERE,
                      "samples just after an edge are read %s after it, once the switches have "
                      "passed their charge",
                      quantity_text(defaults.read_delay, "s").text);
}

SwitchDefaults choose_switch_defaults(const Deck *deck, Diagnostics *diagnostics)
{
    if (ideal_switch_count(deck->circuit) == 0)
        return STANDARD_SWITCHES;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) references = references_new(deck, arena);
    const Shift standard = largest_shift(references, STANDARD_SWITCHES, INFINITY, diagnostics);
    if (standard.part <= NOTICEABLE) {
        note_choice(deck->circuit, STANDARD_SWITCHES, standard, diagnostics);
        return STANDARD_SWITCHES;
    }
    const SwitchDefaults defaults = search_defaults(references, diagnostics);
    note_choice(deck->circuit, defaults, standard, diagnostics);
    if (!defaults.keeps_ideal && !is_within(references, defaults, NOTICEABLE, diagnostics))
        diagnose_warning(diagnostics, NOWHERE,
                         "the default switch resistances still move the fault-free response by "
                         "over 1%%; set ron and roff to suit the circuit");
    return defaults;
}
