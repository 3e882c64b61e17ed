/* The chosen tests for people: what to keep first, then why. */
#include "faults/optimize/levels.h"
#include "report/grid.h"
#include "report/table.h"

#include <math.h>

static void add_number(Grid *grid, double value, int digits, const char *otherwise)
{
    if (isnan(value))
        grid_cell(grid, "%s", otherwise);
    else
        grid_cell(grid, "%.*g", digits, value);
}

static void write_headline(FILE *stream, const Optimum *optimum)
{
    const Outcome *outcome = optimum->rig->outcome;
    int kept = 0;
    for (int i = 0; i < outcome->test_count; i++)
        kept += optimum->tests[i].is_kept;
    if (outcome->title)
        fprintf(stream, "%s\n", outcome->title);
    fprintf(stream, "Keep %d of %d tests (%s)\n", kept, outcome->test_count,
            optimum->is_fewest ? "the fewest possible" : "a greedy choice; fewer may do");
    if (optimum->mutants->len > 0)
        fprintf(stream, "Mutation score: %.1f%% of %u mutants, with a mean RPC of %.1f%%\n",
                100 * optimum_mutation_score(optimum), optimum->mutants->len,
                100 * optimum_mean_rpc(optimum));
    if (optimum->hard_faults > 0)
        fprintf(stream, "Fault coverage: %d of %d faults, as with all the tests\n",
                optimum->hard_detected, optimum->hard_faults);
    if (outcome->skips_corners)
        fputs("This is an estimate: clearly caught faults skipped the corners.\n", stream);
    if (outcome->runs > 0)
        fprintf(stream, "Monte Carlo: %d runs, seed %d\n", outcome->runs, (int32_t)outcome->seed);
    if (!outcome->nominal_passes)
        fputs("The fault-free circuit fails its own checks, so these figures mean nothing.\n",
              stream);
}

static void write_kept(FILE *stream, const Optimum *optimum)
{
    const Campaign *campaign = optimum->rig->campaign;
    fputs("\nKept test\n", stream);
    for (int i = 0; i < campaign->test_count; i++) {
        const TestChoice *choice = &optimum->tests[i];
        if (!choice->is_kept)
            continue;
        fputs(campaign->tests[i].name, stream);
        if (choice->frequencies)
            fprintf(stream, ", at %u of its %lld frequencies%s:", choice->frequencies->len,
                    (long long)campaign->tests[i].plan->point_count,
                    choice->frequencies_are_fewest ? "" : " (a greedy choice)");
        for (guint k = 0; choice->frequencies && k < choice->frequencies->len; k++)
            fprintf(stream, "%s %s", k > 0 ? "," : "",
                    quantity_text(g_array_index(choice->frequencies, double, k), "Hz").text);
        fputc('\n', stream);
    }
}

static void write_mutants(FILE *stream, const GArray *mutants)
{
    Grid grid = grid_new("lrrrrrrl");
    grid_heading(&grid,
                 "Mutant\tTypical\tSpecified\tDetected at\tRPC\tFaulty ppm\tEscaping ppm\tTest");
    for (guint i = 0; i < mutants->len; i++) {
        const Mutant *mutant = &g_array_index(mutants, Mutant, i);
        grid_cell(&grid, "%s", mutant->fault->id);
        add_number(&grid, mutant->fault->spec->typical, 6, "");
        add_number(&grid, mutant->fault->limit, 6, "");
        add_number(&grid, mutant->limit, 6, "never");
        grid_cell(&grid, "%.1f%%", 100 * mutant->rpc);
        add_number(&grid, 1e6 * mutant->faulty, 3, "no cpk");
        add_number(&grid, 1e6 * mutant->escaping, 3, "");
        grid_cell(&grid, "%s", mutant->test ? mutant->test : "");
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
}

static void write_translations(FILE *stream, const GArray *translations)
{
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Part\tSpecified\tSPd\tEscaping ppm\tSPdT\tEscaping ppm\tError in %");
    for (guint i = 0; i < translations->len; i++) {
        const Translation *pair = &g_array_index(translations, Translation, i);
        grid_cell(&grid, "%s", pair->direct.fault->id);
        add_number(&grid, pair->direct.fault->limit, 6, "");
        add_number(&grid, pair->direct.limit, 6, "never");
        add_number(&grid, 1e6 * pair->direct.escaping, 3, "no cpk");
        add_number(&grid, pair->translated.limit, 6, "never");
        add_number(&grid, 1e6 * pair->translated.escaping, 3, "");
        add_number(&grid, 100 * translation_error(pair), 3, "");
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
}

void table_write_optimum(FILE *stream, const Optimum *optimum)
{
    write_headline(stream, optimum);
    write_kept(stream, optimum);
    if (optimum->mutants->len > 0)
        write_mutants(stream, optimum->mutants);
    if (optimum->translations->len > 0)
        write_translations(stream, optimum->translations);
    if (optimum->groups->len > 0)
        fputs("\nFaults that the tests cannot tell apart\n", stream);
    for (guint i = 0; i < optimum->groups->len; i++) {
        const GPtrArray *group = optimum->groups->pdata[i];
        fprintf(stream, "%u faults:", group->len);
        for (guint k = 0; k < group->len; k++)
            fprintf(stream, "%s%s", k % 4 == 0 ? "\n  " : "  ", (const char *)group->pdata[k]);
        fputc('\n', stream);
    }
}
