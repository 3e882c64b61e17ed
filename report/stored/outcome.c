/* A stored campaign back to its outcome. Its sums and shares are not read, but found again. */
#include "report/stored/faults.h"

#include "models/limits.h"

#include <math.h>
#include <string.h>

static double number_or(Stored *stored, const json_t *object, const char *key, double otherwise)
{
    const double number = json_object_get(object, key) ? stored_number(stored, object, key) : NAN;
    return isnan(number) ? otherwise : number;
}

static double share_of(Stored *stored, const json_t *object, const char *key)
{
    const double share = stored_number(stored, object, key);
    if (!(share >= 0 && share <= 1))
        stored_refuse(stored, object, key, "\"%s\" should be from 0 to 1", key);
    return share;
}

static uint32_t seed_of(Stored *stored, const json_t *object)
{
    const json_t *seed = json_object_get(object, "seed");
    if (!json_is_integer(seed))
        stored_refuse(stored, object, "seed", "expected a whole number as the \"seed\"");
    return (uint32_t)json_integer_value(seed);
}

static Gauge read_gauge(Stored *stored, const json_t *object, Arena *arena)
{
    const bool is_fixed = json_object_get(object, "max") != NULL;
    Gauge gauge = {{.kind = is_fixed ? LIMITS_FIXED : LIMITS_BAND}, NAN, NAN, NAN, NAN, 0, NAN};
    Limits *limits = &gauge.limits;
    limits->min = number_or(stored, object, "min", -INFINITY);
    limits->max = number_or(stored, object, "max", INFINITY);
    limits->abstol = is_fixed ? 0 : stored_number(stored, object, "abstol");
    limits->reltol = is_fixed ? 0 : stored_number(stored, object, "reltol");
    limits->sigmas = number_or(stored, object, "sigma", 0);
    limits->hits = stored_count(stored, object, "hits");
    limits->run = stored_count(stored, object, "run");
    if (is_fixed || json_object_get(object, "band")) {
        const double *ends =
            stored_numbers(stored, object, is_fixed ? "centres" : "band", 2, arena);
        *(is_fixed ? &gauge.low_centre : &gauge.low_edge) = ends[0];
        *(is_fixed ? &gauge.high_centre : &gauge.high_edge) = ends[1];
    }
    return gauge;
}

static CheckOutcome read_check(Stored *stored, const json_t *object, const json_t *nominal,
                               Arena *arena)
{
    CheckOutcome check = {.name = stored_text(stored, object, "name", arena),
                          .nominal = NO_READING};
    check.expression = stored_text(stored, object, "expression", arena);
    check.unit = stored_text(stored, object, "axis_unit", arena);
    check.gauge = read_gauge(stored, object, arena);
    check.nominal.value = stored_number(stored, nominal, check.name);
    if (strcmp(check.unit, "s") != 0 && strcmp(check.unit, "Hz") != 0 && *check.unit)
        stored_refuse(stored, object, "axis_unit", "this is s, Hz or empty");
    return check;
}

static void read_tests(Stored *stored, Outcome *outcome)
{
    Arena *arena = outcome->arena;
    const json_t *tests = stored_array(stored, stored->root, "tests");
    const json_t *checks = stored_array(stored, stored->root, "checks");
    const json_t *nominal = stored_object(stored, stored->root, "nominal");
    const json_t *values = stored_object(stored, nominal, "checks");
    outcome->nominal_passes = stored_flag(stored, nominal, "passes");
    outcome->tests = ARENA_NEW(arena, TestOutcome, json_array_size(tests));
    outcome->checks = ARENA_NEW(arena, CheckOutcome, json_array_size(checks));
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < json_array_size(tests) && !stored->has_failed; i++) {
        const json_t *object = stored_item(stored, tests, i);
        TestOutcome *test = &outcome->tests[outcome->test_count++];
        test->name = stored_text(stored, object, "name", arena);
        test->statement = stored_text(stored, object, "analysis", arena);
        test->first_check = outcome->check_count;
        for (const json_t *check;
             (check = json_array_get(checks, (size_t)outcome->check_count)) &&
             strcmp(stored_text(stored, check, "test", arena), test->name) == 0;
             test->check_count++) {
            outcome->checks[outcome->check_count] = read_check(stored, check, values, arena);
            if (!g_hash_table_add(names, (gpointer)outcome->checks[outcome->check_count++].name))
                stored_refuse(stored, check, "name", "an earlier check has this name");
        }
        if (test->check_count == 0)
            stored_refuse(stored, object, "name", "the next of the checks is not this test's");
    }
    if (outcome->check_count == 0 || (size_t)outcome->check_count < json_array_size(checks))
        stored_refuse(stored, stored->root, "checks",
                      "there should be some, each of a listed test");
}

static void read_corners(Stored *stored, Outcome *outcome)
{
    const json_t *corners = stored_object(stored, stored->root, "corners");
    const json_t *kept = stored_array(stored, corners, "kept");
    json_t *settings = stored_object(stored, corners, "settings");
    outcome->corners = ARENA_NEW(outcome->arena, CornerOutcome, json_object_size(settings));
    outcome->skips_corners =
        json_object_get(corners, "skip_corners") && stored_flag(stored, corners, "skip_corners");
    const char *name = NULL;
    const json_t *unused = NULL;
    size_t next_kept = 0;
    json_object_foreach (settings, name, unused) {
        const bool is_kept =
            g_strcmp0(json_string_value(json_array_get(kept, next_kept)), name) == 0;
        next_kept += is_kept;
        outcome->corners[outcome->corner_count++] =
            (CornerOutcome){stored_copy(name, outcome->arena),
                            stored_text(stored, settings, name, outcome->arena), is_kept};
    }
}

