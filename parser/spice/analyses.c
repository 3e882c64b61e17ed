/* Analyses, from a card or from a line of a .control block. */
#include "parser/spice/lowering.h"

enum {
    MOST_TIMES = 16
};

/* A .control block's commands have no dot. */
static const char *keyword_of(const Syntax *card)
{
    return card->text + (card->text[0] == '.');
}

bool is_analysis_keyword(const char *name)
{
    return is_among(name, "tran ac dc op noise");
}

PendingAnalysis *last_analysis(const Lowering *lowering)
{
    const GPtrArray *analyses = lowering->analyses;
    return analyses->len > 0 ? analyses->pdata[analyses->len - 1] : NULL;
}

/* HSPICE's SWEEP repeats the analysis for each value. */
static void take_outer_sweep(Cursor *cursor)
{
    accept_word(cursor, "sweep");
    const Syntax *item = cursor->item;
    if (item && key_is_among(item, "data monte"))
        refuse_card(cursor, item->where, "a sweep by %s= is not supported", item->text);
    else if (is_positional(cursor->item) && !cursor->lowering->is_in_test)
        lower_step(cursor);
}

/* In HSPICE's .tran STEP1 STOP1 STEP2 STOP2..., the finest step serves for the whole run. */
static int join_intervals(const Lowering *lowering, const Syntax **times, int count)
{
    double first = 0, second = 0;
    if (count < 4 || count % 2 != 0 ||
        (count == 4 && !(lowering->dialect == DIALECT_HSPICE && term_is_number(times[1], &first) &&
                         term_is_number(times[3], &second) && second > first)))
        return count;
    for (int i = 2; i < count; i += 2)
        times[0] = term_item(lowering, term_call(lowering, "min", times[0], times[i], NULL));
    times[1] = times[count - 1];
    diagnose_note(lowering->diagnostics, times[2]->where,
                  "the finest of these print steps is used for the whole transient");
    return 2;
}

static bool is_start_time(const Syntax *item)
{
    return key_is_among(item, "start") && !word_is_among(item->child, "zero steady op");
}

/* Whether it has step= and stop=, and no key that only the native .tran has. */
static bool has_hspice_keys(const Syntax *card)
{
    for (const Syntax *item = card->next; item && !syntax_is_word(item, "sweep"); item = item->next)
        if (!is_positional(item) && !key_is_among(item, "step stop") && !is_start_time(item))
            return false;
    return has_key(card->next, "step") && has_key(card->next, "stop");
}

bool is_spice_transient(const Lowering *lowering, const Syntax *card, bool is_in_test)
{
    if (is_positional(card->next))
        return true;
    bool is_shown = lowering->dialect == DIALECT_HSPICE && !is_in_test;
    for (const Syntax *item = card->next; item; item = item->next)
        is_shown |= syntax_is_word(item, "uic") || is_start_time(item);
    return is_shown && has_hspice_keys(card);
}

typedef struct {
    const Syntax *times[MOST_TIMES];
    int count;
    const Syntax *start;
    bool has_keys, starts_cold, ramps_sources;
} TransientCard;

/* gnucap's trace adds the steps of its own solver to the listing. */
static bool accept_trace(Cursor *cursor)
{
    static const char levels[] =
        "off none n warnings w all alltime a rejected r iterations i verbose v";
    const Syntax *item = cursor->item;
    if (syntax_is_word(item, "trace") && word_is_among(item->next, levels))
        take_item(cursor);
    else if (!key_is_among(item, "trace") || !word_is_among(item->child, levels))
        return false;
    take_item(cursor);
    return true;
}

static void take_transient_items(Cursor *cursor, TransientCard *card)
{
    for (const Syntax *item; (item = cursor->item) && !syntax_is_word(item, "sweep");) {
        if (accept_trace(cursor))
            continue;
        if (accept_word(cursor, "uic skipbp"))
            card->starts_cold = true;
        else if (accept_word(cursor, "startup"))
            card->ramps_sources = true;
        else if (word_is_among(item, "steady step nodiscard"))
            refuse_card(cursor, item->where, "LTspice's %s is not supported", item->text);
        else if (is_start_time(item))
            card->start = take_key(cursor)->child;
        else if (card->has_keys && key_is_among(item, "step stop"))
            card->times[key_is_among(item, "stop")] = take_key(cursor)->child;
        else if (is_positional(item) && card->count < MOST_TIMES)
            card->times[card->count++] = take_value(cursor, "a time");
        else
            return;
    }
}

