#include "engine/review.h"

#include "engine/spectrum.h"
#include "engine/timing/random_waves.h"
#include "engine/timing/slivers.h"
#include "models/limits.h"

const Element *signal_driven_switch(const Circuit *circuit)
{
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].control >= 2 * circuit->clock_count)
            return &circuit->elements[i];
    return NULL;
}

bool refuse_signal_driven(const Plan *plan, Diagnostics *diagnostics)
{
    const Element *driven = signal_driven_switch(plan->circuit);
    if (driven && name_equal(driven->name, plan->circuit->signal_names[driven->control / 2]))
        return diagnose_error(diagnostics, plan->analysis->where,
                              ".%s needs a linear, periodic circuit, but what %s does depends on "
                              "the signal, or never repeats; use .tran with spectrum() or sndr()",
                              analysis_name(plan->analysis), driven->name);
    return !driven ||
           diagnose_error(
               diagnostics, plan->analysis->where,
               ".%s needs a linear, periodic circuit, but %s is driven by the logic signal '%s'; "
               "use .tran with spectrum() or sndr()",
               analysis_name(plan->analysis), driven->name,
               plan->circuit->signal_names[driven->control / 2]);
}

static void note_ignored_limits(const Plan *plan, Diagnostics *diagnostics)
{
    g_autoptr(Network) network = network_new(plan->circuit, (Effects){.limits = true});
    const int count = network_limiter_count(network);
    if (count > 0)
        diagnose_note(
            diagnostics, plan->analysis->where,
            ".%s is linear, so it ignores the vmin, vmax and slew limits of %s%s",
            analysis_name(plan->analysis),
            plan->circuit->elements[g_array_index(network->limiters, Limiter, 0).element].name,
            count > 1 ? " and the other amplifiers" : "");
}

static void warn_of_silent_switches(const Plan *plan, Diagnostics *diagnostics)
{
    for (int i = 0; i < plan->circuit->element_count; i++) {
        const Element *element = &plan->circuit->elements[i];
        if (element->kind == &SWITCH && !(element->keys[SWITCH_RON] > 0)) {
            diagnose_warning(diagnostics, element->where,
                             "an ideal switch such as %s leaves no kT/C noise; give it a ron",
                             element->name);
            return;
        }
    }
}

static bool review_spectra(const Plan *plan, Diagnostics *diagnostics)
{
    const Analysis *analysis = plan->analysis;
    double values = 0;
    for (int i = 0; i < (int)analysis->formula.terms->len; i++) {
        const Term *term = formula_term(&analysis->formula, i);
        if (term->kind == TERM_SPECTRAL && !spectrum_is_possible(plan, term, diagnostics))
            return false;
        values += term->kind == TERM_SPECTRAL ? (double)plan->point_count : 0;
    }
    return values <= LIMIT_TRANSFORMED_VALUES ||
           diagnose_error(diagnostics, analysis->where,
                          "%.3g transformed values are past the limit of %d", values,
                          LIMIT_TRANSFORMED_VALUES);
}

static const char *why_not_by_newton(const Element *element, const Plan *plan)
{
    const Analysis *analysis = plan->analysis;
    if (element->kind->radio || (element->source && element->source->tones))
        return "RF blocks and tones are solved by .tones, among linear parts";
    if (analysis->kind == ANALYSIS_AC && (control_is_clock(plan->circuit, element->control) ||
                                          (element->source && element->source->hold != NO_CLOCK)))
        return "with transistors, diodes or nonlinear expressions it is a small-signal analysis, "
               "in which nothing "
               "switches; use .tran, or .map them to blocks";
    if (!element_is_nonlinear(element))
        return NULL;
    if (analysis->transient.start == START_STEADY || analysis->transient.has_noise)
        return "start=steady and noise=on are for linear circuits";
    if (analysis->kind == ANALYSIS_AC &&
        (analysis->clock != NO_CLOCK || analysis->sweep.sideband != 0 || analysis->sweep.scans))
        return "a small-signal analysis has no samples or sidebands";
    return analysis->kind <= ANALYSIS_AC || analysis->kind == ANALYSIS_DC ||
                   analysis->kind == ANALYSIS_OP
               ? NULL
               : "that analysis is for linear circuits";
}

static const char *why_unsuited(const Element *element, const Analysis *analysis)
{
    const Source *source = element->source;
    if (!analysis_is_by_tones(analysis))
        return element->kind->radio || (source && source->tones && analysis->kind == ANALYSIS_TRAN)
                   ? "RF blocks and tones are solved by .tones"
                   : NULL;
    if (element->kind == &SWITCH || element->control != CONTROL_ALWAYS_ON)
        return "a circuit that switches has its steady state from .tran start=steady or .ac";
    if (analysis->kind == ANALYSIS_TONES && source &&
        (source->hold != NO_CLOCK || source->wave > WAVE_SIN ||
         (source->wave == WAVE_SIN &&
          (source->arguments[SIN_DAMPING] != 0 || source->arguments[SIN_DELAY] != 0 ||
           source->arguments[SIN_CYCLES] != 0))))
        return "its sources are dc, tones and plain sines";
    return NULL;
}

bool review_parts(const Plan *plan, Diagnostics *diagnostics)
{
    for (int i = 0; i < plan->circuit->element_count; i++) {
        const Element *element = &plan->circuit->elements[i];
        const char *reason = plan->uses_newton ? why_not_by_newton(element, plan)
                                               : why_unsuited(element, plan->analysis);
        if (reason)
            return diagnose_error(diagnostics, plan->analysis->where, ".%s cannot take %s: %s",
                                  analysis_name(plan->analysis), element->name, reason);
    }
    const double draws = circuit_draw_count(plan->circuit, plan->analysis->transient.stop);
    return draws <= LIMIT_RANDOM_VALUES ||
           diagnose_error(diagnostics, plan->analysis->where,
                          "the %.3g values of trnoise and trrandom are past the limit of %.0f; "
                          "lengthen their time steps",
                          draws, LIMIT_RANDOM_VALUES);
}

bool review_plan(const Plan *plan, Diagnostics *diagnostics)
{
    const Analysis *analysis = plan->analysis;
    if (analysis->kind != ANALYSIS_TRAN && !plan->uses_newton)
        note_ignored_limits(plan, diagnostics);
    warn_of_slivers(plan->circuit, analysis, diagnostics);
    if (analysis->kind == ANALYSIS_NOISE || analysis->transient.has_noise)
        warn_of_silent_switches(plan, diagnostics);
    if (analysis->kind == ANALYSIS_PZ && plan->cycle->read_count != 1)
        return diagnose_error(diagnostics, analysis->where,
                              "H(z) needs one sample in the clocks' common period, but %s gives "
                              "%d; sample on the slowest clock",
                              plan->circuit->clocks[analysis->clock].name, plan->cycle->read_count);
    return review_spectra(plan, diagnostics);
}
