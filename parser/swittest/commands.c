#include "parser/swittest/commands.h"

#include "models/name.h"
#include "parser/arguments.h"

#include <string.h>

typedef enum {
    ANALYSIS,
    FAULTS,
    RON,
    ROFF,
    RSHORT,
    ROPEN,
    CAP,
    MINCAP,
    FI,
    TF,
    TR,
    COMMANDS
} CommandName;

static const char *const NAMES[] = {"analysis", "faults", "ron", "roff", "rshort", "ropen",
                                    "cap",      "mincap", "fi",  "tf",   "tr",     NULL};

bool is_call(const Syntax *term, const char *name, int arity)
{
    return term->kind == SYNTAX_CALL && name_equal(term->text, name) &&
           syntax_count(term->child) == arity;
}

bool refuse_term(const Syntax *term, const char *message, Diagnostics *diagnostics)
{
    const Syntax *last = term->child;
    while (last && last->next)
        last = last->next;
    if (last && last->separator == SEPARATOR_COMMA_IN_DIGITS)
        return refuse_decimal_comma(last->where, diagnostics);
    return diagnose_error(diagnostics, term->where, "%s", message);
}

Syntax *as_value(Arena *arena, const Syntax *term)
{
    Syntax *alone = syntax_alone(arena, term);
    return term->kind == SYNTAX_WORD ? alone
                                     : syntax_new(arena, SYNTAX_BRACES, "", alone, term->where);
}

static void add_option(const Parse *parse, const char *key, const Syntax *value)
{
    Draft option = draft_statement(parse->statements, parse->arena, ".option", value->where);
    draft_add(&option, syntax_assignment(parse->arena, key, as_value(parse->arena, value)));
}

/* An entry of a list: (switch, ...) or (s12, ...). Returns its first part, or NULL. */
static const Syntax *read_target(const Parse *parse, const Syntax *entry)
{
    if (is_call(entry, ",", 2) && entry->child->kind == SYNTAX_WORD)
        return entry->child;
    refuse_term(entry, "expected a pair: a class or a component, then its fault or its value",
                parse->diagnostics);
    return NULL;
}

static void add_fault(const Parse *parse, const Syntax *target)
{
    static const char *const names[] = {"s_on",   "s_open", "s_short", "c_short",
                                        "c_open", "c_dev",  NULL};
    static const char *const kinds[] = {"stuck_on", "stuck_open", "short",
                                        "short",    "open",       "scale"};
    const Syntax *fault = target->next;
    const int index = expect_choice(syntax_word(parse->arena, fault->text, fault->where), "fault",
                                    names, parse->diagnostics);
    if (index < 0)
        return;
    const bool is_deviation = !names[index + 1];
    if (syntax_count(fault->child) != (is_deviation ? 1 : 0)) {
        refuse_term(fault, "only c_dev takes a value, and it takes one, as in c_dev(2)",
                    parse->diagnostics);
        return;
    }
    const char *part = strrchr(target->text, '.') ? strrchr(target->text, '.') + 1 : target->text;
    if (strchr("sc", g_ascii_tolower(part[0])) && g_ascii_tolower(part[0]) != names[index][0])
        diagnose_error(parse->diagnostics, fault->where, "%s is a fault of %s", names[index],
                       names[index][0] == 's' ? "switches" : "capacitors");
    Draft rule = draft_statement(parse->statements, parse->arena, ".fault", target->where);
    draft_word(&rule, target->text, target->where);
    if (is_deviation)
        draft_add(&rule, syntax_assignment(parse->arena, kinds[index],
                                           as_value(parse->arena, fault->child)));
    else
        draft_word(&rule, kinds[index], fault->where);
}

static void add_resistance(const Parse *parse, const char *key, const Syntax *target)
{
    if (syntax_is_word(target, "switch")) {
        add_option(parse, key, target->next);
        return;
    }
    Draft setting = draft_statement(parse->statements, parse->arena, ".switch", target->where);
    draft_word(&setting, target->text, target->where);
    draft_add(&setting, syntax_assignment(parse->arena, key, as_value(parse->arena, target->next)));
}

