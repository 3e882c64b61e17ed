#include "faults/checks/delay_voltages.h"

bool term_is_delay(const Formula *formula, const Term *term)
{
    return term->kind == TERM_PROBE && formula_probes(formula)[term->probe].kind == PROBE_DELAY;
}

static GArray *copy_array(GArray *array, Arena *arena)
{
    return g_array_append_vals(arena_array(arena, g_array_get_element_size(array)), array->data,
                               array->len);
}

const Analysis *analysis_with_delayed_voltages(const Analysis *analysis, Arena *arena)
{
    const Formula *formula = &analysis->formula;
    Analysis *copy = NULL;
    for (guint i = 0; i < formula->probes->len; i++) {
        const Probe *probe = &formula_probes(formula)[i];
        if (probe->kind != PROBE_DELAY)
            continue;
        if (!copy) {
            copy = ARENA_NEW(arena, Analysis, 1);
            *copy = *analysis;
            copy->formula.terms = copy_array(formula->terms, arena);
            copy->formula.probes = copy_array(formula->probes, arena);
        }
        Probe voltage = *probe;
        voltage.kind = PROBE_VOLTAGE;
        formula_probe(&copy->formula, voltage);
    }
    return copy ? copy : analysis;
}

int voltage_of_delay(const Formula *formula, const Term *delay)
{
    const Probe *probes = formula_probes(formula);
    for (int i = 0; term_is_delay(formula, delay) && i < (int)formula->terms->len; i++) {
        const Term *term = formula_term(formula, i);
        if (term->kind == TERM_PROBE && probes[term->probe].kind == PROBE_VOLTAGE &&
            probes[term->probe].p == probes[delay->probe].p &&
            probes[term->probe].n == probes[delay->probe].n)
            return i;
    }
    return NO_TERM;
}
