/* SPICE's .if cards.
 *
 * In a subcircuit an .if depends on the instance, so it becomes a native .if. At the top level it
 * may hold models, subcircuits and analyses too, so it is decided here; a .require then refuses any
 * later change of a parameter that would have decided it otherwise. But one that holds
 * only parameters, and tests one that the deck varies, becomes part of their values. */
#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/spice/gatherer.h"

Branch *open_branch(const Gatherer *gatherer)
{
    GArray *branches = gatherer->branches;
    Branch *last = branches->len > 0 ? &g_array_index(branches, Branch, branches->len - 1) : NULL;
    return last && last->block == gatherer->block ? last : NULL;
}

static const Syntax *both(const Lowering *lowering, const Syntax *first, const Syntax *second)
{
    if (!first || !second)
        return first ? first : second;
    return term_call(lowering, "if", first, second, term_number(lowering, 0, second->where));
}

static const Syntax *negation(const Lowering *lowering, const Syntax *condition)
{
    return term_call(lowering, "==", condition, term_number(lowering, 0, condition->where), NULL);
}

/* The conditions of a subcircuit stay unparsed until it is used, as STRINGs that mark their text.
 */
static const Syntax *condition_of(const Gatherer *gatherer, const Syntax *card, bool is_deferred)
{
    Lowering *lowering = gatherer->lowering;
    if (!card->next) {
        expect_word(NULL, card, "a condition", lowering->diagnostics);
        return term_number(lowering, 0, card->where);
    }
    const Location span = location_span(card->next->where, statement_end(card));
    lowering->block = gatherer->block;
    lowering->card = card;
    return is_deferred ? syntax_new(lowering->arena, SYNTAX_STRING, "", NULL, span)
                       : lower_value(lowering, span);
}

static void decide_branch(const Gatherer *gatherer, Branch *branch, const Syntax *card)
{
    Lowering *lowering = gatherer->lowering;
    const bool was_settled = branch->is_settled;
    branch->is_live = !was_settled;
    branch->is_settled = true;
    if (was_settled || branch->has_else)
        return;
    const Syntax *condition = condition_of(gatherer, card, false);
    branch->is_live = branch->is_settled = evaluate_condition(lowering, condition);
    Syntax *guard = syntax_word(lowering->arena, ".require", card->where);
    guard->next = term_item(lowering, branch->is_live ? condition : negation(lowering, condition));
    g_ptr_array_add(gatherer->block->cards, guard);
}

static void enter_branch(const Gatherer *gatherer, Branch *branch, const Syntax *card)
{
    const Lowering *lowering = gatherer->lowering;
    branch->has_else = syntax_is_word(card, ".else");
    if (branch->has_else)
        expect_end(card->next, lowering->diagnostics);
    if (!branch->is_deferred) {
        decide_branch(gatherer, branch, card);
        return;
    }
    const Syntax *condition = branch->has_else ? NULL : condition_of(gatherer, card, true);
    branch->holds = both(lowering, branch->none_held, condition);
    if (condition)
        branch->none_held = both(lowering, branch->none_held, negation(lowering, condition));
    if (branch->holds && branch->holds->depth > LIMIT_EXPRESSION_DEPTH) {
        diagnose_error(lowering->diagnostics, card->where,
                       "these conditions are deeper than the limit of %d", LIMIT_EXPRESSION_DEPTH);
        branch->holds = branch->none_held = NULL;
    }
    if (gatherer->block->parent)
        g_ptr_array_add(gatherer->block->cards, (gpointer)card);
}

static void list_varied(Gatherer *gatherer)
{
    gatherer->varied = arena_names(gatherer->lowering->arena);
    for (guint i = 0; i < gatherer->statements->len; i++) {
        const Syntax *card = gatherer->statements->pdata[i];
        bool varies = word_is_among(card, ".step .corner .set .sweep .dc .vary");
        for (const Syntax *item = card->next; card->text[0] == '.' && item; item = item->next) {
            varies |= syntax_is_word(item, "sweep");
            if (varies && !starts_like_number(item->text))
                g_hash_table_add(gatherer->varied, (gpointer)item->text);
        }
    }
}

static bool names_any(const Syntax *term, GHashTable *names)
{
    for (; term; term = term->next)
        if ((term->kind == SYNTAX_WORD && g_hash_table_contains(names, term->text)) ||
            names_any(term->child, names))
            return true;
    return false;
}

static bool tests_varied(Gatherer *gatherer, const Syntax *card)
{
    Lowering *lowering = gatherer->lowering;
    if (!gatherer->varied)
        list_varied(gatherer);
    Lowering trial = *lowering;
    g_auto(Diagnostics) repeated = {0};
    trial.diagnostics = &repeated;
    const bool tests = names_any(
        condition_of(&(Gatherer){.lowering = &trial, .block = gatherer->block}, card, false),
        gatherer->varied);
    lowering->expanded_terms = trial.expanded_terms;
    return tests;
}

/* Of the top-level .if that opens here. */
static bool chooses_varied_parameters(Gatherer *gatherer)
{
    int depth = 0;
    bool is_varied = false;
    for (guint i = gatherer->position; i < gatherer->statements->len; i++) {
        const Syntax *card = gatherer->statements->pdata[i];
        if (!is_spice_card(card) ||
            !word_is_among(card, ".if .elseif .elif .else .endif .param .params"))
            return false;
        is_varied =
            is_varied || (word_is_among(card, ".if .elseif .elif") && tests_varied(gatherer, card));
        depth += syntax_is_word(card, ".if") - syntax_is_word(card, ".endif");
        if (depth == 0)
            return is_varied;
    }
    return false;
}

void gather_condition(Gatherer *gatherer, const Syntax *card)
{
    Branch *branch = open_branch(gatherer);
    if (syntax_is_word(card, ".if")) {
        const Branch inner = {.card = card,
                              .block = gatherer->block,
                              .none_held = branch ? branch->holds : NULL,
                              .is_live = true,
                              .is_deferred = branch ? branch->is_deferred
                                                    : gatherer->block->parent ||
                                                          chooses_varied_parameters(gatherer),
                              .is_settled = branch && !branch->is_live};
        g_array_append_val(gatherer->branches, inner);
        enter_branch(gatherer, open_branch(gatherer), card);
    } else if (!branch || (branch->has_else && !syntax_is_word(card, ".endif"))) {
        diagnose_error(gatherer->lowering->diagnostics, card->where, "this %s has no .if",
                       card->text);
    } else if (!syntax_is_word(card, ".endif")) {
        enter_branch(gatherer, branch, card);
    } else {
        g_array_set_size(gatherer->branches, gatherer->branches->len - 1);
        if (gatherer->block->parent)
            g_ptr_array_add(gatherer->block->cards, (gpointer)card);
    }
}

void close_branches(const Gatherer *gatherer)
{
    for (const Branch *branch; (branch = open_branch(gatherer));) {
        diagnose_error(gatherer->lowering->diagnostics, branch->card->where,
                       "this .if has no .endif");
        g_array_set_size(gatherer->branches, gatherer->branches->len - 1);
    }
}