static void add_list(const Parse *parse, CommandName name, const Syntax *list)
{
    if (list->kind != SYNTAX_LIST || (name == FAULTS && !list->child)) {
        refuse_term(list, "expected a list of pairs in square brackets", parse->diagnostics);
        return;
    }
    for (const Syntax *entry = list->child; entry && !diagnostics_full(parse->diagnostics);
         entry = entry->next) {
        const Syntax *target = read_target(parse, entry);
        if (target && name == FAULTS)
            add_fault(parse, target);
        else if (target)
            add_resistance(parse, NAMES[name], target);
    }
}

/* mincap is in the design's own unit of capacitance, which is cap. */
static void add_mincap(const Parse *parse, const Syntax *mincap, const Syntax *cap)
{
    if (!cap) {
        diagnose_error(parse->diagnostics, mincap->where,
                       "mincap counts in units of cap, so give cap too");
        return;
    }
    Syntax *factors = syntax_alone(parse->arena, mincap);
    factors->next = syntax_alone(parse->arena, cap);
    add_option(parse, "mincap", syntax_new(parse->arena, SYNTAX_CALL, "*", factors, mincap->where));
}

static void add_commands(const Parse *parse, const Syntax *const *values)
{
    for (CommandName name = FAULTS; name < COMMANDS; name++) {
        if (!values[name])
            continue;
        if (name <= ROFF)
            add_list(parse, name, values[name]);
        else if (name == MINCAP)
            add_mincap(parse, values[name], values[CAP]);
        else if (name < TF)
            add_option(parse, NAMES[name], values[name]);
        else
            diagnose_note(parse->diagnostics, NOWHERE,
                          "tr and tf are not used: the clocks here switch at once");
    }
}

static void sort_clause(const Parse *parse, const Syntax *clause, const Syntax **values,
                        TestClauses *test)
{
    Diagnostics *diagnostics = parse->diagnostics;
    const Syntax *left = clause->child;
    if (is_call(clause, ":-", 2) && is_call(left, "time", 1)) {
        if (test->time)
            diagnose_error(diagnostics, left->where,
                           "a second time(T) clause is not supported: give one window");
        test->time = clause;
    } else if (!is_call(clause, "=", 2)) {
        refuse_term(clause, "expected NAME=VALUE or time(T) :- CONDITION", diagnostics);
    } else if (is_call(left, "tm", 1) || is_call(left, "tv", 1)) {
        g_ptr_array_add(test->definitions, (gpointer)left);
    } else if (is_call(left, "th", 1)) {
        g_ptr_array_add(test->thresholds, (gpointer)left);
    } else if (left->kind != SYNTAX_WORD) {
        diagnose_error(diagnostics, left->where,
                       "unknown command '%s'; tm(i), tv(i) and th(i) are numbered", left->text);
    } else {
        const int name = expect_choice(left, "command", NAMES, diagnostics);
        if (name >= 0 && values[name])
            diagnose_error(diagnostics, left->where, "%s is given twice", left->text);
        if (name >= 0)
            values[name] = left->next;
    }
}

void translate_swittest(Parse *parse, const GPtrArray *clauses)
{
    const Syntax *values[COMMANDS] = {0};
    TestClauses test = {.definitions = arena_list(parse->arena),
                        .thresholds = arena_list(parse->arena)};
    const int errors = parse->diagnostics->errors;
    for (guint i = 0; i < clauses->len && !diagnostics_full(parse->diagnostics); i++)
        sort_clause(parse, clauses->pdata[i], values, &test);
    const bool is_whole = parse->diagnostics->errors == errors;
    add_commands(parse, values);
    test.analysis = values[ANALYSIS];
    if (is_whole)
        translate_test(parse, &test);
}
