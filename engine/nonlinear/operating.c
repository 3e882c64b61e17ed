#include "engine/nonlinear/operating.h"

#include "engine/cursor.h"
#include "engine/nonlinear/crossings.h"
#include "engine/nonlinear/formulas.h"
#include "engine/system.h"

#include <string.h>

/* Returns the ammeter's index: a wire into a terminal of the part. */
static int add_ammeter(Circuit *circuit, int index, int terminal)
{
    Element *part = &circuit->elements[index];
    Element *wire = &circuit->elements[circuit->element_count];
    *wire = element_of_kind(&RESISTOR);
    wire->name = part->name;
    wire->where = part->where;
    wire->nodes[0] = part->nodes[terminal];
    wire->nodes[1] = circuit->node_count;
    part->nodes[terminal] = circuit->node_count++;
    return circuit->element_count++;
}

Bench *bench_new(const Plan *plan, const Circuit *circuit)
{
    const Formula *formula = &plan->analysis->formula;
    const int count = (int)formula->probes->len;
    Bench *bench = g_new(Bench, 1);
    *bench = (Bench){.plan = plan,
                     .circuit = circuit_variant(circuit, count),
                     .probe_count = count,
                     .probes = g_memdup2(formula_probes(formula), (size_t)count * sizeof(Probe)),
                     .differences = g_new0(double, (size_t)circuit->signal_count + 1)};
    for (Probe *probe = bench->probes; probe < bench->probes + count; probe++) {
        const ElementKind *kind = circuit->elements[probe->element].kind;
        *probe = probe_in(circuit, *probe);
        if (probe->kind == PROBE_CURRENT && (kind == &CAPACITOR || kind->law))
            probe->element = add_ammeter(bench->circuit, probe->element, probe->terminal);
    }
    const AnalysisKind kind = plan->analysis->kind;
    bench->network = network_new(bench->circuit, (Effects){.limits = true});
    bench->equations = equations_new(bench->network, bench->probes, count,
                                     kind == ANALYSIS_AC ? SOURCES_SOLVED_FOR : SOURCES_FIX_NODES);
    bench->newton = newton_new(bench->equations);
    bench->newton.needs_charges = kind == ANALYSIS_AC || kind == ANALYSIS_TRAN;
    bench->logic = logic_new(bench->circuit, bench->differences);
    return bench;
}

void bench_free(Bench *bench)
{
    if (!bench)
        return;
    logic_free(bench->logic);
    equations_free(bench->equations);
    network_free(bench->network);
    circuit_variant_free(bench->circuit);
    g_free(bench->probes);
    g_free(bench->differences);
    g_free(bench);
}

void set_inputs(Equations *equations, const Stimulus *stimulus, const double *generators,
                double time, double *later)
{
    stimulus_advance(stimulus, generators, time, later);
    for (int i = 0; i < equations->network->input_count; i++) {
        const Mix *mix = &stimulus->inputs[i];
        equations->inputs[i] = 0;
        for (int k = 0; k < mix->count; k++)
            equations->inputs[i] += mix->weights[k] * later[mix->generators[k]];
    }
}

static void set_first_inputs(Bench *bench)
{
    const Stimulus *stimulus = &bench->plan->stimulus;
    double *inputs = bench->equations->inputs;
    if (bench->plan->analysis->kind == ANALYSIS_TRAN) {
        g_autofree double *generators = g_new0(double, 2 * (size_t)stimulus->size);
        stimulus_start(stimulus, generators);
        set_inputs(bench->equations, stimulus, generators, 0, generators + stimulus->size);
        return;
    }
    *inputs++ = 1;
    for (int i = 0; i < bench->circuit->element_count; i++)
        if (bench->circuit->elements[i].source)
            *inputs++ = source_operating_value(bench->circuit->elements[i].source);
    const Analysis *analysis = bench->plan->analysis;
    if (analysis->kind == ANALYSIS_DC && !analysis->swept.circuits)
        bench->equations->inputs[analysis->swept.input] = analysis->sweep.first;
}

