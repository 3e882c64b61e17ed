#include "parser/outline.h"

#include "models/limits.h"
#include "models/name.h"
#include "parser/arguments.h"

typedef struct {
    Outline *outline;
    Arena *arena;
    Diagnostics *diagnostics;
    Block *block;
    int depth;
    TestOutline *test;
    GHashTable *test_names;
    AnalysisOutline *analysis;    /* the one that a .print belongs to */
    const AnalysisOutline *sweep; /* the last .ac at the top level */
} Sorter;

typedef enum {
    AT_TOP = 1,
    IN_SUBCIRCUIT = 2,
    IN_TEST = 4
} Place;

typedef struct {
    const char *name;
    unsigned places;
    void (*sort)(Sorter *sorter, const Syntax *statement);
} Directive;

static void keep(GPtrArray *list, const Syntax *item)
{
    g_ptr_array_add(list, (gpointer)item);
}

static Block *new_block(Arena *arena, const Syntax *name, Block *parent)
{
    Block *block = ARENA_NEW(arena, Block, 1);
    *block = (Block){.name = name,
                     .parent = parent,
                     .ports = arena_list(arena),
                     .port_index = arena_names(arena),
                     .parameters = arena_list(arena),
                     .parameter_index = arena_names(arena),
                     .subcircuits = arena_names(arena),
                     .models = arena_names(arena),
                     .parts = arena_list(arena)};
    return block;
}

static void define_parameter(Sorter *sorter, const Syntax *item)
{
    Block *block = sorter->block;
    if (!expect_definition(item, sorter->diagnostics))
        return;
    const int earlier = name_table_index(block->parameter_index, item->text);
    if (earlier >= 0) {
        const Syntax *first = block->parameters->pdata[earlier];
        refuse_repeat("parameter", item, first->where, sorter->diagnostics);
        return;
    }
    name_table_put_index(block->parameter_index, item->text, (int)block->parameters->len);
    keep(block->parameters, item);
}

static void sort_param(Sorter *sorter, const Syntax *statement)
{
    for (const Syntax *item = statement->next; item; item = item->next)
        define_parameter(sorter, item);
}

static void define_port(Sorter *sorter, const Syntax *item)
{
    Block *block = sorter->block;
    if (name_table_index(block->port_index, item->text) >= 0)
        diagnose_error(sorter->diagnostics, item->where, "port '%s' is listed twice", item->text);
    else if (name_is_ground(item->text))
        diagnose_error(sorter->diagnostics, item->where,
                       "ground cannot be a port, as it is the same node everywhere; "
                       "drop the port or give it another name");
    name_table_put_index(block->port_index, item->text, (int)block->ports->len);
    keep(block->ports, item);
}

static void sort_subckt(Sorter *sorter, const Syntax *statement)
{
    const bool named =
        expect_word(statement->next, statement, "the subcircuit's name", sorter->diagnostics);
    const Syntax *name = named ? statement->next : statement;
    const Block *earlier = g_hash_table_lookup(sorter->block->subcircuits, name->text);
    Block *block = new_block(sorter->arena, name, sorter->block);
    if (earlier)
        refuse_repeat("subcircuit", name, earlier->name->where, sorter->diagnostics);
    else if (++sorter->depth > LIMIT_SUBCIRCUIT_DEPTH)
        diagnose_error(sorter->diagnostics, name->where,
                       "subcircuits are nested deeper than the limit of %d",
                       LIMIT_SUBCIRCUIT_DEPTH);
    else
        name_table_put(sorter->block->subcircuits, name->text, block);
    sorter->block = block;
    for (const Syntax *item = name->next; item; item = item->next) {
        if (syntax_is_word(item, "params:"))
            continue;
        if (item->kind == SYNTAX_WORD && block->parameters->len == 0)
            define_port(sorter, item);
        else
            define_parameter(sorter, item);
    }
}

static void check_closing(Sorter *sorter, const Syntax *statement, const Syntax *opened)
{
    const Syntax *name = statement->next;
    if (name && !syntax_is_word(name, opened->text))
        diagnose_error(sorter->diagnostics, name->where, "this closes '%s', not '%s'", opened->text,
                       name->text);
    else if (name)
        expect_end(name->next, sorter->diagnostics);
}

