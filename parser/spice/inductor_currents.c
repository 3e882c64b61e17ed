/* LTspice's .ic i(L1)=AMPERES becomes that inductor's own ic, which counts under uic. */
#include "parser/spice/lowering.h"

/* LTspice holds the current while it seeks the operating point, which is not done here. */
static bool needs_operating_point(const Lowering *lowering)
{
    for (guint i = 0; i < lowering->analyses->len; i++) {
        const Syntax *statement = ((PendingAnalysis *)lowering->analyses->pdata[i])->statement;
        for (const Syntax *item = statement; syntax_is_word(statement, ".tran") && item;
             item = item->next)
            if (key_is_among(item, "start") && syntax_is_word(item->child, "op"))
                return true;
    }
    return false;
}

static void set_current(const Lowering *lowering, Syntax *inductor, const Syntax *value)
{
    Syntax *last = inductor;
    while (last->next)
        if (key_is_among(last->next, "ic"))
            last->next = last->next->next;
        else
            last = last->next;
    last->next = syntax_assignment(lowering->arena, "ic", syntax_alone(lowering->arena, value));
}

void give_initial_currents(Lowering *lowering)
{
    const CardBlock *block = lowering->block;
    if (!block->currents)
        return;
    g_autoptr(GHashTable) inductors = name_table_new();
    int depth = 0;
    for (guint i = 0; i < block->statements->len; i++) {
        Syntax *statement = block->statements->pdata[i];
        depth += syntax_is_word(statement, ".if") - syntax_is_word(statement, ".endif");
        if (depth == 0 && g_ascii_toupper(statement->text[0]) == 'L')
            name_table_put(inductors, statement->text, statement);
    }
    const bool is_held = needs_operating_point(lowering);
    for (guint i = 0; i < block->currents->len; i++) {
        const Syntax *current = block->currents->pdata[i];
        Syntax *inductor = g_hash_table_lookup(inductors, current->text);
        if (!inductor)
            diagnose_error(
                lowering->diagnostics, current->where,
                "'%s' is no inductor beside this .ic; give it its current by ic=", current->text);
        else if (is_held)
            diagnose_error(lowering->diagnostics, current->where,
                           "an inductor's current cannot be held at the operating point; add uic "
                           "to the .tran");
        else
            set_current(lowering, inductor, current->child);
    }
}
