#include "parser/spice/spice.h"

#include "models/limits.h"
#include "models/name.h"
#include "models/source.h"
#include "parser/arguments.h"
#include "parser/draft.h"
#include "parser/number.h"
#include "parser/outline.h"

#include <string.h>

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    GPtrArray *statements;
    GPtrArray *analyses, *prints; /* put off to the end, as SPICE has them in any order */
    GPtrArray *globals;
    const Syntax *step; /* of the transient, or NULL */
    bool is_in_test;
} Translator;

static bool is_one_of(const Syntax *item, const char *names)
{
    g_autofree char *lower = g_ascii_strdown(item->text, -1);
    g_autofree char *padded = g_strconcat(" ", lower, " ", NULL);
    return strstr(names, padded) != NULL;
}

static bool is_zero(const Syntax *item)
{
    const Number number = number_read(item->text);
    return item->kind == SYNTAX_WORD && number.status == NUMBER_GOOD && number.value == 0;
}

static Draft begin(const Translator *translator, const Syntax *statement)
{
    return draft_statement(translator->statements, translator->arena, statement->text,
                           statement->where);
}

static void add_copy(Draft *draft, const Syntax *item)
{
    draft_add(draft, syntax_alone(draft->arena, item));
}

static void add_key(Draft *draft, const char *key, const Syntax *value)
{
    draft_add(draft, syntax_assignment(draft->arena, key, syntax_alone(draft->arena, value)));
}

/* In SPICE an edge of no length takes one step of the transient. */
static void add_pulse(const Translator *translator, Draft *draft, const Syntax *pulse)
{
    Draft values = {.arena = draft->arena};
    const Syntax *item = pulse->child;
    for (int i = 0; item || (translator->step && i >= PULSE_DELAY && i <= PULSE_FALL);
         i++, item = item ? item->next : NULL) {
        if (translator->step && (i == PULSE_RISE || i == PULSE_FALL) && (!item || is_zero(item)))
            add_copy(&values, translator->step);
        else if (item)
            add_copy(&values, item);
        else
            draft_word(&values, "0", pulse->where);
    }
    draft_add(draft,
              syntax_new(draft->arena, SYNTAX_CALL, "pulse", values.items.first, pulse->where));
}

static void translate_source(const Translator *translator, const Syntax *statement)
{
    Draft draft = begin(translator, statement);
    int place = 0;
    for (const Syntax *item = statement->next; item; item = item->next, place++) {
        const bool is_key = item->kind == SYNTAX_ASSIGNMENT;
        if (is_key && is_one_of(item, " dc ac ")) {
            draft_word(&draft, item->text, item->where);
            add_copy(&draft, item->child);
        } else if (is_key && is_one_of(item, " rser ")) {
            add_key(&draft, "rout", item->child);
        } else if (item->kind == SYNTAX_CALL && is_one_of(item, " pulse ")) {
            add_pulse(translator, &draft, item);
        } else {
            add_copy(&draft, item);
            if (place >= 2 && is_one_of(item, " sine "))
                draft.items.last->text = "sin";
        }
    }
}

static const char *unsupported_kind(const Syntax *statement)
{
    static const char *const kinds[] = {
        "Ba behavioral source",         "Ja JFET",
        "Ka coupling of inductors",     "Oa lossy line",
        "Ta transmission line",         "Ua distributed or digital part",
        "Wa current-controlled switch", "Za MESFET"};
    const char letter = g_ascii_toupper(statement->text[0]);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i][0] == letter)
            return kinds[i] + 1;
    for (const Syntax *item = statement->next; item && strchr("EFGH", letter); item = item->next)
        if (is_one_of(item, " poly value table laplace vol cur "))
            return "a nonlinear or Laplace controlled source";
    return NULL;
}

/* A global node becomes one more port of every subcircuit. */
static void add_globals(const Translator *translator, Draft *draft)
{
    for (guint i = 0; i < translator->globals->len; i++)
        add_copy(draft, translator->globals->pdata[i]);
}

