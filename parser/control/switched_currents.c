#include "parser/control/switched_currents.h"

/* Its first two nodes carry the current of a switch or a source. */
static bool has_edges(const Element *element)
{
    const Source *source = element->source;
    return element->kind == &SWITCH || element->threshold || element->control >= 0 ||
           (source && (source->wave == WAVE_PULSE || source->hold != NO_CLOCK));
}

static bool lies_across(const Element *a, const Element *b)
{
    return (a->nodes[0] == b->nodes[0] && a->nodes[1] == b->nodes[1]) ||
           (a->nodes[0] == b->nodes[1] && a->nodes[1] == b->nodes[0]);
}

/* An inductor's current cannot jump, nor that of a resistor across a capacitor. A current source's
 * is what the deck says, and so is that of a resistor across a voltage source. */
static bool is_free_of_spikes(const Circuit *circuit, const Element *element)
{
    for (int i = 0; element->kind == &RESISTOR && i < circuit->element_count; i++) {
        const Element *other = &circuit->elements[i];
        if ((other->kind == &CAPACITOR || other->kind == &VOLTAGE_SOURCE) &&
            lies_across(element, other))
            return true;
    }
    return element->kind == &INDUCTOR || element->kind == &CURRENT_SOURCE;
}

static int root_of(int *parents, int node)
{
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

/* The root of the nodes that the element joins; ground joins nothing. */
static int join_nodes(int *parents, const Element *element)
{
    int root = GROUND;
    for (int k = 0; k < element->kind->terminals; k++) {
        const int own = root_of(parents, element->nodes[k]);
        if (own != GROUND)
            root = parents[own] = root == GROUND ? own : root;
    }
    return root;
}

static bool is_switched(const Circuit *circuit, const Element *element)
{
    if (is_free_of_spikes(circuit, element))
        return false;
    g_autofree int *parents = g_new0(int, (size_t)circuit->node_count);
    for (int node = 0; node < circuit->node_count; node++)
        parents[node] = node;
    for (int i = 0; i < circuit->element_count; i++)
        join_nodes(parents, &circuit->elements[i]);
    const int root = join_nodes(parents, element);
    for (int i = 0; i < circuit->element_count; i++)
        if (has_edges(&circuit->elements[i]) && join_nodes(parents, &circuit->elements[i]) == root)
            return true;
    return false;
}

/* The first switched element whose current the waveform is made of, or NULL. */
static const Element *switched_element_in(const FormulaReader *reader, int waveform)
{
    const Formula *formula = &reader->analysis->formula;
    g_autofree bool *is_used = g_new0(bool, (size_t)waveform + 1);
    is_used[waveform] = reader->analysis->kind == ANALYSIS_TRAN;
    for (int i = waveform; i >= 0; i--) {
        const Term *term = formula_term(formula, i);
        if (!is_used[i] || !term->is_waveform)
            continue;
        for (int k = 0; term->function && k < term->function->arity; k++)
            is_used[term->arguments[k]] = true;
        const Probe *probe =
            term->kind == TERM_PROBE ? &formula_probes(formula)[term->probe] : NULL;
        if (probe && probe->kind == PROBE_CURRENT &&
            is_switched(reader->circuit, &reader->circuit->elements[probe->element]))
            return &reader->circuit->elements[probe->element];
    }
    return NULL;
}

void review_reduced_current(const FormulaReader *reader, Reduction reduction, int term,
                            Location where)
{
    const Element *element = reduction == REDUCTION_MEAN || reduction == REDUCTION_RMS
                                 ? switched_element_in(reader, term)
                                 : NULL;
    if (element)
        diagnose_warning(scope_diagnostics(reader->scope), where,
                         "%s sees only the points, and the switched current of %s flows in spikes "
                         "between them; use %s",
                         reduction_name(reduction), element->name,
                         reduction == REDUCTION_MEAN ? "avg(x)" : "sqrt(avg(x*x)) or .meas rms");
}

void review_measured_current(const FormulaReader *reader, const Measure *measure)
{
    const Element *element = measure->kind <= MEASURE_RMS && reader->analysis->transient.has_noise
                                 ? switched_element_in(reader, measure->signal)
                                 : NULL;
    if (element)
        diagnose_warning(scope_diagnostics(reader->scope), measure->where,
                         "with noise=on, %s joins the points by straight lines, and the switched "
                         "current of %s flows in spikes between them",
                         measure_kind_name(measure->kind), element->name);
}
