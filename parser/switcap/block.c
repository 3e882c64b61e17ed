#include "parser/switcap/block.h"

#include "models/name.h"
#include "parser/arguments.h"

#include <string.h>

typedef struct {
    const Translation *translation;
    AnalyzeBlock *block;
    const Syntax *range;   /* the keyword of INFREQ or TIME */
    const Syntax *outputs; /* of OUTFREQ */
} BlockReader;

static bool read_reals(const Translation *translation, const Syntax *item, int count,
                       double *values)
{
    bool good = true;
    for (int i = 0; i < count; i++, item = item->next)
        good &= read_real(translation, item, &values[i]);
    return good;
}

static void read_set(const BlockReader *reader, const Syntax *keyword)
{
    enum {
        PULSE_VALUES = 7
    };
    const Translation *translation = reader->translation;
    Diagnostics *diagnostics = translation->diagnostics;
    const bool is_tran = reader->block->kind == BLOCK_TRAN;
    const Syntax *name = keyword->next;
    if (!expect_word(name, keyword, "a source", diagnostics) ||
        !expect_word(name->next, keyword, "a waveform", diagnostics))
        return;
    const Syntax *wave = name->next;
    g_autofree char *repeat = g_strconcat(name->text, "#2", NULL);
    double values[PULSE_VALUES];
    const int count = is_tran ? PULSE_VALUES : 2;
    if (name_table_index(translation->source_index, name->text) < 0)
        diagnose_unknown(diagnostics, name->where, "source", name->text,
                         name_nearest(translation->source_index, name->text));
    else if (g_hash_table_contains(translation->source_index, repeat))
        diagnose_error(diagnostics, name->where, "several sources are named %s", name->text);
    else if (g_hash_table_contains(reader->block->settings, name->text))
        diagnose_error(diagnostics, name->where, "%s is set twice", name->text);
    else if (!syntax_is_word(wave, is_tran ? "pulse" : "ac"))
        refuse_unsupported(translation, wave, "waveform",
                           "AC in SSS and SPECTRUM, and PULSE in TRAN");
    else if (has_items(translation, wave, count,
                       is_tran ? "SET source PULSE low high delay rise fall width period;"
                               : "SET source AC magnitude phase;") &&
             read_reals(translation, wave->next, count, values)) {
        Draft numbers = {.arena = translation->arena};
        const Syntax *item = wave->next;
        for (int i = 0; i < count; i++, item = item->next)
            draft_number(&numbers, values[i], item->where);
        name_table_put(reader->block->settings, name->text,
                       syntax_new(translation->arena, SYNTAX_CALL, is_tran ? "pulse" : "ac",
                                  numbers.items.first, wave->where));
    }
}

static void read_sample(const BlockReader *reader, const Syntax *keyword)
{
    const Translation *translation = reader->translation;
    if (!has_items(translation, keyword, 4, "SAMPLE INPUT|OUTPUT HOLD|IMPULSE spacing instant+;"))
        return;
    const Syntax *side = keyword->next;
    const Syntax *shape = side->next;
    const bool is_input = syntax_is_word(side, "input");
    Sampling *sampling = is_input ? &reader->block->input : &reader->block->output;
    Sampling read = {.keyword = keyword, .holds = syntax_is_word(shape, "hold")};
    if (!is_input && (!syntax_is_word(side, "output") || reader->block->kind == BLOCK_TRAN))
        refuse_unsupported(translation, side, "SAMPLE", "INPUT, and OUTPUT outside TRAN");
    else if (!read.holds && (is_input || !syntax_is_word(shape, "impulse")))
        refuse_unsupported(translation, shape, "SAMPLE",
                           "INPUT HOLD, OUTPUT HOLD and OUTPUT IMPULSE");
    else if (sampling->keyword)
        diagnose_error(translation->diagnostics, side->where, "SAMPLE %s is given twice",
                       side->text);
    else if (read_real(translation, shape->next, &read.spacing) &&
             read_instant(translation, shape->next->next, &read.instant) &&
             (read.spacing > 0 || diagnose_error(translation->diagnostics, shape->next->where,
                                                 "the spacing must be more than zero")))
        *sampling = read;
}