static void translate_element(const Translator *translator, const Syntax *statement)
{
    const char letter = g_ascii_toupper(statement->text[0]);
    const char *kind = unsupported_kind(statement);
    if (kind) {
        diagnose_error(translator->diagnostics, statement->where,
                       "%s is %s, which is not supported", statement->text, kind);
        return;
    }
    if (letter == 'V' || letter == 'I') {
        translate_source(translator, statement);
        return;
    }
    const Syntax *subcircuit = letter == 'X' ? instance_subcircuit(statement) : NULL;
    Draft draft = begin(translator, statement);
    int place = 0;
    for (const Syntax *item = statement->next; item; item = item->next, place++) {
        const bool is_number =
            item->kind == SYNTAX_BRACES ||
            (item->kind == SYNTAX_WORD && number_read(item->text).status == NUMBER_GOOD);
        if (item == subcircuit)
            add_globals(translator, &draft);
        if (strchr("RCL", letter) && place == 2 && item->kind == SYNTAX_ASSIGNMENT &&
            is_one_of(item, " r c l "))
            add_copy(&draft, item->child);
        else if (strchr("DQ", letter) && place > (letter == 'D' ? 2 : 3) && is_number &&
                 !item->next)
            add_key(&draft, "area", item);
        else if (!(strchr("RCL", letter) && item->kind == SYNTAX_ASSIGNMENT &&
                   is_one_of(item, " m ") && g_str_equal(item->child->text, "1")) &&
                 !(strchr("SDQM", letter) && place > 2 && is_one_of(item, " on off ") &&
                   !item->next))
            add_copy(&draft, item);
    }
}

static void translate_subcircuit(const Translator *translator, const Syntax *statement)
{
    Draft draft = begin(translator, statement);
    const Syntax *item = statement->next;
    for (; item && item->kind == SYNTAX_WORD && !syntax_is_word(item, "params:");
         item = item->next) {
        add_copy(&draft, item);
        /* Ground is ground inside too, so such a port leads nowhere. */
        if (name_is_ground(item->text))
            draft.items.last->text = "ground#";
    }
    add_globals(translator, &draft);
    for (; item; item = item->next)
        add_copy(&draft, item);
}

static void translate_options(const Translator *translator, const Syntax *statement)
{
    Draft draft =
        draft_statement(translator->statements, translator->arena, ".option", statement->where);
    for (const Syntax *item = statement->next; item; item = item->next) {
        if (is_one_of(item, " temp ron roff rshort ropen solver fi fprime mincap matrix "))
            add_copy(&draft, item);
        else if (is_one_of(item, " scale defl defw defad defas rshunt cshunt ") ||
                 (is_one_of(item, " tnom ") && item->child &&
                  !g_str_equal(item->child->text, "27")))
            diagnose_error(translator->diagnostics, item->where,
                           "the option %s changes the circuit, and is not supported", item->text);
        else
            diagnose_note(translator->diagnostics, item->where,
                          "the option %s is SPICE's own, and is skipped", item->text);
    }
}

/* .tran STEP STOP [START [MOST]] [uic], or LTspice's .tran STOP */
static void translate_transient(const Translator *translator, const Syntax *statement)
{
    const Syntax *values[4] = {0};
    int count = 0;
    bool starts_cold = false;
    for (const Syntax *item = statement->next; item; item = item->next) {
        if (syntax_is_word(item, "uic"))
            starts_cold = true;
        else if (count < 4 && !is_one_of(item, " startup steady nodiscard "))
            values[count++] = item;
        else
            expect_end(item, translator->diagnostics);
    }
    Draft draft = begin(translator, statement);
    if (count > 0)
        add_key(&draft, "stop", values[count > 1]);
    const bool has_step = count > 1 && !is_zero(values[0]);
    if (has_step)
        add_key(&draft, "step", values[0]);
    if (count > 2 && !is_zero(values[2]))
        add_key(&draft, has_step ? "first" : "from", values[2]);
    draft_key(&draft, "start", starts_cold ? "zero" : "op", statement->where);
}

static bool is_positional(const Syntax *statement)
{
    return statement->next && statement->next->kind != SYNTAX_ASSIGNMENT;
}

static void add_analysis(const Translator *translator, const Syntax *statement)
{
    if (syntax_is_word(statement, ".tran") && is_positional(statement))
        translate_transient(translator, statement);
    else
        g_ptr_array_add(translator->statements, (gpointer)statement);
}

