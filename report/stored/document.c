/* A stored result that is no campaign, as a document. */
#include "report/stored/stored.h"

#include <math.h>
#include <string.h>

enum {
    MOST_BARS = 30
};

Sheet *add_records(Stored *stored, Document *document, const char *heading, const json_t *array,
                   const char *const *keys)
{
    Arena *arena = document->arena;
    Sheet *sheet = document_add_sheet(document, heading, json_array_size(array));
    for (; *keys; keys++) {
        const bool is_text = **keys == '$';
        const char *key = arena_text(arena, *keys + is_text, strcspn(*keys + is_text, "="));
        const char **texts = is_text ? ARENA_NEW(arena, const char *, sheet->rows) : NULL;
        double *values = is_text ? NULL : ARENA_NEW(arena, double, sheet->rows);
        for (size_t i = 0; i < sheet->rows; i++) {
            const json_t *item = stored_item(stored, array, i);
            if (is_text)
                texts[i] = json_is_null(json_object_get(item, key))
                               ? ""
                               : stored_text(stored, item, key, arena);
            else
                values[i] = stored_number(stored, item, key);
        }
        g_array_append_val(
            sheet->columns,
            ((Column){strchr(*keys, '=') ? strchr(*keys, '=') + 1 : key, texts, values, NAN}));
    }
    return sheet;
}

static void add_weights(Stored *stored, Document *document)
{
    static const char *const keys[] = {"$id=fault", "weight", NULL};
    const json_t *faults = stored_array(stored, stored->root, "faults");
    document_say(document, "%zu faults", json_array_size(faults));
    if (json_array_size(faults) == 0)
        return;
    Chart *chart = document_add_chart(
        document, (Chart){CHART_BARS, "The first faults of the list", .x = {"Weight", "", false}});
    const Sheet *sheet = add_records(stored, document, "Faults", faults, keys);
    chart->labels = sheet_column(sheet, 0)->texts;
    g_array_append_val(chart->series, ((Series){"weight", .y = sheet_column(sheet, 1)->values,
                                                .count = MIN(sheet->rows, MOST_BARS)}));
}

Document *stored_document(Stored *stored)
{
    const json_t *root = stored->root;
    const bool is_simulation = json_object_get(root, "analyses") != NULL;
    const bool is_optimum = json_object_get(root, "kept") != NULL;
    g_autoptr(Document) document = document_new(is_simulation ? "Simulation"
                                                : is_optimum  ? "Chosen tests"
                                                              : "Fault list",
                                                NULL);
    document->json = stored->file->text;
    document->title = stored_text_if_any(stored, root, "title", document->arena);
    if (!is_simulation && !is_optimum && !json_object_get(root, "faults"))
        stored_refuse(stored, root, NULL, "a result has \"analyses\", \"faults\" or \"kept\"");
    if (json_object_get(root, "nominal") && !is_optimum)
        stored_refuse(stored, root, NULL, "this campaign has no \"summary\"");
    (is_simulation ? add_analyses : is_optimum ? add_optimum : add_weights)(stored, document);
    const char *version = stored_text_if_any(stored, root, "version", document->arena);
    document_begin(document, NULL);
    if (version)
        document_say(document, "Version: scfault %s", version);
    return stored->has_failed ? NULL : g_steal_pointer(&document);
}