static bool is_known_probe(const BlockReader *reader, const Syntax *function)
{
    static const char *const phasors[] = {"vdb", "vp", "vm", "vr", "vi"};
    if (reader->block->kind == BLOCK_TRAN)
        return syntax_is_word(function, "v");
    for (size_t i = 0; i < G_N_ELEMENTS(phasors); i++)
        if (syntax_is_word(function, phasors[i]))
            return true;
    return false;
}

/* VP (7) becomes the probe vp(7), labelled so whatever blanks it was typed with. */
static Syntax *read_probe(const BlockReader *reader, const Syntax *function)
{
    const Translation *translation = reader->translation;
    const Syntax *list = function->next;
    if (!is_known_probe(reader, function)) {
        refuse_unsupported(translation, function, "output",
                           "V in TRAN, and otherwise VDB, VP, VM, VR and VI");
        return NULL;
    }
    const Syntax *first = list && list->kind == SYNTAX_LIST ? list->child : NULL;
    if (!first || syntax_count(first) > 2) {
        diagnose_error(translation->diagnostics, function->where,
                       "%s takes one or two nodes in parentheses", function->text);
        return NULL;
    }
    Draft nodes = {.arena = translation->arena};
    for (const Syntax *node = first; node; node = node->next)
        draft_word(&nodes, native_node(translation, node), node->where);
    g_autofree char *typed =
        g_strdup_printf("%s(%s%s%s)", function->text, first->text, first->next ? "," : "",
                        first->next ? first->next->text : "");
    g_autofree char *label = g_utf8_strdown(typed, -1);
    Syntax *call = syntax_new(translation->arena, SYNTAX_CALL, function->text, nodes.items.first,
                              location_span(function->where, list->where));
    return syntax_assignment(translation->arena, arena_printf(translation->arena, "%s", label),
                             call);
}

static void read_outputs(const BlockReader *reader, const Syntax *keyword, SyntaxList *outputs)
{
    Syntax *probe = NULL;
    for (const Syntax *item = keyword->next; item && (probe = read_probe(reader, item));
         item = item->next->next)
        *outputs = syntax_append(*outputs, probe, SEPARATOR_BLANK);
}

static void keep_once(const BlockReader *reader, const Syntax **place, const Syntax *keyword)
{
    if (*place)
        diagnose_error(reader->translation->diagnostics, keyword->where, "%s is given twice",
                       keyword->text);
    *place = keyword;
}

static void read_statement(BlockReader *reader, const Syntax *keyword)
{
    AnalyzeBlock *block = reader->block;
    if (syntax_is_word(keyword, block->kind == BLOCK_TRAN ? "time" : "infreq"))
        keep_once(reader, &reader->range, keyword);
    else if (block->kind == BLOCK_SPECTRUM && syntax_is_word(keyword, "outfreq"))
        keep_once(reader, &reader->outputs, keyword);
    else if (syntax_is_word(keyword, "set"))
        read_set(reader, keyword);
    else if (syntax_is_word(keyword, "sample"))
        read_sample(reader, keyword);
    else if (syntax_is_word(keyword, "print") || syntax_is_word(keyword, "plot"))
        read_outputs(reader, keyword,
                     syntax_is_word(keyword, "print") ? &block->prints : &block->plots);
    else
        refuse_unsupported(reader->translation, keyword, "statement",
                           "SET, SAMPLE, PRINT and PLOT, with TIME in TRAN, INFREQ otherwise, and "
                           "OUTFREQ in SPECTRUM");
}

/* SWITCAP's TRAN starts from the steady state under the values that the sources have before zero.
 */
static bool starts_from_zero(const AnalyzeBlock *block)
{
    GHashTableIter iterator;
    gpointer wave = NULL;
    g_hash_table_iter_init(&iterator, block->settings);
    while (g_hash_table_iter_next(&iterator, NULL, &wave))
        if (g_ascii_strtod(((const Syntax *)wave)->child->text, NULL) != 0)
            return false;
    return true;
}

