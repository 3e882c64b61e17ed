/* SWITCAP's ANALYZE blocks as native analyses.
 *
 * There each block sets its own sources. Here a source's line takes its ac value from the first
 * frequency analysis and its wave from the first transient, so that tests in another file can use
 * them, and any block that differs gets a .source. SAMPLE becomes a clock of its own. */
#include "parser/switcap/block.h"

#include "models/limits.h"
#include "models/name.h"

#include <math.h>

typedef struct {
    Translation *translation;
    AnalyzeBlock *blocks;
    guint count;
    const AnalyzeBlock *first_sweep, *first_transient;
    const Sampling *common_input; /* or NULL if the blocks do not all have the same */
    GHashTable *clocks;           /* the names of those made so far, by their timing */
} Analyses;

/* A square wave that rises at the samples, or `lag` of its period later: with 0.5 it falls there.
 */
static const char *sampling_clock(const Analyses *all, const Sampling *sampling, double lag)
{
    Translation *translation = all->translation;
    const double turns = sampling->instant.periods / sampling->spacing + lag;
    const double rise = fabs(turns - round(turns)) < 1e-14 ? 0 : turns - floor(turns);
    const char *timing = arena_printf(translation->arena, "%a %a", sampling->spacing, rise);
    const char *name = g_hash_table_lookup(all->clocks, timing);
    if (name)
        return name;
    name = arena_printf(translation->arena, "sample#%u", g_hash_table_size(all->clocks) + 1);
    name_table_put(all->clocks, timing, name);
    const Location where = sampling->keyword->where;
    Draft clock = draft_statement(translation->statements, translation->arena, ".clock", where);
    draft_word(&clock, name, where);
    draft_number_key(&clock, "period", sampling->spacing * translation->period, where);
    draft_pair_key(&clock, "high", rise, rise + 0.5, where);
    return name;
}

static bool same_sampling(const Sampling *a, const Sampling *b)
{
    return a->spacing == b->spacing && a->instant.periods == b->instant.periods &&
           a->instant.side == b->instant.side;
}

static const Syntax *wave_in(const AnalyzeBlock *block, const Syntax *source)
{
    return block ? g_hash_table_lookup(block->settings, source->text) : NULL;
}

static void add_wave(Draft *draft, const Syntax *wave)
{
    if (!wave)
        return;
    if (!name_equal(wave->text, "ac")) {
        draft_add(draft, syntax_alone(draft->arena, wave));
        return;
    }
    draft_word(draft, "ac", wave->where);
    for (const Syntax *number = wave->child; number; number = number->next)
        draft_add(draft, syntax_alone(draft->arena, number));
}

static void add_hold(const Analyses *all, Draft *draft, const Sampling *input)
{
    if (!input || !input->keyword)
        return;
    draft_key(draft, "hold", sampling_clock(all, input, 0), input->keyword->where);
    if (input->instant.side == READ_BEFORE)
        draft_key(draft, "read", "before", input->keyword->where);
}

static void add_sources(const Analyses *all, const AnalyzeBlock *block)
{
    Translation *translation = all->translation;
    const bool is_first = block == all->first_sweep || block == all->first_transient;
    for (guint i = 0; i < translation->sources->len; i++) {
        const Syntax *name = g_array_index(translation->sources, Draft, i).items.first;
        if (!wave_in(block, name))
            diagnose_note(translation->diagnostics, block->where,
                          "%s has no SET in this analysis, so it is 0 V", name->text);
        if (is_first && (all->common_input || !block->input.keyword))
            continue;
        Draft source =
            draft_statement(translation->statements, translation->arena, ".source", block->where);
        draft_word(&source, name->text, name->where);
        add_wave(&source, wave_in(block, name));
        add_hold(all, &source, &block->input);
    }
}

/* There are no character plots, so PLOT gives the columns only where there is no PRINT. */
static void add_prints(const Translation *translation, const AnalyzeBlock *block)
{
    const Syntax *first = block->prints.first ? block->prints.first : block->plots.first;
    if (!first)
        return;
    g_autoptr(GHashTable) labels = name_table_new();
    Draft print =
        draft_statement(translation->statements, translation->arena, ".print", first->where);
    for (const Syntax *item = first; item; item = item->next)
        if (g_hash_table_add(labels, (gpointer)item->text))
            draft_add(&print, syntax_alone(translation->arena, item));
    for (const Syntax *item = block->plots.first; item; item = item->next)
        if (!g_hash_table_contains(labels, item->text))
            diagnose_warning(translation->diagnostics, item->where,
                             "nothing is plotted; PRINT %s to see it", item->text);
}

static void add_analysis(const Analyses *all, AnalyzeBlock *block)
{
    const Sampling *output = &block->output;
    if (output->keyword) {
        const Location where = output->keyword->where;
        draft_key(&block->analysis, output->holds ? "hold" : "sample",
                  sampling_clock(all, output, 0.5), where);
        if (output->instant.side == READ_AFTER)
            draft_key(&block->analysis, "read", "after", where);
    }
    g_ptr_array_add(all->translation->statements, block->analysis.items.first);
    add_sources(all, block);
    add_prints(all->translation, block);
}

static void read_blocks(Analyses *all, const GPtrArray *headings)
{
    for (guint i = 0; i < headings->len && !diagnostics_full(all->translation->diagnostics); i++) {
        AnalyzeBlock *block = &all->blocks[all->count];
        if (!read_analyze_block(all->translation, headings->pdata[i], block))
            continue;
        const AnalyzeBlock **first =
            block->kind == BLOCK_TRAN ? &all->first_transient : &all->first_sweep;
        *first = *first ? *first : block;
        if (all->count++ == 0)
            all->common_input = &block->input;
        else if (!same_sampling(&block->input, &all->blocks[0].input))
            all->common_input = NULL;
    }
}

void translate_analyses(Translation *translation, const GPtrArray *headings)
{
    Arena *arena = translation->arena;
    if (headings->len > LIMIT_TESTS ||
        (double)headings->len * translation->sources->len > LIMIT_STATEMENTS) {
        diagnose_error(
            translation->diagnostics, ((const Syntax *)headings->pdata[0])->child->where,
            "the deck is past the limit of %d analyses, or of %d for analyses times sources",
            LIMIT_TESTS, LIMIT_STATEMENTS);
        return;
    }
    Analyses all = {.translation = translation,
                    .blocks = ARENA_NEW(arena, AnalyzeBlock, headings->len),
                    .clocks = arena_names(arena)};
    read_blocks(&all, headings);
    for (guint i = 0; i < translation->sources->len; i++) {
        Draft *source = &g_array_index(translation->sources, Draft, i);
        add_wave(source, wave_in(all.first_sweep, source->items.first));
        add_wave(source, wave_in(all.first_transient, source->items.first));
        add_hold(&all, source, all.common_input);
    }
    for (guint i = 0; i < all.count; i++)
        add_analysis(&all, &all.blocks[i]);
}