static void sort_ends(Sorter *sorter, const Syntax *statement)
{
    check_closing(sorter, statement, sorter->block->name);
    sorter->block = sorter->block->parent;
    sorter->depth--;
}

static void sort_test(Sorter *sorter, const Syntax *statement)
{
    const bool named =
        expect_word(statement->next, statement, "the test's name", sorter->diagnostics) &&
        expect_end(statement->next->next, sorter->diagnostics);
    TestOutline *test = ARENA_NEW(sorter->arena, TestOutline, 1);
    *test = (TestOutline){.name = named ? statement->next : statement,
                          .analysis.outputs = arena_list(sorter->arena),
                          .analysis.sources = arena_list(sorter->arena),
                          .settings = arena_list(sorter->arena),
                          .sweeps = arena_list(sorter->arena),
                          .lets = arena_names(sorter->arena)};
    const Syntax *earlier = g_hash_table_lookup(sorter->test_names, test->name->text);
    if (earlier && named)
        refuse_repeat("test", test->name, earlier->where, sorter->diagnostics);
    name_table_put(sorter->test_names, test->name->text, test->name);
    sorter->test = test;
    sorter->analysis = NULL;
}

static void sort_endtest(Sorter *sorter, const Syntax *statement)
{
    TestOutline *test = sorter->test;
    check_closing(sorter, statement, test->name);
    if (!test->analysis.statement)
        diagnose_error(sorter->diagnostics, test->name->where,
                       "test '%s' has no analysis; add a .tran or an .ac", test->name->text);
    else if (test->analysis.outputs->len == 0)
        diagnose_error(sorter->diagnostics, test->name->where, "test '%s' has no .check",
                       test->name->text);
    else
        g_ptr_array_add(sorter->outline->tests, test);
    sorter->test = NULL;
}

static void sort_analysis(Sorter *sorter, const Syntax *statement)
{
    if (!sorter->test) {
        sorter->analysis = ARENA_NEW(sorter->arena, AnalysisOutline, 1);
        *sorter->analysis = (AnalysisOutline){statement, arena_list(sorter->arena),
                                              arena_list(sorter->arena), NULL, sorter->sweep};
        if (syntax_is_word(statement, ".ac"))
            sorter->sweep = sorter->analysis;
        g_ptr_array_add(sorter->outline->analyses, sorter->analysis);
    } else if (sorter->test->analysis.statement) {
        diagnose_error(sorter->diagnostics, statement->where,
                       "a test has one analysis; start another .test for this one");
    } else {
        sorter->test->analysis.statement = statement;
        sorter->test->analysis.sweep = sorter->sweep;
    }
}

static AnalysisOutline *analysis_above(Sorter *sorter, const Syntax *statement)
{
    if (sorter->test)
        return &sorter->test->analysis;
    if (!sorter->analysis)
        diagnose_error(sorter->diagnostics, statement->where,
                       "a %s belongs to the analysis above it, and there is none", statement->text);
    return sorter->analysis;
}

static void sort_output(Sorter *sorter, const Syntax *statement)
{
    AnalysisOutline *analysis = analysis_above(sorter, statement);
    if (analysis)
        keep(analysis->outputs, statement);
}

static void sort_source(Sorter *sorter, const Syntax *statement)
{
    AnalysisOutline *analysis = analysis_above(sorter, statement);
    if (analysis && expect_word(statement->next, statement, "a source's name", sorter->diagnostics))
        keep(analysis->sources, statement);
}

static void sort_switch(Sorter *sorter, const Syntax *statement)
{
    if (expect_word(statement->next, statement, "a switch or a pattern", sorter->diagnostics))
        keep(sorter->outline->switches, statement);
}

static void sort_inject(Sorter *sorter, const Syntax *statement)
{
    if (sorter->outline->injection)
        diagnose_error(sorter->diagnostics, statement->where, "one fault is injected at a time");
    sorter->outline->injection = statement;
}

