/* SWITTEST's test: measures tm(i) and variables tv(i) become the lets tmI and tvI, and each
 * threshold th(i) a check on its variable, over the design's own analysis. */
#include "parser/swittest/commands.h"

#include "models/name.h"
#include "parser/arguments.h"
#include "parser/number.h"

#include <math.h>
#include <string.h>

/* Moves a bound past a point that lies on it, whatever that point's rounding. */
static const double NUDGE = 1e-10;

typedef struct {
    const Parse *parse;
    GHashTable *definitions; /* the right-hand terms, by native name */
} Measures;

static bool is_numbered(const Syntax *term)
{
    return (is_call(term, "tm", 1) || is_call(term, "tv", 1)) && term->child->kind == SYNTAX_WORD;
}

static const char *native_name(const Measures *measures, const char *stem, const Syntax *numbered)
{
    g_autofree char *lower = g_ascii_strdown(stem, -1);
    return arena_printf(measures->parse->arena, "%s%s", lower, numbered->child->text);
}

/* The native function for a complex operator, or NULL. */
static const char *complex_operator(const Syntax *term)
{
    static const char *const operators[][2] = {
        {"cadd", "+"}, {"csub", "-"}, {"cmul", "*"}, {"cdiv", "/"}, {"cmod", "abs"}};
    for (size_t i = 0; term->kind == SYNTAX_CALL && i < G_N_ELEMENTS(operators); i++)
        if (name_equal(term->text, operators[i][0]))
            return operators[i][1];
    return NULL;
}

static bool is_complex(const Syntax *term)
{
    return term->kind == SYNTAX_CALL &&
           (name_equal(term->text, "v") ||
            (complex_operator(term) && !name_equal(term->text, "cmod")));
}

static Syntax *translate_term(const Measures *measures, const Syntax *term);

static Syntax *translate_call(const Measures *measures, const char *name, const Syntax *term);

/* Prolog writes a pair as A-B, so inside a complex operator vr(x)-vi(x) is one complex number. A
 * measure that is such a pair is taken the same way. */
static Syntax *translate_operand(const Measures *measures, const Syntax *term)
{
    const Syntax *defined =
        is_numbered(term)
            ? g_hash_table_lookup(measures->definitions, native_name(measures, term->text, term))
            : NULL;
    if (defined && is_call(defined, "-", 2) && is_call(defined->child, "vr", 1) &&
        is_call(defined->child->next, "vi", 1) && defined->depth == 2)
        term = defined;
    return is_call(term, "-", 2) && !is_complex(term->child) && !is_complex(term->child->next)
               ? translate_call(measures, "complex", term)
               : translate_term(measures, term);
}

static Syntax *translate_call(const Measures *measures, const char *name, const Syntax *term)
{
    Draft arguments = {.arena = measures->parse->arena};
    for (const Syntax *item = term->child; item; item = item->next)
        draft_add(&arguments,
                  (complex_operator(term) ? translate_operand : translate_term)(measures, item));
    return syntax_new(arguments.arena, term->kind, name, arguments.items.first, term->where);
}

static Syntax *translate_term(const Measures *measures, const Syntax *term)
{
    if (is_numbered(term))
        return syntax_word(measures->parse->arena, native_name(measures, term->text, term),
                           term->where);
    if (term->kind == SYNTAX_CALL && strchr(",;=:", term->text[0]))
        refuse_term(term, "expected arithmetic on voltages here", measures->parse->diagnostics);
    return translate_call(measures, complex_operator(term) ? complex_operator(term) : term->text,
                          term);
}

typedef struct {
    double from, stop;
} Window;

static bool narrow(const Parse *parse, const Syntax *condition, const char *variable,
                   Window *window)
{
    if (condition->kind == SYNTAX_CALL && name_equal(condition->text, ",")) {
        for (const Syntax *part = condition->child; part; part = part->next)
            if (!narrow(parse, part, variable, window))
                return false;
        return true;
    }
    const bool compares = condition->kind == SYNTAX_CALL && strchr("<>", condition->text[0]);
    const bool is_on_left = compares && syntax_is_word(condition->child, variable);
    const bool is_on_right = compares && syntax_is_word(condition->child->next, variable);
    const Syntax *bound = is_on_left ? condition->child->next : condition->child;
    const Number number =
        is_on_left != is_on_right ? number_read(bound->text) : (Number){.status = NUMBER_ABSENT};
    if (number.status != NUMBER_GOOD && condition->separator == SEPARATOR_COMMA_IN_DIGITS)
        return refuse_decimal_comma(condition->where, parse->diagnostics);
    if (number.status != NUMBER_GOOD)
        return diagnose_error(
            parse->diagnostics, condition->where,
            "this condition is not supported: compare %s with numbers, joined by commas", variable);
    const bool is_inclusive = condition->text[1] == '=';
    if ((condition->text[0] == '>') == is_on_left)
        window->from = fmax(window->from, !is_inclusive      ? number.value
                                          : number.value > 0 ? number.value * (1 - NUDGE)
                                                             : -1);
    else
        window->stop = fmin(window->stop, is_inclusive ? number.value : number.value * (1 - NUDGE));
    return true;
}

