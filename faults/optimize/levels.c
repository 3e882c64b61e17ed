#include "faults/optimize/levels.h"

#include <math.h>

static bool set_limits(const Optimum *optimum, Limits *limits, Location where,
                       Diagnostics *diagnostics)
{
    bool is_known = false;
    for (guint i = 0; i < optimum->mutants->len; i++) {
        const Mutant *mutant = &g_array_index(optimum->mutants, Mutant, i);
        const Spec *spec = mutant->fault->spec;
        if (!name_equal(spec->name, limits->measures))
            continue;
        is_known = true;
        if (!isnan(mutant->limit))
            *(mutant->limit > spec->typical ? &limits->max : &limits->min) = mutant->limit;
    }
    return is_known || diagnose_error(diagnostics, where,
                                      "the behavioral deck has no .spec of '%s'", limits->measures);
}

static bool is_bench(const CampaignTest *test)
{
    return test->limits[0].measures != NULL;
}

static int test_named(const Campaign *campaign, const char *name)
{
    for (int i = 0; i < campaign->test_count; i++)
        if (name_equal(campaign->tests[i].name, name))
            return i;
    return -1;
}

bool levels_prepare(const Optimum *optimum, Campaign *parts, Diagnostics *diagnostics)
{
    const int errors = diagnostics->errors;
    int benches = 0;
    for (CampaignTest *test = parts->tests; test < parts->tests + parts->test_count; test++) {
        const Analysis *analysis = test->plan->analysis;
        Limits *limits = ARENA_NEW(parts->deck->arena, Limits, analysis_output_count(analysis));
        for (int k = 0; k < analysis_output_count(analysis); k++) {
            const Location where = analysis_output(analysis, k)->where;
            limits[k] = test->limits[k];
            if ((limits[k].measures != NULL) != is_bench(test))
                diagnose_error(diagnostics, where,
                               "checks with measures= need a test of their own");
            else if (limits[k].measures)
                set_limits(optimum, &limits[k], where, diagnostics);
        }
        test->limits = limits;
        benches += is_bench(test);
    }
    if (benches == 0 || parts->deck->specs->len == 0)
        diagnose_error(
            diagnostics, NOWHERE,
            "the deck of --parts needs a .spec for its parts, and a .check with measures=");
    const Campaign *behavioral = optimum->rig->campaign;
    for (int i = 0; i < behavioral->test_count; i++)
        if (optimum->tests[i].is_kept && test_named(parts, behavioral->tests[i].name) < 0)
            diagnose_error(diagnostics, NOWHERE, "the deck of --parts lacks the kept test %s",
                           behavioral->tests[i].name);
    return diagnostics->errors == errors;
}

bool levels_compare(Optimum *optimum, const Campaign *parts, Diagnostics *diagnostics)
{
    g_autoptr(Rig) rig = rig_new(parts, optimum->rig->options, diagnostics);
    if (!rig || !rig->outcome->nominal_passes)
        return false;
    bool *kept = ARENA_NEW(optimum->arena, bool, parts->test_count);
    bool *benches = ARENA_NEW(optimum->arena, bool, parts->test_count);
    for (int i = 0; i < parts->test_count; i++) {
        const int twin = test_named(optimum->rig->campaign, parts->tests[i].name);
        benches[i] = is_bench(&parts->tests[i]);
        kept[i] = !benches[i] && twin >= 0 && optimum->tests[twin].is_kept;
    }
    for (const Fault *fault = parts->list.faults; fault < parts->list.faults + parts->list.count;
         fault++) {
        if (!fault->spec)
            continue;
        const Translation translation = {
            mutant_new(fault, kept, parts->test_count, optimum->arena),
            mutant_new(fault, benches, parts->test_count, optimum->arena)};
        g_array_append_val(optimum->translations, translation);
    }
#pragma omp parallel for schedule(dynamic) num_threads(rig->options.jobs)
    for (guint i = 0; i < optimum->translations->len; i++) {
        mutant_bisect(rig, &g_array_index(optimum->translations, Translation, i).direct);
        mutant_bisect(rig, &g_array_index(optimum->translations, Translation, i).translated);
    }
    return true;
}

double translation_error(const Translation *translation)
{
    return (translation->direct.escaping - translation->translated.escaping) /
           translation->direct.faulty;
}