static void sort_let(Sorter *sorter, const Syntax *statement)
{
    GHashTable *lets = sorter->test ? sorter->test->lets : sorter->outline->lets;
    for (const Syntax *item = statement->next; item; item = item->next) {
        if (!expect_definition(item, sorter->diagnostics))
            continue;
        const Syntax *earlier = g_hash_table_lookup(lets, item->text);
        if (earlier)
            refuse_repeat("name", item, earlier->where, sorter->diagnostics);
        else
            name_table_put(lets, item->text, item);
    }
}

static void sort_set(Sorter *sorter, const Syntax *statement)
{
    for (const Syntax *item = statement->next; item; item = item->next)
        if (expect_definition(item, sorter->diagnostics))
            keep(sorter->test->settings, item);
}

static void sort_sweep(Sorter *sorter, const Syntax *statement)
{
    if (!expect_word(statement->next, statement, "a parameter's name", sorter->diagnostics))
        return;
    if (statement->next->next)
        keep(sorter->test->sweeps, statement);
    else
        diagnose_error(sorter->diagnostics, statement->next->where, "the sweep has no values");
}

static void sort_title(Sorter *sorter, const Syntax *statement)
{
    if (sorter->outline->title || !statement->next)
        return;
    g_autoptr(GString) title = g_string_new(statement->next->text);
    for (const Syntax *item = statement->next->next; item; item = item->next)
        g_string_append_printf(title, " %s", item->text);
    sorter->outline->title = arena_text(sorter->arena, title->str, title->len);
}

static void sort_clock(Sorter *sorter, const Syntax *statement)
{
    keep(sorter->outline->clocks, statement);
}

static void sort_option(Sorter *sorter, const Syntax *statement)
{
    keep(sorter->outline->options, statement);
}

static void sort_fault(Sorter *sorter, const Syntax *statement)
{
    keep(sorter->outline->faults, statement);
}

static void sort_exclude(Sorter *sorter, const Syntax *statement)
{
    keep(sorter->outline->exclusions, statement);
}

static void sort_variation(Sorter *sorter, const Syntax *statement)
{
    keep(sorter->outline->variations, statement);
}

static void sort_model(Sorter *sorter, const Syntax *statement)
{
    const Syntax *name = statement->next;
    if (!expect_word(name, statement, "the model's name", sorter->diagnostics))
        return;
    const Syntax *earlier = g_hash_table_lookup(sorter->block->models, name->text);
    if (earlier)
        refuse_repeat("model", name, earlier->where, sorter->diagnostics);
    else if ((name->next && name->next->kind == SYNTAX_CALL) ||
             expect_word(name->next, statement, "the model's type", sorter->diagnostics))
        name_table_put(sorter->block->models, name->text, name);
}

static void sort_ic(Sorter *sorter, const Syntax *statement)
{
    for (const Syntax *item = statement->next; item; item = item->next)
        if (item->kind == SYNTAX_ASSIGNMENT)
            keep(sorter->outline->initials, item);
        else
            diagnose_error(sorter->diagnostics, item->where, ".ic takes NODE=VOLTS");
}

static void sort_map(Sorter *sorter, const Syntax *statement)
{
    const Syntax *name = statement->next;
    if (expect_word(name, statement, "two subcircuits", sorter->diagnostics) &&
        expect_word(name->next, statement, "the subcircuit to use instead", sorter->diagnostics) &&
        expect_end(name->next->next, sorter->diagnostics))
        keep(sorter->outline->maps, name);
}

static void apply_maps(const Outline *outline, Diagnostics *diagnostics)
{
    GHashTable *subcircuits = outline->top->subcircuits;
    for (guint i = 0; i < outline->maps->len; i++) {
        const Syntax *name = outline->maps->pdata[i];
        const Block *block = g_hash_table_lookup(subcircuits, name->next->text);
        if (!g_hash_table_contains(subcircuits, name->text))
            diagnose_warning(diagnostics, name->where, "no subcircuit '%s' is defined", name->text);
        if (block)
            name_table_put(subcircuits, name->text, block);
        else
            diagnose_unknown(diagnostics, name->next->where, "subcircuit", name->next->text,
                             name_nearest(subcircuits, name->next->text));
    }
}

