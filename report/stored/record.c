#include "report/stored/record.h"

#include "report/json/outcome.h"
#include "report/stored/faults.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHECKSUM_DIGITS = 8
};

static char *checksum_of(const char *text, size_t length)
{
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, (gssize)length);
}

void record_append(GString *lines, const Outcome *outcome, const FaultOutcome *fault)
{
    MemoryStream memory;
    JsonStream json = {.stream = memory_stream_open(&memory), .is_one_line = true};
    json_stream_open(&json, NULL, '{');
    json_stream_value(&json, "fault", fault_json(outcome, fault));
    if (fault->response)
        json_stream_floats(&json, "response", fault->response, outcome->response_size);
    json_stream_close(&json, '}');
    char *text = memory_stream_close(&memory);
    g_autofree char *checksum = checksum_of(text, strlen(text));
    g_string_append_printf(lines, "%.*s %s\n", CHECKSUM_DIGITS, checksum, text);
    free(text);
}

GHashTable *record_index_new(const Outcome *outcome)
{
    GHashTable *index = name_table_new();
    for (int i = 0; i < outcome->fault_count; i++)
        name_table_put_index(index, outcome->faults[i].id, i);
    return index;
}

static RecordStatus take(Stored *stored, const json_t *object, Outcome *outcome,
                         FaultOutcome *fault)
{
    if (fault->status != STATUS_UNSIMULATED ||
        (fault->response &&
         json_array_size(json_object_get(stored->root, "response")) != outcome->response_size))
        return RECORD_OF_NO_USE;
    stored_fault_result(stored, object, outcome, fault);
    if (fault->response) {
        g_autoptr(Arena) scratch = arena_new();
        memcpy(fault->response,
               stored_floats(stored, stored->root, "response", outcome->response_size, scratch),
               outcome->response_size * sizeof(float));
    }
    if (!stored->has_failed && fault->status != STATUS_UNSIMULATED)
        return RECORD_TAKEN;
    fault_forget_result(fault, outcome);
    return RECORD_DAMAGED;
}

RecordStatus record_read(const char *line, size_t length, Outcome *outcome, GHashTable *index,
                         int *fault)
{
    if (length <= CHECKSUM_DIGITS || memchr(line, '\0', length))
        return RECORD_DAMAGED;
    g_autofree char *text = g_strndup(line + CHECKSUM_DIGITS + 1, length - CHECKSUM_DIGITS - 1);
    g_autofree char *checksum = checksum_of(text, strlen(text));
    if (memcmp(line, checksum, CHECKSUM_DIGITS) != 0 || !g_utf8_validate(text, -1, NULL))
        return RECORD_DAMAGED;
    const SourceFile file = {"record", text, LANGUAGE_NATIVE};
    g_auto(Diagnostics) ignored = {0};
    g_auto(Stored) stored = stored_parse(&file, &ignored);
    const json_t *object = json_object_get(stored.root, "fault");
    const char *id = json_string_value(json_object_get(object, "id"));
    *fault = id ? name_table_index(index, id) : -1;
    return *fault < 0 ? RECORD_DAMAGED : take(&stored, object, outcome, &outcome->faults[*fault]);
}
