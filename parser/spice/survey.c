/* What must be known of the top level before its cards are lowered in their order. */
#include "parser/spice/lowering.h"

/* Lowers the card for its times alone. Its messages come when it is lowered in its turn. */
static void try_transient(Lowering *lowering, const Syntax *card)
{
    Diagnostics *diagnostics = lowering->diagnostics;
    const guint written = lowering->block->statements->len;
    g_auto(Diagnostics) own = {0};
    lowering->diagnostics = &own;
    lower_with(lowering, card, lower_analysis);
    lowering->diagnostics = diagnostics;
    if (own.errors == 0)
        use_transient(lowering, last_analysis(lowering));
    g_ptr_array_set_size(lowering->analyses, 0);
    g_ptr_array_set_size(lowering->block->statements, (gint)written);
}

/* A test's transient counts only if the deck has none of its own. */
static void find_transient(Lowering *lowering, const GPtrArray *cards, bool in_tests)
{
    bool is_in_test = false;
    for (guint i = 0; i < cards->len && !lowering->stop; i++) {
        const Syntax *card = cards->pdata[i];
        if (word_is_among(card, ".test .endtest"))
            is_in_test = syntax_is_word(card, ".test");
        if (is_in_test == in_tests && is_spice_card(card) && syntax_is_word(card, ".tran") &&
            is_spice_transient(lowering, card, is_in_test))
            try_transient(lowering, card);
    }
}

static void survey_card(Lowering *lowering, const Syntax *card)
{
    lowering->has_noise_analysis |= word_is_among(card, ".noise noise");
    for (const Syntax *item = card->next; item && syntax_is_word(card, ".step"); item = item->next)
        if (syntax_is_word(item, "param") && item->next)
            g_hash_table_add(lowering->parameter_names, (gpointer)item->next->text);
    if (syntax_is_word(card, ".map") && card->next && card->next->next) {
        name_table_put(lowering->mapped, card->next->text, card->next->next->text);
        g_hash_table_add(lowering->replacements, (gpointer)card->next->next->text);
    }
    if (card->text[0] != '.' || !word_is_among(card, ".let .option .options .opt"))
        return;
    for (const Syntax *item = card->next; item; item = item->next) {
        if (syntax_is_word(card, ".let"))
            g_hash_table_add(lowering->lets, (gpointer)item->text);
        else if (key_is_among(item, "parhier"))
            lowering->callers_override = syntax_is_word(item->child, "global");
    }
}

void survey_deck(Lowering *lowering)
{
    const GPtrArray *cards = lowering->top->cards;
    lowering->callers_override = lowering->dialect == DIALECT_HSPICE;
    const Syntax *first = NULL;
    for (guint i = 0; i < cards->len; i++) {
        survey_card(lowering, cards->pdata[i]);
        first = !first && is_spice_card(cards->pdata[i]) ? cards->pdata[i] : first;
    }
    for (guint i = 0; i < lowering->control->len; i++)
        survey_card(lowering, lowering->control->pdata[i]);
    find_transient(lowering, cards, false);
    if (!lowering->stop)
        use_control_transient(lowering);
    find_transient(lowering, cards, true);
    if (first && lowering->dialect == DIALECT_HSPICE) {
        Draft draft = begin_statement(lowering, ".option", first->where);
        draft_key(&draft, "temp", "25", first->where);
        draft_key(&draft, "tnom", "25", first->where);
    }
}