static const Directive DIRECTIVES[] = {
    {".param", AT_TOP | IN_SUBCIRCUIT, sort_param},
    {".subckt", AT_TOP | IN_SUBCIRCUIT, sort_subckt},
    {".ends", IN_SUBCIRCUIT, sort_ends},
    {".title", AT_TOP, sort_title},
    {".clock", AT_TOP, sort_clock},
    {".option", AT_TOP, sort_option},
    {".options", AT_TOP, sort_option},
    {".tran", AT_TOP | IN_TEST, sort_analysis},
    {".ac", AT_TOP | IN_TEST, sort_analysis},
    {".noise", AT_TOP | IN_TEST, sort_analysis},
    {".sens", AT_TOP | IN_TEST, sort_analysis},
    {".pz", AT_TOP | IN_TEST, sort_analysis},
    {".model", AT_TOP | IN_SUBCIRCUIT, sort_model},
    {".ic", AT_TOP, sort_ic},
    {".map", AT_TOP, sort_map},
    {".dc", AT_TOP | IN_TEST, sort_analysis},
    {".op", AT_TOP | IN_TEST, sort_analysis},
    {".tones", AT_TOP | IN_TEST, sort_analysis},
    {".let", AT_TOP | IN_TEST, sort_let},
    {".print", AT_TOP, sort_output},
    {".source", AT_TOP | IN_TEST, sort_source},
    {".switch", AT_TOP, sort_switch},
    {".inject", AT_TOP, sort_inject},
    {".use", IN_TEST, sort_analysis},
    {".fault", AT_TOP, sort_fault},
    {".layout", AT_TOP, sort_fault},
    {".endlayout", AT_TOP, sort_fault},
    {".terminals", AT_TOP, sort_fault},
    {".exclude", AT_TOP, sort_exclude},
    {".vary", AT_TOP, sort_variation},
    {".montecarlo", AT_TOP, sort_variation},
    {".corner", AT_TOP, sort_variation},
    {".spec", AT_TOP, sort_variation},
    {".test", AT_TOP, sort_test},
    {".set", IN_TEST, sort_set},
    {".sweep", IN_TEST, sort_sweep},
    {".check", IN_TEST, sort_output},
    {".endtest", IN_TEST, sort_endtest},
};

static Place current_place(const Sorter *sorter)
{
    if (sorter->test)
        return IN_TEST;
    return sorter->block->parent ? IN_SUBCIRCUIT : AT_TOP;
}

static void refuse_place(const Sorter *sorter, const Syntax *statement, unsigned places)
{
    const Place place = current_place(sorter);
    const char *advice = places == IN_TEST ? "outside a .test" : "outside a .subckt";
    if (place != AT_TOP)
        advice = place == IN_TEST ? "inside a .test; is an .endtest missing?"
                                  : "inside a .subckt; is an .ends missing?";
    diagnose_error(sorter->diagnostics, statement->where, "%s cannot stand %s", statement->text,
                   advice);
}

static void sort_directive(Sorter *sorter, const Syntax *statement)
{
    NearMiss miss = {.typed = statement->text};
    for (size_t i = 0; i < G_N_ELEMENTS(DIRECTIVES); i++) {
        const Directive *directive = &DIRECTIVES[i];
        if (!name_equal(directive->name, statement->text))
            continue;
        if (directive->places & current_place(sorter))
            directive->sort(sorter, statement);
        else
            refuse_place(sorter, statement, directive->places);
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(DIRECTIVES); i++)
        near_miss_offer(&miss, DIRECTIVES[i].name);
    near_miss_offer(&miss, ".include");
    diagnose_unknown(sorter->diagnostics, statement->where, "statement", statement->text,
                     miss.best);
}

