#include "faults/optimize/optimum.h"

#include "faults/optimize/cover.h"
#include "faults/trial.h"

#include <math.h>
#include <omp.h>

/* What the choice has to keep on catching. */
typedef struct {
    const Rig *rig;
    Cover tests;
    Cover *frequencies; /* for each test; with no rows table if it cannot be cut up */
} Needs;

/* A point must be judged on its own, so no summary and no count of points may enter. */
static bool is_separable(const CampaignTest *test)
{
    const Analysis *analysis = test->plan->analysis;
    bool is_so =
        analysis->kind == ANALYSIS_AC && !analysis->sweep.scans && test->plan->point_count > 1;
    for (int i = 0; i < analysis_output_count(analysis); i++) {
        const Term *term = formula_term(&analysis->formula, analysis_output(analysis, i)->term);
        is_so &= term->is_waveform && term->pass == 0 &&
                 MAX(test->limits[i].hits, test->limits[i].run) == 1;
    }
    return is_so;
}

/* Whichever of the tests catch this specimen, one must stay; and in each, one of its frequencies.
 */
static void require_catching(Needs *needs, Condition condition, const bool *candidates)
{
    const Outcome *outcome = needs->rig->outcome;
    g_autofree bool *catching = g_new0(bool, (size_t)outcome->test_count);
    FaultOutcome scratch = rig_scratch(needs->rig);
    for (int i = 0; i < outcome->test_count; i++) {
        Cover *frequencies = &needs->frequencies[i];
        g_autofree bool *marks = g_new0(bool, (size_t)frequencies->columns);
        g_auto(Diagnostics) ignored = {0};
        Judgement judgement = {.drops = !marks,
                               .marks = marks,
                               .readings = scratch.readings + outcome->tests[i].first_check};
        if (candidates && !candidates[i])
            continue;
        rig_test(needs->rig, i, condition, &judgement, &ignored);
        catching[i] = fault_excursion(&scratch, checks_of(&outcome->tests[i])) > 1;
        /* An unstable circuit fails at any frequency. */
        for (int k = 0; judgement.is_unstable && k < frequencies->columns; k++)
            marks[k] = true;
        if (catching[i] && marks)
            cover_require(frequencies, marks);
    }
    cover_require(&needs->tests, catching);
    scratch_clear(&scratch);
}

static void study_hard_fault(Needs *needs, int index)
{
    const Rig *rig = needs->rig;
    const Fault *fault = &rig->campaign->list.faults[index];
    run_fault(rig, index);
    if (rig->outcome->faults[index].status != STATUS_DETECTED)
        return;
    for (int run = 0; run <= rig->outcome->runs; run++)
        require_catching(needs, (Condition){NULL, run, fault}, NULL);
    for (int i = 0; i < rig->outcome->faults[index].corners_run; i++)
        require_catching(
            needs, (Condition){g_array_index(rig->corners, Condition, i).corner, 0, fault}, NULL);
}

static void study_mutant(Needs *needs, Mutant *mutant)
{
    mutant_bisect(needs->rig, mutant);
    Fault at_limit = *mutant->fault;
    at_limit.factor = mutant->limit;
    require_catching(needs, (Condition){.fault = &at_limit}, mutant->tests);
}

static void study_faults(Optimum *optimum, Needs *needs)
{
    const Rig *rig = optimum->rig;
    const FaultList *list = &rig->campaign->list;
    int *places = ARENA_NEW(optimum->arena, int, list->count);
    for (int i = 0; i < list->count; i++) {
        if (!list->faults[i].spec)
            continue;
        const Mutant mutant =
            mutant_new(&list->faults[i], NULL, rig->outcome->test_count, optimum->arena);
        places[i] = (int)optimum->mutants->len;
        g_array_append_val(optimum->mutants, mutant);
    }
    int finished = 0;
#pragma omp parallel for schedule(dynamic) num_threads(rig->options.jobs)
    for (int i = 0; i < list->count; i++) {
        if (list->faults[i].spec)
            study_mutant(needs, &g_array_index(optimum->mutants, Mutant, places[i]));
        else
            study_hard_fault(needs, i);
        const int done = g_atomic_int_add(&finished, 1) + 1;
        if (rig->options.progress && omp_get_thread_num() == 0)
            rig->options.progress->update(rig->options.progress, (double)done / list->count);
    }
}

