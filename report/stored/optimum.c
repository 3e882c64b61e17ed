/* The chosen tests and the detection limits of a stored result. */
#include "report/stored/stored.h"

#include <math.h>

static const char *const *texts_of(Stored *stored, const json_t *array, Arena *arena)
{
    const char **texts = ARENA_NEW(arena, const char *, json_array_size(array) + 1);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *text = json_string_value(json_array_get(array, i));
        if (!text)
            stored_refuse(stored, array, NULL, "item %zu of this should be a string", i + 1);
        texts[i] = stored_copy(text ? text : "", arena);
    }
    return texts;
}

static void add_headline(Stored *stored, Document *document)
{
    const json_t *root = stored->root;
    const json_t *hard = stored_object(stored, root, "hard_faults");
    const size_t mutants = json_array_size(stored_array(stored, root, "mutants"));
    document_say(document, "Keep %zu of %d tests (%s)",
                 json_array_size(stored_array(stored, root, "kept")),
                 stored_count(stored, root, "test_count"),
                 g_str_equal(stored_text(stored, root, "method", document->arena), "exact")
                     ? "the fewest possible"
                     : "a greedy choice; fewer may do");
    if (mutants > 0)
        document_say(document, "Mutation score: %s of %zu mutants, with a mean RPC of %s",
                     percent_text(stored_number(stored, root, "mutation_score")).text, mutants,
                     percent_text(stored_number(stored, root, "mean_rpc")).text);
    if (stored_count(stored, hard, "faults") > 0)
        document_say(document, "Fault coverage: %d of %d faults, as with all the tests",
                     stored_count(stored, hard, "detected"), stored_count(stored, hard, "faults"));
    if (json_object_get(root, "estimate") && stored_flag(stored, root, "estimate"))
        document_say(document, "This is an estimate: clearly caught faults skipped the corners.");
    if (!stored_flag(stored, stored_object(stored, root, "nominal"), "passes"))
        document_say(document,
                     "The fault-free circuit fails its own checks, so these figures mean nothing.");
}

/* A swept test has a row for each of its frequencies. */
static void add_kept(Stored *stored, Document *document)
{
    Arena *arena = document->arena;
    const json_t *sweeps = stored_array(stored, stored->root, "sweeps");
    GPtrArray *names = arena_list(arena);
    GArray *frequencies = arena_array(arena, sizeof(double));
    g_autoptr(GHashTable) by_test = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < json_array_size(sweeps); i++)
        g_hash_table_insert(
            by_test, (gpointer)stored_text(stored, stored_item(stored, sweeps, i), "test", arena),
            json_array_get(sweeps, i));
    for (const char *const *name =
             texts_of(stored, stored_array(stored, stored->root, "kept"), arena);
         *name; name++) {
        const json_t *sweep = g_hash_table_lookup(by_test, *name);
        g_hash_table_remove(by_test, *name);
        const size_t count =
            sweep ? json_array_size(stored_array(stored, sweep, "frequencies")) : 1;
        g_array_append_vals(frequencies,
                            sweep ? stored_numbers(stored, sweep, "frequencies", count, arena)
                                  : &(double){NAN},
                            (guint)count);
        while (names->len < frequencies->len)
            g_ptr_array_add(names, (gpointer)*name);
    }
    if (names->len == 0)
        return;
    const Column columns[] = {{"kept", .texts = (const char *const *)names->pdata},
                              {"frequency", .values = (const double *)frequencies->data}};
    g_array_append_vals(document_add_sheet(document, "Kept tests", names->len)->columns, columns,
                        2);
}

static void add_mutants(Stored *stored, Document *document, const json_t *mutants)
{
    enum {
        ID,
        TYPICAL,
        SPECIFIED,
        LIMIT
    };
    static const char *const keys[] = {"$id=mutant", "typical",    "specified", "limit", "rpc",
                                       "faulty_ppm", "escape_ppm", "$test",     NULL};
    Chart *chart = document_add_chart(
        document,
        (Chart){CHART_BARS,
                "Detection limits",
                {"Distance from the typical value at which a test fails, in tolerances", "", false},
                .mark = "specified",
                .mark_x = 1});
    const Sheet *sheet = add_records(stored, document, "Detection limits", mutants, keys);
    double *distances = ARENA_NEW(document->arena, double, sheet->rows);
    for (size_t i = 0; i < sheet->rows; i++) {
        const double typical = sheet_column(sheet, TYPICAL)->values[i];
        distances[i] = (sheet_column(sheet, LIMIT)->values[i] - typical) /
                       (sheet_column(sheet, SPECIFIED)->values[i] - typical);
    }
    chart->labels = sheet_column(sheet, ID)->texts;
    chart->absent = "never detected";
    g_array_append_val(chart->series,
                       ((Series){"detection limit", .y = distances, .count = sheet->rows}));
}

void add_optimum(Stored *stored, Document *document)
{
    static const char *const level_keys[] = {
        "$id=part", "spd", "escape_ppm", "spdt", "translated_escape_ppm", "error", NULL};
    const json_t *mutants = stored_array(stored, stored->root, "mutants");
    const json_t *levels = stored_array(stored, stored->root, "levels");
    const json_t *groups = stored_array(stored, stored->root, "groups");
    add_headline(stored, document);
    add_kept(stored, document);
    if (json_array_size(mutants) > 0)
        add_mutants(stored, document, mutants);
    if (json_array_size(levels) > 0)
        add_records(stored, document, "Parts", levels, level_keys);
    if (json_array_size(groups) > 0)
        document_begin(document, "Faults that the tests cannot tell apart");
    for (size_t i = 0; i < json_array_size(groups); i++) {
        g_autofree char *ids =
            g_strjoinv("  ", (char **)texts_of(stored, json_array_get(groups, i), document->arena));
        document_say(document, "%zu faults: %s", json_array_size(json_array_get(groups, i)), ids);
    }
}
