/* A result that was stored as JSON. Only the first thing that is wrong with it is reported, at its
 * place in the text; after that the readers give harmless values. */
#ifndef REPORT_STORED_STORED_H
#define REPORT_STORED_STORED_H

#include "faults/outcome.h"
#include "report/document.h"

#include <jansson.h>

typedef struct {
    const SourceFile *file;

    json_t *root;
    Diagnostics *diagnostics;
    bool has_failed;
} Stored;

Stored stored_parse(const SourceFile *file, Diagnostics *diagnostics);

/* The same for what must be a result, in a format that this release knows. */
Stored stored_open(const SourceFile *file, Diagnostics *diagnostics);
void stored_clear(Stored *stored);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Stored, stored_clear)

/* At an object's member, or at the value itself if it has no such key. */
void stored_refuse(Stored *stored, const json_t *value, const char *key, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* An object's member, which must be there and of that kind. A number may be null, for NAN. */
json_t *stored_object(Stored *stored, const json_t *object, const char *key);
json_t *stored_array(Stored *stored, const json_t *object, const char *key);
double stored_number(Stored *stored, const json_t *object, const char *key);
int stored_count(Stored *stored, const json_t *object, const char *key);
bool stored_flag(Stored *stored, const json_t *object, const char *key);
const char *stored_text(Stored *stored, const json_t *object, const char *key, Arena *arena);

/* Without control characters, which no deck holds and a terminal would obey. */
const char *stored_copy(const char *text, Arena *arena);

/* NULL if it is absent or null. */
const char *stored_text_if_any(Stored *stored, const json_t *object, const char *key, Arena *arena);

/* An array of just so many numbers. */
double *stored_numbers(Stored *stored, const json_t *object, const char *key, size_t count,
                       Arena *arena);

/* An array's item, which must be an object. */
json_t *stored_item(Stored *stored, const json_t *array, size_t index);

SolverSummary stored_solver(Stored *stored);
Identity stored_identity(Stored *stored, const json_t *object, Arena *arena);

static inline bool stored_is_campaign(const Stored *stored)
{
    return json_object_get(stored->root, "summary") != NULL;
}

/* These give NULL if something is wrong, and borrow only the file. */
Outcome *stored_outcome(Stored *stored);
Document *stored_document(Stored *stored); /* of any other result */

/* A fault's result, from its status on. */
void stored_fault_result(Stored *stored, const json_t *object, const Outcome *outcome,
                         FaultOutcome *fault);

/* The parts of stored_document(). */
void add_analyses(Stored *stored, Document *document);
void add_optimum(Stored *stored, Document *document);

/* A sheet of an array of objects. Each key is KEY or KEY=HEADING, and after a $ if it is a text. */
Sheet *add_records(Stored *stored, Document *document, const char *heading, const json_t *array,
                   const char *const *keys);

#endif