/* .tran STEP STOP [START [MOST]] [uic], LTspice's .tran STOP, or HSPICE's step= and stop=. The
 * solvers bound their own errors, so the largest step has no use. */
static bool take_transient(Cursor *cursor, Draft *draft)
{
    TransientCard card = {.has_keys = !is_positional(cursor->item)};
    card.count = card.has_keys ? 2 : 0;
    take_transient_items(cursor, &card);
    const int count =
        card.has_keys ? card.count : join_intervals(cursor->lowering, card.times, card.count);
    const Location where = cursor->card->where;
    if (count == 0 || count > 4 || !card.times[0] || !card.times[count > 1]) {
        refuse_card(cursor, where, "the form is .tran STEP STOP [START [LARGEST_STEP]] [uic]");
        return false;
    }
    draft_value_key(draft, "stop", card.times[count > 1]);
    const bool has_step = count > 1 && !term_is_zero(card.times[0]);
    if (has_step)
        draft_value_key(draft, "step", card.times[0]);
    else if (!has_key(cursor->item, "step") && !has_key(cursor->item, "sample"))
        draft_key(draft, "points", "auto", where);
    const Syntax *start = card.start || count < 3 ? card.start : card.times[2];
    if (start && !term_is_zero(start))
        draft_value_key(draft, has_step ? "first" : "from", start);
    if (!has_key(cursor->item, "start"))
        draft_key(draft, "start", card.starts_cold ? "zero" : "op", where);
    return card.ramps_sources;
}

static void take_frequencies(Cursor *cursor, Draft *draft)
{
    const Syntax *spacing = cursor->item;
    if (accept_word(cursor, "list")) {
        Syntax *frequency = take_value(cursor, "a frequency");
        draft_word(draft, "lin", spacing->where);
        draft_word(draft, "1", spacing->where);
        draft_copy(draft, frequency);
        draft_copy(draft, frequency);
        if (is_positional(cursor->item))
            refuse_card(cursor, spacing->where, "a list of frequencies is not supported");
        return;
    }
    draft_add(draft, take_name(cursor, "dec, oct or lin"));
    draft_add(draft, take_value(cursor, "the number of points"));
    draft_add(draft, take_value(cursor, "the first frequency"));
    draft_add(draft, take_value(cursor, "the last frequency"));
}

static const Syntax *first_card(const Lowering *lowering, const char *keyword)
{
    for (guint i = 0; i < lowering->top->cards->len; i++) {
        const Syntax *card = lowering->top->cards->pdata[i];
        if (syntax_is_word(card, keyword) && is_spice_card(card))
            return card;
    }
    return NULL;
}

/* .noise v(OUT) SOURCE dec N F1 F2 [INTERVAL]; HSPICE takes the frequencies from its .ac. The
 * interval is that of a listing. */
static void take_noise(Cursor *cursor, Draft *draft)
{
    if (!cursor->item) {
        take_name(cursor, "an output");
        return;
    }
    take_native_item(cursor, draft);
    const Syntax *source = word_is_among(cursor->item, "lin log dec oct")
                               ? NULL
                               : take_name(cursor, "its input source");
    const Syntax *sweep = first_card(cursor->lowering, ".ac");
    if (sweep && !word_is_among(cursor->item, "lin log dec oct list"))
        take_frequencies(&(Cursor){cursor->lowering, sweep, sweep->next, false}, draft);
    else
        take_frequencies(cursor, draft);
    if (source && is_positional(cursor->item))
        take_value(cursor, "an interval");
    if (source)
        draft_value_key(draft, "source", source);
}

static void take_dc(Cursor *cursor, Draft *draft)
{
    take_dc_sweep(cursor, draft);
    accept_word(cursor, "sweep");
    if (is_positional(cursor->item))
        take_dc_sweep(cursor, draft);
}

