#include "report/json/optimum.h"

#include "faults/optimize/levels.h"

static json_t *mutant_json(const Mutant *mutant)
{
    return json_pack("{ss so so so so ss? so so}", "id", mutant->fault->id, "typical",
                     json_finite(mutant->fault->spec->typical), "specified",
                     json_finite(mutant->fault->limit), "limit", json_finite(mutant->limit), "rpc",
                     json_finite(mutant->rpc), "test", mutant->test, "faulty_ppm",
                     json_finite(1e6 * mutant->faulty), "escape_ppm",
                     json_finite(1e6 * mutant->escaping));
}

static json_t *translation_json(const Translation *pair)
{
    return json_pack("{ss so so so so so so}", "id", pair->direct.fault->id, "spd",
                     json_finite(pair->direct.limit), "spdt", json_finite(pair->translated.limit),
                     "faulty_ppm", json_finite(1e6 * pair->direct.faulty), "escape_ppm",
                     json_finite(1e6 * pair->direct.escaping), "translated_escape_ppm",
                     json_finite(1e6 * pair->translated.escaping), "error",
                     json_finite(translation_error(pair)));
}

static void write_choices(JsonStream *json, const Optimum *optimum)
{
    const Campaign *campaign = optimum->rig->campaign;
    json_t *kept = json_array();
    json_t *sweeps = json_array();
    for (int i = 0; i < campaign->test_count; i++) {
        const TestChoice *choice = &optimum->tests[i];
        if (choice->is_kept)
            json_array_append_new(kept, json_string(campaign->tests[i].name));
        if (!choice->frequencies)
            continue;
        json_t *frequencies = json_array();
        for (guint k = 0; k < choice->frequencies->len; k++)
            json_array_append_new(frequencies,
                                  json_real(g_array_index(choice->frequencies, double, k)));
        json_array_append_new(sweeps,
                              json_pack("{ss so ss}", "test", campaign->tests[i].name,
                                        "frequencies", frequencies, "method",
                                        choice->frequencies_are_fewest ? "exact" : "greedy"));
    }
    json_stream_value(json, "kept", kept);
    json_stream_value(json, "method", json_string(optimum->is_fewest ? "exact" : "greedy"));
    json_stream_value(json, "sweeps", sweeps);
}

void json_write_optimum(JsonStream *json, const Optimum *optimum)
{
    if (optimum->rig->outcome->skips_corners)
        json_stream_value(json, "estimate", json_true());
    write_choices(json, optimum);
    json_stream_value(json, "mutation_score", json_finite(optimum_mutation_score(optimum)));
    json_stream_value(json, "mean_rpc", json_finite(optimum_mean_rpc(optimum)));
    json_stream_value(
        json, "hard_faults",
        json_pack("{si si si so}", "faults", optimum->hard_faults, "detected",
                  optimum->hard_detected, "unknown", optimum->hard_unknown, "coverage",
                  json_finite((double)optimum->hard_detected / optimum->hard_faults)));
    json_stream_open(json, "mutants", '[');
    for (guint i = 0; i < optimum->mutants->len; i++)
        json_stream_value(json, NULL, mutant_json(&g_array_index(optimum->mutants, Mutant, i)));
    json_stream_close(json, ']');
    json_stream_open(json, "groups", '[');
    for (guint i = 0; i < optimum->groups->len; i++) {
        const GPtrArray *group = optimum->groups->pdata[i];
        json_t *ids = json_array();
        for (guint k = 0; k < group->len; k++)
            json_array_append_new(ids, json_string(group->pdata[k]));
        json_stream_value(json, NULL, ids);
    }
    json_stream_close(json, ']');
    json_stream_open(json, "levels", '[');
    for (guint i = 0; i < optimum->translations->len; i++)
        json_stream_value(json, NULL,
                          translation_json(&g_array_index(optimum->translations, Translation, i)));
    json_stream_close(json, ']');
}