static void read_shard(Stored *stored, Outcome *outcome)
{
    const json_t *shard = stored_object(stored, stored->root, "shard");
    Selection *selection = &outcome->selection;
    selection->shard = stored_count(stored, shard, "index");
    selection->shard_count = stored_count(stored, shard, "count");
    outcome->identity = stored_identity(stored, shard, outcome->arena);
    if (selection->shard < 1 || selection->shard > selection->shard_count ||
        selection->shard_count > LIMIT_SHARDS)
        stored_refuse(stored, shard, "index",
                      "a shard's index is from 1 to its count, which is at most %d", LIMIT_SHARDS);
}

static void read_conditions(Stored *stored, Outcome *outcome)
{
    const json_t *root = stored->root;
    if (json_object_get(root, "montecarlo")) {
        const json_t *runs = stored_object(stored, root, "montecarlo");
        const double *ends = stored_numbers(stored, runs, "yield_loss_interval", 2, outcome->arena);
        outcome->runs = stored_count(stored, runs, "runs");
        outcome->seed = seed_of(stored, runs);
        outcome->required = share_of(stored, runs, "detect");
        outcome->yield_loss =
            (Proportion){share_of(stored, runs, "yield_loss"), fmax(ends[0], 0), fmin(ends[1], 1)};
    }
    if (json_object_get(root, "corners"))
        read_corners(stored, outcome);
    if (json_object_get(root, "sample")) {
        const json_t *sample = stored_object(stored, root, "sample");
        outcome->selection.draws = stored_count(stored, sample, "draws");
        outcome->selection.seed = seed_of(stored, sample);
    }
    if (json_object_get(root, "shard"))
        read_shard(stored, outcome);
    outcome->is_interrupted =
        json_object_get(root, "interrupted") && stored_flag(stored, root, "interrupted");
    outcome->selection.cumulative =
        json_object_get(root, "cumulative") ? share_of(stored, root, "cumulative") : 0;
    outcome->yield = share_of(stored, stored_object(stored, root, "dppm"), "yield");
    outcome->drops = json_object_get(root, "drop") != NULL;
}

static void read_lists(Stored *stored, Outcome *outcome)
{
    Arena *arena = outcome->arena;
    const json_t *list = stored_array(stored, stored->root, "excluded");
    ExcludedFault *excluded = ARENA_NEW(arena, ExcludedFault, json_array_size(list));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = stored_item(stored, list, i);
        excluded[outcome->excluded_count++] = (ExcludedFault){
            stored_text(stored, item, "id", arena), stored_text(stored, item, "reason", arena),
            stored_weight(stored, item)};
    }
    list = stored_array(stored, stored->root, "missing_nets");
    MissingNet *missing = ARENA_NEW(arena, MissingNet, json_array_size(list));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = stored_item(stored, list, i);
        missing[outcome->missing_count++] =
            (MissingNet){stored_text(stored, item, "name", arena), stored_weight(stored, item)};
    }
    list = stored_array(stored, stored->root, "models");
    outcome->models = ARENA_NEW(arena, FaultModel, json_array_size(list));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = stored_item(stored, list, i);
        outcome->models[outcome->model_count++] = (FaultModel){
            stored_text(stored, item, "kind", arena), stored_text(stored, item, "model", arena),
            stored_count(stored, item, "faults")};
    }
    outcome->excluded = excluded;
    outcome->missing = missing;
}

/* People take this key out to compare results, so it may be absent. */
static void read_run(Stored *stored, Outcome *outcome)
{
    outcome->instructions = "";
    if (!json_object_get(stored->root, "run"))
        return;
    const json_t *run = stored_object(stored, stored->root, "run");
    outcome->jobs = stored_count(stored, run, "jobs");
    outcome->seconds = number_or(stored, run, "seconds", 0);
    outcome->instructions = stored_text(stored, run, "instructions", outcome->arena);
}

Outcome *stored_outcome(Stored *stored)
{
    Arena *arena = arena_new();
    g_autoptr(Outcome) outcome = ARENA_NEW(arena, Outcome, 1);
    outcome->arena = arena;
    outcome->version = stored_text(stored, stored->root, "version", arena);
    outcome->title = stored_text_if_any(stored, stored->root, "title", arena);
    outcome->definitions = stored_text_if_any(stored, stored->root, "definitions", arena);
    outcome->definitions = outcome->definitions ? outcome->definitions : "";
    outcome->solver = stored_solver(stored);
    read_conditions(stored, outcome);
    read_tests(stored, outcome);
    read_lists(stored, outcome);
    read_run(stored, outcome);
    stored_faults(stored, outcome);
    if (json_object_get(stored->root, "responses"))
        stored_responses(stored, outcome);
    return stored->has_failed ? NULL : g_steal_pointer(&outcome);
}
