/* libFuzzer's entry. The input is read in whatever language it looks like, so the seeds decide
 * which grammar a run exercises; SPICE goes by a name, which one that starts with T is given.
 * What reads well is also planned, exported and, if small,
 * simulated. */
#include "faults/runner.h"
#include "parser/reader.h"
#include "report/export.h"

/* A command file needs a design to stand beside. */
static const char DESIGN[] =
    ".clock p freq=1meg\nV1 in 0 ac 1 sin(0 1 100k)\nS4 in sum p\nS1 sum out !p\n"
    "C1 sum 0 1p\nC3 out 0 1p\n.tran stop=30u sample=p\n.ac log 3 1k 1meg\n";

enum {
    MOST_ELEMENTS = 60,
    MOST_EVENTS = 2000
};

static bool is_quick(const Plan *plan)
{
    double events = (double)plan->point_count * (plan->cycle ? plan->cycle->step_count : 1);
    for (guint i = 0; plan->analysis->kind == ANALYSIS_TRAN && i < plan->tracks->len; i++)
        events += (double)track_count_before(&g_array_index(plan->tracks, Track, i),
                                             plan->analysis->transient.stop);
    return events < MOST_EVENTS;
}

static void simulate(const GArray *experiments, const FaultList *list, Diagnostics *diagnostics)
{
    for (guint i = 0; i < MIN(experiments->len, 3); i++) {
        const Experiment *experiment = experiment_at(experiments, i);
        g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, diagnostics);
        if (!plan || !is_quick(plan))
            continue;
        g_autoptr(Circuit) faulty =
            list->count > 0 ? fault_inject(plan->circuit, &list->faults[list->count - 1]) : NULL;
        waveforms_free(waveforms_new(plan, faulty ? faulty : plan->circuit, NULL, diagnostics));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const Input inputs[] = {{size > 0 && data[0] == 'T' ? "fuzz.cir" : "fuzz",
                             size > 0 ? (const char *)data : "", size},
                            {"design", DESIGN, sizeof DESIGN - 1}};
    const bool needs_design = size > 0 && (data[0] == '%' || data[0] == '(');
    g_autoptr(Deck) deck = deck_new();
    g_auto(Diagnostics) diagnostics = {0};
    if (read_deck(&(DeckSource){.inputs = inputs, .input_count = 1 + needs_design}, deck,
                  &diagnostics) &&
        deck->circuit->element_count <= MOST_ELEMENTS) {
        FaultList list = {0};
        list_faults(deck, &list, &diagnostics);
        const Export export = {deck, deck->circuit, NULL};
        g_string_free(export_native(&export, &diagnostics), TRUE);
        GString *switcap = export_switcap(&export, &diagnostics);
        if (switcap)
            g_string_free(switcap, TRUE);
        GString *spice = export_spice(&export, &diagnostics);
        if (spice)
            g_string_free(spice, TRUE);
        simulate(deck->analyses, &list, &diagnostics);
        simulate(deck->tests, &list, &diagnostics);
    }
    for (int i = 0; i < diagnostics.count; i++)
        if (diagnostics.items[i].where.file)
            g_assert(location_line(diagnostics.items[i].where).line > 0);
    return 0;
}