void lower_analysis(Cursor *cursor)
{
    Lowering *lowering = cursor->lowering;
    const char *keyword = keyword_of(cursor->card);
    Draft draft = {.arena = lowering->arena};
    draft_word(&draft,
               keyword == cursor->card->text ? arena_printf(draft.arena, ".%s", keyword)
                                             : cursor->card->text,
               cursor->card->where);
    bool ramps_sources = false;
    const bool is_transient = name_equal(keyword, "tran");
    const bool is_spice =
        is_transient && is_spice_transient(lowering, cursor->card, lowering->is_in_test);
    if (is_spice)
        ramps_sources = take_transient(cursor, &draft);
    else if (is_transient && !lowering->dialect && !lowering->is_in_test &&
             has_hspice_keys(cursor->card))
        diagnose_note(lowering->diagnostics, cursor->card->where,
                      "this is read as the native .tran, which starts from zero; HSPICE's starts "
                      "at the operating point, as start=op or --dialect hspice makes it");
    else if (name_equal(keyword, "ac"))
        take_frequencies(cursor, &draft);
    else if (name_equal(keyword, "noise"))
        take_noise(cursor, &draft);
    else if (name_equal(keyword, "dc"))
        take_dc(cursor, &draft);
    else if (name_equal(keyword, "op"))
        accept_word(cursor, "all brief current voltage debug");
    while (cursor->item &&
           (!is_analysis_keyword(keyword) ||
            (!is_positional(cursor->item) && !key_is_among(cursor->item, "data monte"))))
        take_native_item(cursor, &draft);
    if (syntax_is_word(cursor->item, "sweep") || key_is_among(cursor->item, "data monte"))
        take_outer_sweep(cursor);
    if (lowering->is_in_test) {
        g_ptr_array_add(lowering->block->statements, draft.items.first);
        return;
    }
    PendingAnalysis *analysis = ARENA_NEW(lowering->arena, PendingAnalysis, 1);
    *analysis = (PendingAnalysis){.statement = draft.items.first,
                                  .ramps_sources = ramps_sources,
                                  .is_spice_transient = is_spice,
                                  .prints = arena_list(lowering->arena),
                                  .shown = arena_list(lowering->arena),
                                  .saved = arena_list(lowering->arena),
                                  .sources = arena_list(lowering->arena)};
    g_ptr_array_add(lowering->analyses, analysis);
}

void use_transient(Lowering *lowering, const PendingAnalysis *transient)
{
    lowering->step = lowering->stop = NULL;
    lowering->ramps_sources = transient->ramps_sources;
    for (const Syntax *item = transient->statement->next; item; item = item->next) {
        if (key_is_among(item, "step"))
            lowering->step = item->child;
        if (key_is_among(item, "stop"))
            lowering->stop = item->child;
    }
}

/* One statement for each, so that an optional one can be left out by itself. */
static void write_outputs(Lowering *lowering, const char *keyword, const GPtrArray *items,
                          bool is_optional, GHashTable *labels)
{
    for (guint i = 0; i < items->len; i++) {
        const Syntax *item = items->pdata[i];
        if (!g_hash_table_add(labels, (gpointer)item->text))
            continue;
        Draft draft = begin_statement(lowering, keyword, item->where);
        draft_copy(&draft, item);
        if (is_optional)
            g_hash_table_add(lowering->optional, draft.items.first);
    }
}

void write_analyses(Lowering *lowering)
{
    for (guint i = 0; i < lowering->analyses->len; i++) {
        const PendingAnalysis *analysis = lowering->analyses->pdata[i];
        g_autoptr(GHashTable) labels = name_table_new();
        g_ptr_array_add(lowering->block->statements, analysis->statement);
        if (analysis->is_optional)
            g_hash_table_add(lowering->optional, analysis->statement);
        if (analysis->is_spice_transient)
            restate_sources(lowering, analysis);
        g_ptr_array_extend(lowering->block->statements, analysis->sources, NULL, NULL);
        write_outputs(lowering, ".print", analysis->prints, analysis->is_optional, labels);
        if (!analysis->shows_all)
            write_outputs(lowering, ".print", analysis->shown, true, labels);
        if (!analysis->shows_all && !analysis->saves_all && g_hash_table_size(labels) == 0)
            write_outputs(lowering, ".probe", analysis->saved, true, labels);
    }
}
