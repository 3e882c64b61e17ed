#include "faults/shards.h"

#include <string.h>

enum {
    MOST_NAMED = 10
};

static bool lists_the_same(const Outcome *a, const Outcome *b)
{
    bool is_same = a->fault_count == b->fault_count && a->check_count == b->check_count &&
                   a->runs == b->runs && a->drops == b->drops && a->corner_count == b->corner_count;
    for (int i = 0; is_same && i < a->check_count; i++)
        is_same = strcmp(a->checks[i].name, b->checks[i].name) == 0;
    for (int i = 0; is_same && i < a->fault_count; i++)
        is_same = strcmp(a->faults[i].id, b->faults[i].id) == 0 &&
                  a->faults[i].weight == b->faults[i].weight;
    return is_same;
}

static const char *difference_of(const Outcome *first, const Outcome *other)
{
    const char *difference = identity_difference(first->identity, other->identity, first->arena);
    if (difference)
        return difference;
    if (first->selection.shard_count != other->selection.shard_count)
        return arena_printf(first->arena, "a split into %d shards, not %d",
                            other->selection.shard_count, first->selection.shard_count);
    if (strcmp(first->version, other->version) != 0)
        return arena_printf(first->arena, "scfault %s, not %s", other->version, first->version);
    if (first->response_size != other->response_size)
        return "a run that kept other responses; give all the shards --responses, or none";
    return lists_the_same(first, other) ? NULL : "a campaign with other faults or checks";
}

static void *copied(Arena *arena, const void *items, size_t count, size_t size)
{
    return items ? memcpy(arena_alloc(arena, count, size), items, count * size) : NULL;
}

static bool take_results(Outcome *outcome, const Outcome *shard, const char *name,
                         Diagnostics *diagnostics)
{
    for (int i = 0; i < outcome->fault_count; i++) {
        FaultOutcome *fault = &outcome->faults[i];
        if (shard->faults[i].status == STATUS_UNSIMULATED)
            continue;
        if (fault->status != STATUS_UNSIMULATED)
            return diagnose_error(diagnostics, NOWHERE,
                                  "%s has a result for %s, as an earlier shard has", name,
                                  fault->id);
        fault_take_result(fault, &shard->faults[i]);
        fault->readings =
            copied(outcome->arena, fault->readings, (size_t)outcome->check_count, sizeof(Reading));
        fault->response =
            copied(outcome->arena, fault->response, outcome->response_size, sizeof(float));
        fault->corner = fault->corner ? arena_printf(outcome->arena, "%s", fault->corner) : NULL;
    }
    outcome->seconds += shard->seconds;
    outcome->nominal_passes &= shard->nominal_passes;
    return true;
}

bool merger_add(Merger *merger, Outcome **shard, const char *name, Diagnostics *diagnostics)
{
    const Outcome *own = *shard;
    const Selection *selection = &own->selection;
    if (own->is_interrupted)
        return diagnose_error(diagnostics, NOWHERE,
                              "%s is from a run that was stopped; run shard %d/%d to its end", name,
                              selection->shard, selection->shard_count);
    if (!merger->outcome) {
        merger->outcome = g_steal_pointer(shard);
        merger->names = g_new0(const char *, (size_t)selection->shard_count + 1);
        merger->names[0] = merger->names[selection->shard] = name;
        return true;
    }
    const char *difference = difference_of(merger->outcome, own);
    if (difference)
        return diagnose_error(diagnostics, NOWHERE, "%s does not go with %s: it is from %s", name,
                              merger->names[0], difference);
    if (merger->names[selection->shard])
        return diagnose_error(diagnostics, NOWHERE, "shard %d/%d is given twice, as %s and as %s",
                              selection->shard, selection->shard_count,
                              merger->names[selection->shard], name);
    merger->names[selection->shard] = name;
    return take_results(merger->outcome, own, name, diagnostics);
}

Outcome *merger_finish(Merger *merger, Diagnostics *diagnostics)
{
    Selection *selection = &merger->outcome->selection;
    g_autoptr(GString) missing = g_string_new(NULL);
    int count = 0;
    for (int i = 1; i <= selection->shard_count; i++)
        if (!merger->names[i] && count++ < MOST_NAMED)
            g_string_append_printf(missing, "%s%d", count > 1 ? ", " : "", i);
    if (count > 0) {
        diagnose_error(diagnostics, NOWHERE, "%d of the %d shards %s missing: %s%s", count,
                       selection->shard_count, count == 1 ? "is" : "are", missing->str,
                       count > MOST_NAMED ? "..." : "");
        return NULL;
    }
    selection->shard = selection->shard_count = 0;
    return merger->outcome;
}

void merger_clear(Merger *merger)
{
    outcome_free(merger->outcome);
    g_free(merger->names);
}
