/* Results as JSON. Released keys keep their names and their meaning. */
#include "config.h"

#include "models/formula_text.h"
#include "report/json/accounts.h"
#include "report/json/details.h"
#include "report/json/optimum.h"
#include "report/json/outcome.h"
#include "report/report.h"

static json_t *units_json(const Analysis *analysis)
{
    json_t *units = json_object();
    for (int i = 0; i < analysis_output_count(analysis) && !analysis->is_by_runs; i++) {
        const Output *output = analysis_output(analysis, i);
        const char *unit = term_unit(&analysis->formula, output->term);
        if (*unit)
            json_object_set_new(units, output->label, json_string(unit));
    }
    return units;
}

static void write_analysis(JsonStream *json, const SimulatedAnalysis *simulated,
                           const Circuit *circuit)
{
    const Waveforms *waveforms = simulated->waveforms;
    const Analysis *analysis = waveforms->analysis;
    json_stream_open(json, NULL, '{');
    json_stream_value(json, "type", json_string(analysis_name(analysis)));
    if (simulated->test)
        json_stream_value(json, "test", json_string(simulated->test));
    if (analysis_is_sweep(analysis)) {
        json_stream_value(json, "response", json_string(response_name(analysis->sweep.response)));
        json_stream_value(json, "sideband", json_integer(analysis->sweep.sideband));
    }
    if (analysis->clock != NO_CLOCK)
        json_stream_value(json, "clock", json_string(circuit->clocks[analysis->clock].name));
    json_stream_value(json, "unstable", json_boolean(waveforms->growth > 1));
    json_t *scalars = json_object();
    json_stream_open(json, "columns", '{');
    if (waveforms->count > 0)
        json_stream_numbers(json, analysis_abscissa_name(analysis), waveforms->abscissae,
                            waveforms->count);
    for (int i = 0; i < analysis_output_count(analysis); i++) {
        const char *label = analysis_output(analysis, i)->label;
        if (waveforms->columns[i])
            json_stream_numbers(json, label, waveforms->columns[i], waveforms->count);
        else if (waveforms_is_scalar(waveforms, i))
            json_object_set_new(scalars, label, json_finite(waveforms->scalars[i]));
    }
    json_stream_close(json, '}');
    json_stream_value(json, "scalars", scalars);
    json_stream_value(json, "units", units_json(analysis));
    json_write_details(json, waveforms);
    json_stream_close(json, '}');
}

static void write_simulated(FILE *stream, const Simulated *simulated)
{
    JsonStream json = json_stream_result(stream, PACKAGE_VERSION, simulated->title);
    json_stream_value(&json, "solver", solver_json(simulated->solver));
    if (simulated->corner)
        json_stream_value(&json, "corner", json_string(simulated->corner));
    if (simulated->fault)
        json_stream_value(&json, "fault", json_string(simulated->fault));
    json_stream_open(&json, "analyses", '[');
    for (int i = 0; i < simulated->count; i++)
        write_analysis(&json, &simulated->analyses[i], simulated->circuit);
    json_stream_close(&json, ']');
    json_stream_close(&json, '}');
}

static void write_fault_list(FILE *stream, const FaultList *list)
{
    JsonStream json = json_stream_result(stream, PACKAGE_VERSION, NULL);
    json_stream_open(&json, "faults", '[');
    for (int i = 0; i < list->count; i++)
        json_stream_value(
            &json, NULL,
            json_pack("{ss sf}", "id", list->faults[i].id, "weight", list->faults[i].weight));
    json_stream_close(&json, ']');
    json_write_excluded(&json, list->excluded, list->excluded_count);
    json_write_missing(&json, list->missing, list->missing_count);
    json_stream_close(&json, '}');
}

static void write_optimum(FILE *stream, const Optimum *optimum)
{
    const Outcome *outcome = optimum->rig->outcome;
    JsonStream json = json_stream_result(stream, PACKAGE_VERSION, outcome->title);
    if (outcome->runs > 0)
        json_stream_value(
            &json, "montecarlo",
            json_pack("{si si}", "runs", outcome->runs, "seed", (int32_t)outcome->seed));
    json_stream_value(&json, "test_count", json_integer(outcome->test_count));
    json_stream_value(&json, "nominal", json_pack("{sb}", "passes", outcome->nominal_passes));
    json_write_optimum(&json, optimum);
    json_stream_close(&json, '}');
}

static json_t *site_json(const Extraction *extraction, const Site *site)
{
    json_t *areas = json_object();
    json_t *weights = json_object();
    for (Mechanism mechanism = 0; mechanism < MECHANISMS; mechanism++) {
        if (site->areas[mechanism] == 0)
            continue;
        json_object_set_new(areas, mechanism_name(mechanism), json_real(site->areas[mechanism]));
        json_object_set_new(weights, mechanism_name(mechanism),
                            json_real(site->defects[mechanism] / extraction->total));
    }
    return json_pack("{ss sf so so}", "id", site->id, "weight", site->weight, "mechanisms", weights,
                     "areas", areas);
}

static void write_extraction(FILE *stream, const Extraction *extraction)
{
    const char *design = extraction->layout->design;
    JsonStream json = json_stream_result(stream, PACKAGE_VERSION, *design ? design : NULL);
    json_stream_value(&json, "x0", json_real(extraction->peak_radius));
    json_stream_open(&json, "faults", '[');
    for (guint i = 0; i < extraction->sites->len && !ferror(stream); i++)
        json_stream_value(&json, NULL, site_json(extraction, extraction->sites->pdata[i]));
    json_stream_close(&json, ']');
    json_stream_close(&json, '}');
}

static void write_outcome(FILE *stream, const Outcome *outcome)
{
    JsonStream json = json_write_outcome(stream, outcome);
    json_stream_value(&json, "run",
                      json_pack("{si sf ss}", "jobs", outcome->jobs, "seconds", outcome->seconds,
                                "instructions", outcome->instructions));
    json_stream_close(&json, '}');
}

static void write_document(FILE *stream, const Document *document)
{
    fputs(document->json, stream);
}

const Format JSON_FORMAT = {"json",           ".json",          write_simulated,
                            write_outcome,    write_fault_list, write_optimum,
                            write_extraction, write_document,   false};