bool bench_prepare(Bench *bench, Diagnostics *diagnostics)
{
    g_auto(Cursor) cursor = cursor_new(bench->plan->tracks, bench->circuit, READ_BEFORE, 0);
    set_first_inputs(bench);
    if (!logic_start(bench->logic, cursor.is_high, diagnostics))
        return false;
    equations_switch(bench->equations, bench->logic->is_high);
    return true;
}

/* An open's new node comes between the circuit's nodes and the inner ones, and starts where the
 * node that it was cut from does. */
void bench_guess(Bench *bench)
{
    const Plan *plan = bench->plan;
    const int nominal = plan->design->node_count;
    const int added = bench->network->node_count - plan->guess_count;
    double *x = bench->newton.x;
    memset(x, 0, (size_t)bench->equations->size * sizeof(double));
    for (int i = 0; plan->guess && added >= 0 && i < plan->guess_count; i++)
        x[i < nominal ? i : i + added] = plan->guess[i];
    if (plan->guess && added == 1 && bench->circuit->element_count > plan->circuit->element_count)
        x[nominal] = x[bench->circuit->elements[plan->design->element_count].nodes[0]];
    bench->has_guess = plan->guess && added >= 0;
    batches_rest_at(bench->equations->batches, x);
}

double bench_probe(const Bench *bench, int index)
{
    const Probe probe = bench->probes[index];
    return probe.kind == PROBE_LOGIC ? control_level(bench->logic->is_high, probe.control)
                                     : equations_probe(bench->equations, probe, bench->newton.x,
                                                       bench->equations->inputs);
}

void bench_read_comparators(const Bench *bench)
{
    for (int i = 0; i < bench->logic->comparator_count; i++) {
        const int *nodes = bench->logic->parts[i]->nodes;
        bench->differences[i] = bench->newton.x[nodes[0]] - bench->newton.x[nodes[1]];
    }
}

int bench_flipping_comparator(const Bench *bench)
{
    bench_read_comparators(bench);
    return logic_first_to_flip(bench->logic);
}

/* Turns over the comparators that are out of step, up to the first that moves a switch. Turning
 * them all could swing a limited amplifier from one rail to the other for ever. */
static bool flip_comparators(const Bench *bench, CrossingPath *path, bool *has_moved,
                             Diagnostics *diagnostics)
{
    *has_moved = false;
    for (int flipping; !*has_moved && (flipping = bench_flipping_comparator(bench)) >= 0;) {
        if (!logic_flip(bench->logic, path ? crossing_path_next(path) : flipping, diagnostics))
            return false;
        *has_moved = equations_switch(bench->equations, bench->logic->is_high);
    }
    return true;
}

const char *bench_point_text(const Bench *bench, double swept)
{
    return isnan(swept) ? "at the operating point"
                        : arena_printf(bench->equations->arena, "at %s = %g",
                                       bench->plan->analysis->swept.name, swept);
}

/* As in SPICE, the circuit is first solved with the nodes of .nodeset held and the devices that are
 * marked off at no bias. That is only a guess, so one that has no solution is dropped. */
static void guess_from_hints(Bench *bench)
{
    const Circuit *circuit = bench->circuit;
    Newton *newton = &bench->newton;
    Batches *batches = bench->equations->batches;
    if (!batches_hold_off(batches, true) && !circuit->nodesets)
        return;
    const double *pinned = newton->pinned;
    g_autofree double *held = g_new(double, (size_t)circuit->named_nodes);
    for (int i = 0; i < circuit->named_nodes; i++)
        held[i] =
            given_or(pinned ? pinned[i] : NAN, circuit->nodesets ? circuit->nodesets[i] : NAN);
    newton->pinned = held;
    if (!newton_solve(newton)) {
        memset(newton->x, 0, (size_t)bench->equations->size * sizeof(double));
        batches_rest_at(batches, newton->x);
    }
    newton->pinned = pinned;
    batches_hold_off(batches, false);
}

typedef enum {
    SEARCH_RESTS,
    SEARCH_CYCLES,
    SEARCH_FAILED /* with an error */
} Search;