static void choose_frequencies(TestChoice *choice, const Cover *cover, const Plan *plan,
                               Arena *arena)
{
    bool *chosen = ARENA_NEW(arena, bool, cover->columns);
    choice->frequencies = arena_array(arena, sizeof(double));
    choice->frequencies_are_fewest = cover_solve(cover, chosen);
    for (int k = 0; k < cover->columns; k++) {
        const double frequency = plan_abscissa(plan, k);
        if (chosen[k])
            g_array_append_val(choice->frequencies, frequency);
    }
}

static void choose_tests(Optimum *optimum, const Needs *needs)
{
    const Campaign *campaign = optimum->rig->campaign;
    bool *is_kept = ARENA_NEW(optimum->arena, bool, campaign->test_count);
    optimum->is_fewest = cover_solve(&needs->tests, is_kept);
    for (int i = 0; i < campaign->test_count; i++) {
        optimum->tests[i].is_kept = is_kept[i];
        if (needs->frequencies[i].rows)
            choose_frequencies(&optimum->tests[i], &needs->frequencies[i], campaign->tests[i].plan,
                               optimum->arena);
        for (guint k = 0; is_kept[i] && k < optimum->mutants->len; k++) {
            Mutant *mutant = &g_array_index(optimum->mutants, Mutant, k);
            if (!mutant->test && mutant->tests[i])
                mutant->test = campaign->tests[i].name;
        }
    }
}

/* A fault's signature is which checks it fails, and to which side. */
static void group_hard_faults(Optimum *optimum)
{
    const Outcome *outcome = optimum->rig->outcome;
    GHashTable *groups = arena_names(optimum->arena);
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        optimum->hard_faults += fault->kind != FAULT_SPEC;
        optimum->hard_unknown += fault->status == STATUS_UNKNOWN;
        if (fault->status != STATUS_DETECTED)
            continue;
        optimum->hard_detected++;
        char *signature = ARENA_NEW(optimum->arena, char, outcome->check_count + 1);
        for (int k = 0; k < outcome->check_count; k++)
            signature[k] =
                ".-+"[fault->readings[k].excursion > 1 ? 1 + (fault->readings[k].deviation > 0)
                                                       : 0];
        GPtrArray *group = g_hash_table_lookup(groups, signature);
        if (!group)
            name_table_put(groups, signature, group = arena_list(optimum->arena));
        g_ptr_array_add(group, (gpointer)fault->id);
        if (group->len == 2)
            g_ptr_array_add(optimum->groups, group);
    }
}

Optimum *optimum_new(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics)
{
    Rig *rig = rig_new(campaign, options, diagnostics);
    if (!rig)
        return NULL;
    Arena *arena = arena_new();
    Optimum *optimum = ARENA_NEW(arena, Optimum, 1);
    *optimum = (Optimum){.arena = arena,
                         .rig = rig,
                         .mutants = arena_array(arena, sizeof(Mutant)),
                         .tests = ARENA_NEW(arena, TestChoice, campaign->test_count),
                         .groups = arena_list(arena),
                         .translations = arena_array(arena, sizeof(Translation))};
    Needs needs = {rig, cover_new(campaign->test_count),
                   ARENA_NEW(arena, Cover, campaign->test_count)};
    for (int i = 0; i < campaign->test_count; i++)
        if (is_separable(&campaign->tests[i]))
            needs.frequencies[i] = cover_new((int)campaign->tests[i].plan->point_count);
    study_faults(optimum, &needs);
    choose_tests(optimum, &needs);
    group_hard_faults(optimum);
    cover_clear(&needs.tests);
    for (int i = 0; i < campaign->test_count; i++)
        cover_clear(&needs.frequencies[i]);
    return optimum;
}

void optimum_free(Optimum *optimum)
{
    if (!optimum)
        return;
    rig_free(optimum->rig);
    arena_free(optimum->arena);
}

double optimum_mutation_score(const Optimum *optimum)
{
    double detected = 0;
    for (guint i = 0; i < optimum->mutants->len; i++)
        detected += !isnan(g_array_index(optimum->mutants, Mutant, i).limit);
    return detected / optimum->mutants->len;
}

double optimum_mean_rpc(const Optimum *optimum)
{
    double sum = 0;
    for (guint i = 0; i < optimum->mutants->len; i++)
        sum += g_array_index(optimum->mutants, Mutant, i).rpc;
    return sum / optimum->mutants->len;
}
