#include "report/json/accounts.h"

#include "faults/accounts.h"

/* Detected first, and unsimulated last. */
static Status status_at(int place)
{
    return (Status)((place + 1) % STATUSES);
}

static json_t *add_coverage(json_t *object, const Coverage *coverage)
{
    json_t *shares = json_object();
    json_t *weighted = json_object();
    json_object_set_new(object, "faults", json_integer(coverage->faults));
    for (int i = 0; i < STATUSES; i++) {
        const char *name = status_name(status_at(i));
        const int count = coverage->by_status[status_at(i)];
        json_object_set_new(object, name, json_integer(count));
        json_object_set_new(shares, name, json_finite((double)count / coverage->faults));
        json_object_set_new(weighted, name,
                            json_finite(coverage->weights[status_at(i)] / coverage->weight));
    }
    json_object_set_new(object, "coverage", json_finite(coverage_share(coverage)));
    json_object_set_new(object, "weighted_coverage",
                        json_finite(coverage_weighted_share(coverage)));
    json_object_set_new(object, "weight", json_finite(coverage->weight));
    json_object_set_new(object, "shares", shares);
    json_object_set_new(object, "weighted_shares", weighted);
    return object;
}

static void write_named_groups(JsonStream *json, const char *key, const GArray *groups)
{
    json_stream_open(json, key, '[');
    for (guint i = 0; i < groups->len; i++) {
        const Coverage *group = &g_array_index(groups, Coverage, i);
        json_stream_value(json, NULL, add_coverage(json_pack("{ss}", "name", group->name), group));
    }
    json_stream_close(json, ']');
}

static void write_groups(JsonStream *json, const Outcome *outcome)
{
    g_autoptr(GArray) categories = coverage_by_category(outcome);
    g_autoptr(GArray) kinds = coverage_by_kind(outcome);
    g_autoptr(GArray) subcircuits = coverage_by_subcircuit(outcome);
    write_named_groups(json, "categories", categories);
    json_stream_open(json, "kinds", '[');
    for (guint i = 0; i < kinds->len; i++) {
        const Coverage *group = &g_array_index(kinds, Coverage, i);
        json_stream_value(json, NULL,
                          add_coverage(json_pack("{ss ss}", "class", group->name, "kind",
                                                 fault_kind_name(group->kind)),
                                       group));
    }
    json_stream_close(json, ']');
    write_named_groups(json, "subcircuits", subcircuits);
}

static void write_selection(JsonStream *json, const Outcome *outcome)
{
    const Selection *selection = &outcome->selection;
    const DefectLevel level = defect_level(outcome);
    if (outcome->is_interrupted)
        json_stream_value(json, "interrupted", json_true());
    if (selection->shard_count > 0)
        json_stream_value(json, "shard",
                          json_pack("{si si ss ss}", "index", selection->shard, "count",
                                    selection->shard_count, "files", outcome->identity.files,
                                    "options", outcome->identity.options));
    if (selection->cumulative > 0)
        json_stream_value(json, "cumulative", json_real(selection->cumulative));
    if (selection->draws > 0) {
        const Proportion sampled = sampled_coverage(outcome);
        json_stream_value(json, "sample",
                          json_pack("{si sI sf s[ff] sf}", "draws", selection->draws, "seed",
                                    (json_int_t)selection->seed, "weighted_coverage", sampled.share,
                                    "interval", sampled.low, sampled.high, "level", 0.95));
    }
    json_stream_value(json, "dppm",
                      json_pack("{sf so so}", "yield", outcome->yield, "undetected",
                                json_finite(level.undetected), "ungraded_bound",
                                json_finite(level.ungraded)));
}

void json_write_accounts(JsonStream *json, const Outcome *outcome)
{
    const Coverage total = coverage_total(outcome);
    json_stream_value(json, "summary", add_coverage(json_object(), &total));
    write_selection(json, outcome);
    write_groups(json, outcome);
    g_autoptr(GArray) order = escapes_in_order(outcome);
    json_t *escapes = json_array();
    for (guint i = 0; i < order->len; i++)
        json_array_append_new(escapes,
                              json_string(outcome->faults[g_array_index(order, int, i)].id));
    json_stream_value(json, "escapes", escapes);
    json_stream_open(json, "models", '[');
    for (const FaultModel *model = outcome->models; model < outcome->models + outcome->model_count;
         model++)
        json_stream_value(json, NULL,
                          json_pack("{ss ss si}", "kind", model->kind, "model", model->text,
                                    "faults", model->faults));
    json_stream_close(json, ']');
}

void json_write_excluded(JsonStream *json, const ExcludedFault *excluded, int count)
{
    json_stream_open(json, "excluded", '[');
    for (int i = 0; i < count; i++)
        json_stream_value(json, NULL,
                          json_pack("{ss ss sf}", "id", excluded[i].id, "reason",
                                    excluded[i].reason, "weight", excluded[i].weight));
    json_stream_close(json, ']');
}

void json_write_missing(JsonStream *json, const MissingNet *missing, int count)
{
    json_stream_open(json, "missing_nets", '[');
    for (int i = 0; i < count; i++)
        json_stream_value(
            json, NULL, json_pack("{ss sf}", "name", missing[i].name, "weight", missing[i].weight));
    json_stream_close(json, ']');
}