static void read_time(const BlockReader *reader)
{
    const Translation *translation = reader->translation;
    const Syntax *item = reader->range->next;
    Draft *draft = &reader->block->analysis;
    Instant start;
    double times[2];
    if (!has_items(translation, reader->range, 3, "TIME start+|- stop step;") ||
        !read_instant(translation, item, &start) || !read_reals(translation, item->next, 2, times))
        return;
    draft_word(draft, ".tran", reader->block->where);
    draft_number_key(draft, "stop", times[0] * translation->period, item->next->where);
    draft_number_key(draft, "step", times[1] * translation->period, item->next->next->where);
    if (start.periods > 0)
        draft_number_key(draft, "first", start.periods * translation->period, item->where);
    if (start.side == READ_AFTER)
        draft_key(draft, "read", "after", item->where);
    if (!starts_from_zero(reader->block))
        draft_key(draft, "start", "steady", item->where);
}

static void read_frequencies(const BlockReader *reader)
{
    const Translation *translation = reader->translation;
    const Syntax *first = reader->range->next;
    Draft *draft = &reader->block->analysis;
    double values[3];
    if (!has_items(translation, reader->range, 4, "INFREQ first last LIN|LOG points;"))
        return;
    const Syntax *spacing = first->next->next;
    if (!syntax_is_word(spacing, "lin") && !syntax_is_word(spacing, "log"))
        refuse_unsupported(translation, spacing, "spacing", "LIN and LOG");
    read_reals(translation, first, 2, values);
    read_real(translation, spacing->next, &values[2]);
    draft_word(draft, ".ac", reader->block->where);
    draft_word(draft, syntax_is_word(spacing, "lin") ? "lin" : "log", spacing->where);
    draft_number(draft, values[2], spacing->next->where);
    draft_number(draft, values[0], first->where);
    draft_number(draft, values[1], first->next->where);
    draft_key(draft, "input", "cosine", reader->block->where);
    const Syntax *band = reader->outputs;
    if (!band || !has_items(translation, band, 3, "OUTFREQ low high SCANNED;") ||
        !read_reals(translation, band->next, 2, values))
        return;
    if (!syntax_is_word(band->next->next->next, "scanned"))
        refuse_unsupported(translation, band->next->next->next, "OUTFREQ mode", "SCANNED");
    draft_pair_key(draft, "outputs", values[0], values[1], band->where);
}

bool read_analyze_block(const Translation *translation, const Syntax *heading, AnalyzeBlock *block)
{
    static const char *const kinds[] = {"sss", "spectrum", "tran"};
    Diagnostics *diagnostics = translation->diagnostics;
    const int errors = diagnostics->errors;
    const Syntax *keyword = heading->child;
    if (!has_items(translation, keyword, 1, "ANALYZE SSS|SPECTRUM|TRAN;"))
        return false;
    *block = (AnalyzeBlock){.where = location_span(keyword->where, keyword->next->where),
                            .analysis.arena = translation->arena,
                            .settings = arena_names(translation->arena)};
    while (!syntax_is_word(keyword->next, kinds[block->kind]))
        if (block->kind++ == BLOCK_TRAN)
            return refuse_unsupported(translation, keyword->next, "analysis",
                                      "SSS, SPECTRUM and TRAN");
    BlockReader reader = {.translation = translation, .block = block};
    for (const Syntax *statement = heading->next; statement && !diagnostics_full(diagnostics);
         statement = statement->next)
        read_statement(&reader, statement->child);
    if (!reader.range)
        return diagnose_error(diagnostics, block->where, "this analysis needs %s",
                              block->kind == BLOCK_TRAN ? "TIME" : "INFREQ");
    if (block->kind == BLOCK_SPECTRUM && !reader.outputs)
        return diagnose_error(diagnostics, block->where, "this analysis needs OUTFREQ");
    (block->kind == BLOCK_TRAN ? read_time : read_frequencies)(&reader);
    return diagnostics->errors == errors;
}