/* The deck's first analysis of a kind, or failing that the first that a test has of its own. */
static const AnalysisOutline *first_analysis(const Outline *outline, const char *keyword)
{
    for (guint i = 0; i < outline->analyses->len; i++) {
        const AnalysisOutline *analysis = outline->analyses->pdata[i];
        if (syntax_is_word(analysis->statement, keyword))
            return analysis;
    }
    for (guint i = 0; i < MIN(outline->tests->len, LIMIT_TESTS); i++) {
        const TestOutline *test = outline->tests->pdata[i];
        if (syntax_is_word(test->analysis.statement, keyword))
            return &test->analysis;
    }
    return NULL;
}

/* False if the test is left with no analysis. */
static bool resolve_use(const Outline *outline, AnalysisOutline *analysis, Diagnostics *diagnostics)
{
    static const char *const kinds[] = {"tran", "ac", "dc", NULL};
    const Syntax *use = analysis->statement;
    if (!syntax_is_word(use, ".use"))
        return true;
    const int kind = expect_word(use->next, use, "tran or ac", diagnostics)
                         ? expect_choice(use->next, "analysis", kinds, diagnostics)
                         : -1;
    if (kind < 0)
        return false;
    const AnalysisOutline *used = first_analysis(outline, kind == 0   ? ".tran"
                                                          : kind == 1 ? ".ac"
                                                                      : ".dc");
    if (!used)
        return diagnose_error(diagnostics, use->next->where, "the deck has no %s analysis to use",
                              kind == 0   ? "transient"
                              : kind == 1 ? "frequency"
                                          : "dc");
    analysis->use = use;
    analysis->statement = used->statement;
    for (guint i = 0; i < used->sources->len; i++)
        g_ptr_array_insert(analysis->sources, (gint)i, used->sources->pdata[i]);
    return true;
}

Outline *outline_new(const GPtrArray *statements, Arena *arena, Diagnostics *diagnostics)
{
    Outline *outline = ARENA_NEW(arena, Outline, 1);
    *outline = (Outline){.top = new_block(arena, NULL, NULL),
                         .clocks = arena_list(arena),
                         .options = arena_list(arena),
                         .faults = arena_list(arena),
                         .exclusions = arena_list(arena),
                         .switches = arena_list(arena),
                         .initials = arena_list(arena),
                         .maps = arena_list(arena),
                         .variations = arena_list(arena),
                         .lets = arena_names(arena),
                         .analyses = arena_list(arena),
                         .tests = arena_list(arena)};
    Sorter sorter = {.outline = outline,
                     .arena = arena,
                     .diagnostics = diagnostics,
                     .block = outline->top,
                     .test_names = arena_names(arena)};
    for (guint i = 0; i < statements->len && !diagnostics_full(diagnostics); i++) {
        const Syntax *statement = statements->pdata[i];
        if (statement->text[0] == '.')
            sort_directive(&sorter, statement);
        else if (sorter.test)
            refuse_place(&sorter, statement, AT_TOP);
        else
            keep(sorter.block->parts, statement);
    }
    if (sorter.test)
        diagnose_error(diagnostics, sorter.test->name->where, "this test has no .endtest");
    if (sorter.block->parent)
        diagnose_error(diagnostics, sorter.block->name->where, "this subcircuit has no .ends");
    for (guint i = 0; i < outline->tests->len && !diagnostics_full(diagnostics);) {
        TestOutline *test = outline->tests->pdata[i];
        if (resolve_use(outline, &test->analysis, diagnostics))
            i++;
        else
            g_ptr_array_remove_index(outline->tests, i);
    }
    apply_maps(outline, diagnostics);
    return outline;
}

const Block *block_find_subcircuit(const Block *block, const char *name)
{
    const Block *found = NULL;
    for (; block && !found; block = block->parent)
        found = g_hash_table_lookup(block->subcircuits, name);
    return found;
}

bool statement_is_instance(const Syntax *statement)
{
    return g_ascii_toupper(statement->text[0]) == 'X';
}

const Syntax *instance_subcircuit(const Syntax *statement)
{
    const Syntax *last = NULL;
    for (const Syntax *item = statement->next; item && item->kind == SYNTAX_WORD; item = item->next)
        if (!syntax_is_word(item, "params:"))
            last = item;
    return last;
}
