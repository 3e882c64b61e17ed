/* LTspice's rand(x), random(x) and white(x) draw one value for each whole x. Where x is a linear
 * function of time, the draws are those of trrandom sources. */
#include "parser/spice/behavior/forms.h"
#include "parser/spice/behavior/macro.h"

#include <string.h>

/* Its derivative by time, or NULL unless it is a + b time. */
static const Syntax *rate_of(const Lowering *lowering, const Syntax *term)
{
    if (!term_has_probe(term) || term->kind == SYNTAX_WORD)
        return term_number(lowering, term_has_probe(term), term->where);
    const Syntax *a = term->child;
    const Syntax *b = a ? a->next : NULL;
    if (!a || !is_among(term->text, "+ - * /"))
        return NULL;
    const bool is_sum = is_among(term->text, "+ -");
    const bool first_varies = is_sum || term_has_probe(a);
    const bool second_varies = b && (is_sum || term_has_probe(b));
    if (!is_sum && second_varies && (first_varies || term->text[0] == '/'))
        return NULL;
    const Syntax *first = first_varies ? rate_of(lowering, a) : a;
    const Syntax *second = second_varies ? rate_of(lowering, b) : b;
    return first && (second || !b) ? term_call(lowering, term->text, first, second, NULL) : NULL;
}

static const Syntax *value_at_zero(const Lowering *lowering, const Syntax *term)
{
    if (!term_has_probe(term))
        return term;
    if (term->kind == SYNTAX_WORD)
        return term_number(lowering, 0, term->where);
    const Syntax *second = term->child->next;
    return term_call(lowering, term->text, value_at_zero(lowering, term->child),
                     second ? value_at_zero(lowering, second) : NULL, NULL);
}

/* A source that starts at the mean, and draws anew where x + shift is a multiple of the span. In a
 * subcircuit it goes first, outside any .if, as other elements may share it. */
static void write_draws(const Macro *macro, const char *node, int span, int shift)
{
    GPtrArray *statements = macro->lowering->block->statements;
    macro_let(macro, "span=%d place={start + %d}", span, shift);
    macro_write(macro,
                "V#%s #%s 0 trrandom(1 {span/rate} {(span*ceil(place/span) - place)/rate} 0.5 0.5)",
                node, node);
    if (macro->lowering->block->parent)
        g_ptr_array_insert(statements, 1, g_ptr_array_steal_index(statements, statements->len - 1));
}

/* For the smooth ones, two sources hold the draws of the even and of the odd x. Each changes at the
 * instant when its weight is 0. */
static const Syntax *draw(Cursor *cursor, const Syntax *call, const Syntax *rate)
{
    Lowering *lowering = cursor->lowering;
    const bool is_held = name_equal(call->text, "rand");
    g_autofree char *argument = term_key(call->child);
    const char *key = arena_printf(lowering->arena, "%d %s", is_held, argument);
    CardBlock *block = lowering->block;
    block->random_draws = block->random_draws ? block->random_draws : arena_names(lowering->arena);
    Macro macro = macro_new(cursor);
    macro.name = g_hash_table_lookup(block->random_draws, key);
    macro_bind(&macro, "x", call->child);
    macro_bind(&macro, "rate", rate);
    macro_bind(&macro, "start", value_at_zero(lowering, call->child));
    if (!macro.name) {
        macro.name =
            arena_printf(lowering->arena, "rand##%u", g_hash_table_size(block->random_draws) + 1);
        name_table_put(block->random_draws, key, macro.name);
        write_draws(&macro, is_held ? "held" : "odd", is_held ? 1 : 2, 0);
        if (!is_held)
            write_draws(&macro, "even", 2, 1);
    }
    macro_note(&macro, "rand(), random() and white() draw other values than LTspice's, which "
                       ".option seed chooses");
    if (is_held)
        return macro_term(&macro, "v(#held)");
    macro_let(&macro, "blend={(v(#even) + v(#odd) + (v(#even) - v(#odd))*cos(pi*x))/2}");
    return macro_term(&macro, name_equal(call->text, "white") ? "blend - 0.5" : "blend");
}

static void replace_calls(Cursor *cursor, Syntax *item)
{
    for (; item; item = item->next) {
        replace_calls(cursor, item->child);
        if (item->kind != SYNTAX_CALL || !is_among(item->text, "rand random white") ||
            syntax_count(item->child) != 1)
            continue;
        const Syntax *rate =
            term_has_probe(item->child) ? rate_of(cursor->lowering, item->child) : NULL;
        if (!rate) {
            refuse_card(cursor, item->where, "the form is %s(RATE*time + START), with constants",
                        item->text);
            return;
        }
        const Syntax *value = draw(cursor, item, rate);
        item->text = value->text;
        item->child = value->child;
    }
}

void replace_random_functions(Cursor *cursor, guint first)
{
    const GPtrArray *statements = cursor->lowering->block->statements;
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    for (guint i = first; i < statements->len; i++)
        g_ptr_array_add(own, statements->pdata[i]);
    for (guint i = 0; i < own->len && !cursor->has_failed; i++)
        replace_calls(cursor, own->pdata[i]);
}