static void translate_directive(Translator *translator, const Syntax *statement)
{
    Diagnostics *diagnostics = translator->diagnostics;
    translator->is_in_test = syntax_is_word(statement, ".test") ||
                             (translator->is_in_test && !syntax_is_word(statement, ".endtest"));
    if (is_one_of(statement, " .tran .ac .dc .op ") && translator->is_in_test) {
        add_analysis(translator, statement);
    } else if (is_one_of(statement, " .tran .ac .dc .op .print .plot ")) {
        g_ptr_array_add(is_one_of(statement, " .print .plot ") ? translator->prints
                                                               : translator->analyses,
                        (gpointer)statement);
    } else if (is_one_of(statement, " .option .options .opt ")) {
        translate_options(translator, statement);
    } else if (syntax_is_word(statement, ".subckt")) {
        translate_subcircuit(translator, statement);
    } else if (syntax_is_word(statement, ".temp") && statement->next && !statement->next->next) {
        Draft draft =
            draft_statement(translator->statements, translator->arena, ".option", statement->where);
        add_key(&draft, "temp", statement->next);
    } else if (syntax_is_word(statement, ".control")) {
        diagnose_warning(diagnostics, statement->where,
                         "this .control block is skipped: scfault never executes one, so give its "
                         "analyses as .tran, .ac, .dc or .op");
    } else if (is_one_of(statement,
                         " .meas .measure .four .tf .noise .pz .sens .disto .step .nodeset ")) {
        diagnose_warning(diagnostics, statement->where,
                         "SPICE's %s is not supported, and is skipped", statement->text);
    } else if (!is_one_of(statement, " .global .save .probe .backanno .width ")) {
        g_ptr_array_add(translator->statements, (gpointer)statement);
    }
}

/* A .print names its analysis first. One that does not is for them all. */
static void add_prints(const Translator *translator, const Syntax *analysis)
{
    g_autoptr(GHashTable) printed = name_table_new();
    for (guint i = 0; i < translator->prints->len; i++) {
        const Syntax *statement = translator->prints->pdata[i];
        const Syntax *item = statement->next;
        if (item && item->kind == SYNTAX_WORD && is_one_of(item, " tran ac dc op noise disto "))
            item = name_equal(item->text, analysis->text + 1) ? item->next : NULL;
        for (; item; item = item->next) {
            if (!g_hash_table_add(printed, (gpointer)syntax_as_typed(item, translator->arena)))
                continue;
            Draft draft = draft_statement(translator->statements, translator->arena, ".print",
                                          statement->where);
            add_copy(&draft, item);
        }
    }
}

static void survey(Translator *translator, const Syntax *statement)
{
    for (const Syntax *node = statement->next; node && syntax_is_word(statement, ".global");
         node = node->next)
        if (!name_is_ground(node->text) && translator->globals->len < 100)
            g_ptr_array_add(translator->globals, (gpointer)node);
    if (syntax_is_word(statement, ".tran") && is_positional(statement) && statement->next->next &&
        !is_zero(statement->next) && !syntax_is_word(statement->next->next, "uic"))
        translator->step = statement->next;
}

static bool is_spice(const Syntax *statement)
{
    return statement->where.file->language == LANGUAGE_SPICE;
}

GPtrArray *spice_translate(GPtrArray *statements, Arena *arena, Diagnostics *diagnostics)
{
    Translator translator = {arena,
                             diagnostics,
                             arena_list(arena),
                             arena_list(arena),
                             arena_list(arena),
                             arena_list(arena),
                             NULL,
                             false};
    bool has_spice = false;
    for (guint i = 0; i < statements->len; i++) {
        has_spice |= is_spice(statements->pdata[i]);
        if (is_spice(statements->pdata[i]))
            survey(&translator, statements->pdata[i]);
    }
    if (!has_spice)
        return statements;
    for (guint i = 0; i < statements->len && !diagnostics_full(diagnostics); i++) {
        const Syntax *statement = statements->pdata[i];
        const bool takes_globals =
            translator.globals->len > 0 &&
            (statement_is_instance(statement) || syntax_is_word(statement, ".subckt"));
        if (!is_spice(statement) && !takes_globals)
            g_ptr_array_add(translator.statements, (gpointer)statement);
        else if (statement->text[0] == '.')
            translate_directive(&translator, statement);
        else
            translate_element(&translator, statement);
    }
    for (guint i = 0;
         i < translator.analyses->len && translator.statements->len < 2 * LIMIT_STATEMENTS; i++) {
        add_analysis(&translator, translator.analyses->pdata[i]);
        add_prints(&translator, translator.analyses->pdata[i]);
    }
    return translator.statements;
}