static void add_use(const Parse *parse, const TestClauses *clauses, bool is_transient)
{
    const Location where = clauses->analysis->where;
    Draft use = draft_statement(parse->statements, parse->arena, ".use", where);
    draft_word(&use, is_transient ? "tran" : "ac", where);
    const Syntax *head = clauses->time ? clauses->time->child : NULL;
    Window window = {-1, INFINITY};
    if (head && !is_transient)
        diagnose_warning(parse->diagnostics, head->where,
                         "time(T) has no effect on a frequency analysis");
    if (!head || !is_transient || !narrow(parse, head->next, head->child->text, &window))
        return;
    if (window.from >= 0)
        draft_number_key(&use, "from", window.from, head->next->where);
    if (isfinite(window.stop))
        draft_number_key(&use, "stop", window.stop, head->next->where);
}

static void add_lets(const Measures *measures, const GPtrArray *definitions)
{
    const Parse *parse = measures->parse;
    for (guint i = 0; i < definitions->len; i++) {
        const Syntax *left = definitions->pdata[i];
        name_table_put(measures->definitions, native_name(measures, left->text, left), left->next);
    }
    for (guint i = 0; i < definitions->len && !diagnostics_full(parse->diagnostics); i++) {
        const Syntax *left = definitions->pdata[i];
        Draft let = draft_statement(parse->statements, parse->arena, ".let", left->where);
        draft_add(&let,
                  syntax_assignment(parse->arena, native_name(measures, left->text, left),
                                    as_value(parse->arena, translate_term(measures, left->next))));
    }
}

static void add_checks(const Measures *measures, const TestClauses *clauses)
{
    const Parse *parse = measures->parse;
    g_autoptr(GHashTable) checked = name_table_new();
    for (guint i = 0; i < clauses->thresholds->len; i++) {
        const Syntax *left = clauses->thresholds->pdata[i];
        const char *name = native_name(measures, "tv", left);
        if (!g_hash_table_contains(measures->definitions, name)) {
            diagnose_error(parse->diagnostics, left->where, "there is no tv(%s) for this threshold",
                           left->child->text);
            name = "0";
        }
        name_table_put(checked, name, left);
        Draft check = draft_statement(parse->statements, parse->arena, ".check", left->where);
        draft_add(&check, syntax_assignment(parse->arena, name,
                                            syntax_word(parse->arena, name, left->where)));
        draft_add(&check,
                  syntax_assignment(parse->arena, "max", as_value(parse->arena, left->next)));
    }
    for (guint i = 0; i < clauses->definitions->len; i++) {
        const Syntax *left = clauses->definitions->pdata[i];
        if (name_equal(left->text, "tv") &&
            !g_hash_table_contains(checked, native_name(measures, "tv", left)))
            diagnose_warning(parse->diagnostics, left->where,
                             "with no th(%s), this variable detects nothing", left->child->text);
    }
}

void translate_test(const Parse *parse, const TestClauses *clauses)
{
    static const char *const analyses[] = {"tran", "sss", NULL};
    const Location start = {parse->file, 0, 0};
    if (!clauses->analysis && !clauses->time &&
        clauses->definitions->len + clauses->thresholds->len == 0)
        return;
    if (!clauses->analysis || clauses->thresholds->len == 0) {
        diagnose_error(parse->diagnostics, start,
                       "a test needs analysis=tran or analysis=sss, a variable tv(1), and its "
                       "threshold th(1)");
        return;
    }
    const int kind = expect_choice(clauses->analysis, "analysis", analyses, parse->diagnostics);
    if (kind < 0)
        return;
    const Measures measures = {parse, arena_names(parse->arena)};
    Draft test =
        draft_statement(parse->statements, parse->arena, ".test", clauses->analysis->where);
    draft_word(&test, analyses[kind], clauses->analysis->where);
    add_use(parse, clauses, kind == 0);
    add_lets(&measures, clauses->definitions);
    add_checks(&measures, clauses);
    draft_statement(parse->statements, parse->arena, ".endtest", start);
}