/* Solves and turns comparators over until they agree with the solution: in their order, or along a
 * path if there is one. */
static Search find_rest(Bench *bench, CrossingPath *path, double swept, Diagnostics *diagnostics)
{
    const Analysis *analysis = bench->plan->analysis;
    Logic *logic = bench->logic;
    logic->starting_flips = 0;
    for (int round = 0; round <= logic_flip_limit(logic); round++) {
        if (!newton_operate(&bench->newton)) {
            newton_refuse(&bench->newton, bench_point_text(bench, swept), analysis->where,
                          diagnostics);
            return SEARCH_FAILED;
        }
        bool has_moved = false;
        if (!flip_comparators(bench, path, &has_moved, diagnostics))
            return SEARCH_FAILED;
        if (analysis->kind != ANALYSIS_TRAN && isfinite(logic_next_due(logic)))
            break; /* only a transient can start an oscillator */
        if (!has_moved)
            return SEARCH_RESTS;
    }
    return SEARCH_CYCLES;
}

bool bench_operate(Bench *bench, double swept, Diagnostics *diagnostics)
{
    Newton *newton = &bench->newton;
    const Analysis *analysis = bench->plan->analysis;
    newton->pinned = analysis->kind == ANALYSIS_TRAN ? bench->circuit->initial_voltages : NULL;
    bool may_doubt = !bench->has_guess && bench->network->devices;
    if (!bench->has_guess)
        guess_from_hints(bench);
    bench->has_guess = true;
    g_auto(CrossingPath) path = {0};
    Search search = SEARCH_FAILED;
    for (bool is_due = true; is_due; may_doubt = false) {
        search = find_rest(bench, path.logic ? &path : NULL, swept, diagnostics);
        is_due = search == SEARCH_CYCLES && !path.logic && !isfinite(logic_next_due(bench->logic));
        if (is_due)
            path = crossing_path_from(bench->logic);
        else if (search == SEARCH_RESTS && may_doubt)
            is_due = newton_doubt(newton);
    }
    if (search == SEARCH_CYCLES)
        return diagnose_error(diagnostics, analysis->where,
                              "the comparators and the logic find no resting state %s",
                              bench_point_text(bench, swept));
    if (search == SEARCH_RESTS)
        formulas_check(bench->equations->formulas, diagnostics);
    newton->pinned = NULL;
    return search == SEARCH_RESTS;
}

void plan_find_guess(Plan *plan)
{
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Bench) bench = bench_new(plan, plan->circuit);
    if (!bench_prepare(bench, &ignored) || !bench_operate(bench, NAN, &ignored))
        return;
    double *guess = ARENA_NEW(plan->arena, double, bench->network->node_count);
    memcpy(guess, bench->newton.x, (size_t)bench->network->node_count * sizeof(double));
    plan->guess = guess;
    plan->guess_count = bench->network->node_count;
}

bool start_at_operating_point(const Plan *plan, Network *network, Logic *logic,
                              Diagnostics *diagnostics)
{
    g_autoptr(Equations) equations = equations_new(network, NULL, 0, SOURCES_FIX_NODES);
    g_autofree double *differences = g_new0(double, (size_t)network->circuit->signal_count + 1);
    Bench bench = {.plan = plan,
                   .circuit = (Circuit *)network->circuit,
                   .network = network,
                   .equations = equations,
                   .newton = newton_new(equations),
                   .logic = logic_new(network->circuit, differences),
                   .differences = differences};
    const bool good = bench_prepare(&bench, diagnostics) && bench_operate(&bench, NAN, diagnostics);
    if (good && logic)
        logic_copy_levels(logic, bench.logic);
    logic_free(bench.logic);
    const double *x = bench.newton.x;
    for (int i = 0; good && i < network->branch_count; i++) {
        Branch *branch = &network->branches[i];
        branch->initial = branch->kind == BRANCH_INDUCTANCE ? x[equations->laws[i].unknown]
                                                            : x[branch->p] - x[branch->n];
    }
    return good;
}
