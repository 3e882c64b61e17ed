/* scfault merge */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/messages.h"
#include "cli/verdict.h"
#include "faults/shards.h"
#include "models/limits.h"
#include "parser/text.h"
#include "report/stored/stored.h"

/* Only its outcome is kept, as there may be many. */
static Outcome *read_shard(const char *path, Diagnostics *diagnostics)
{
    g_autoptr(Arena) arena = arena_new();
    g_auto(Diagnostics) own = {0};
    const SourceFile *file = text_read(path, LIMIT_DATA_BYTES, NOWHERE, arena, &own);
    g_auto(Stored) stored = file ? stored_open(file, &own) : (Stored){0};
    if (file && !json_object_get(stored.root, "shard"))
        stored_refuse(&stored, NULL, NULL, "this is not the result of 'scfault faults --shard'");
    Outcome *outcome = file ? stored_outcome(&stored) : NULL;
    print_messages(&own);
    diagnostics->errors += own.errors;
    return outcome;
}

ExitStatus command_merge(const CommandLine *line, Diagnostics *diagnostics)
{
    g_autoptr(Arena) arena = arena_new();
    GPtrArray *inputs = arena_list(arena);
    g_auto(Merger) merger = {0};
    for (char **path = line->files; *path; path++) {
        g_ptr_array_add(inputs, *path);
        g_autoptr(Outcome) shard = read_shard(*path, diagnostics);
        if (!shard || !merger_add(&merger, &shard, *path, diagnostics))
            return EXIT_BAD_INPUT;
    }
    Outcome *outcome = merger_finish(&merger, diagnostics);
    const GArray *destinations =
        choose_destinations(line, RESULT_OUTCOME, inputs, arena, diagnostics);
    if (!outcome || !destinations)
        return EXIT_BAD_INPUT;
    if (line->has_yield)
        outcome->yield = line->yield;
    if (!write_result(destinations, (Result){RESULT_OUTCOME, .outcome = outcome}, diagnostics))
        return EXIT_FAILED;
    return judge_outcome(outcome, line, diagnostics);
}
