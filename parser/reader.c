#include "parser/reader.h"

#include "parser/arguments.h"
#include "parser/elaboration.h"
#include "parser/fault_reader.h"
#include "parser/flatten.h"
#include "parser/languages.h"
#include "parser/lint.h"
#include "parser/size.h"
#include "parser/text.h"
#include "parser/variation_reader.h"

#include <string.h>

/* Reads an option's text as a statement, so that it has the deck's syntax and its messages. */
static const Syntax *option_statement(const char *option, const char *keyword, const char *text,
                                      Arena *arena, Diagnostics *diagnostics)
{
    const char *line = arena_printf(arena, "%s%s", keyword, text);
    const int errors = diagnostics->errors;
    Parse parse = {.file = text_decode(option, line, strlen(line), arena, diagnostics),
                   .arena = arena,
                   .diagnostics = diagnostics,
                   .statements = arena_list(arena)};
    if (parse.file)
        native_read(&parse);
    if (diagnostics->errors == errors && parse.statements->len != 1)
        diagnose_error(diagnostics, NOWHERE, "%s takes one line", option);
    return diagnostics->errors == errors ? parse.statements->pdata[0] : NULL;
}

static GPtrArray *read_definitions(const char *const *texts, Arena *arena, Diagnostics *diagnostics)
{
    GPtrArray *definitions = arena_list(arena);
    for (; texts && *texts; texts++) {
        const Syntax *statement = option_statement("-D", ".param ", *texts, arena, diagnostics);
        for (Syntax *item = statement ? statement->next : NULL; item; item = item->next)
            if (expect_definition(item, diagnostics))
                g_ptr_array_add(definitions, item);
    }
    return definitions;
}

static void elaborate(const Elaboration *elaboration)
{
    Deck *deck = elaboration->deck;
    const Outline *outline = elaboration->outline;
    Diagnostics *diagnostics = elaboration->diagnostics;
    g_autoptr(Scope) scope = elaboration_scope(elaboration);
    scope_evaluate_all(scope);
    deck->title = outline->title;
    deck->circuit = flatten(outline, scope, deck->arena);
    elaborate_experiments(elaboration, scope);
    read_variations(outline, scope, deck);
    if (outline->injection)
        deck->injected = read_one_fault(outline->injection, scope, deck->arena);
    read_fault_statements(outline->faults, scope, deck);
    for (guint i = 0; i < outline->exclusions->len && !diagnostics_full(diagnostics); i++)
        read_exclusions(outline->exclusions->pdata[i], diagnostics, deck);
}

bool read_deck(const DeckSource *source, Deck *deck, Diagnostics *diagnostics)
{
    Arena *arena = deck->arena;
    GPtrArray *statements = load_statements(source->inputs, source->input_count, deck, diagnostics);
    const Syntax *solver =
        source->solver
            ? option_statement("--solver", ".option solver=", source->solver, arena, diagnostics)
            : NULL;
    if (solver)
        g_ptr_array_add(statements, (gpointer)solver);
    const Outline *outline = outline_new(statements, arena, diagnostics);
    const GPtrArray *definitions = read_definitions(source->definitions, arena, diagnostics);
    deck->statements = statements;
    deck->definitions = definitions;
    FlatSize size;
    if (!measure_flat_size(outline, &size, diagnostics))
        return false;
    elaborate(&(Elaboration){deck, outline, definitions, size.bytes, diagnostics});
    if (diagnostics->errors > 0)
        return false;
    if (deck->circuit->element_count == 0)
        return diagnose_error(diagnostics, NOWHERE, "%s holds no circuit", source->inputs[0].path);
    lint_circuit(deck->circuit, diagnostics);
    return true;
}

const FaultRule *read_fault_id(const char *id, Deck *deck, Diagnostics *diagnostics)
{
    g_autofree char *text = fault_id_words(id);
    if (!text) {
        diagnose_error(diagnostics, NOWHERE,
                       "'%s' is no fault: write PART:KIND, bridge:NET,NET or break:NET,TERMINAL",
                       id);
        return NULL;
    }
    const Syntax *statement =
        option_statement("--inject", ".inject ", text, deck->arena, diagnostics);
    g_autoptr(GPtrArray) nothing = g_ptr_array_new();
    g_autoptr(Scope) scope =
        scope_new(outline_new(nothing, deck->arena, diagnostics)->top, NULL, diagnostics);
    return statement ? read_one_fault(statement, scope, deck->arena) : NULL;
}
