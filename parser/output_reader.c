#include "parser/output_reader.h"

#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/control/measure_reader.h"
#include "parser/probe_reader.h"

#include <math.h>
#include <string.h>

/* An item with no label is named as typed, in lower case, on one line and without its braces. */
static const char *label_of(const Syntax *item, Arena *arena)
{
    if (item->kind == SYNTAX_ASSIGNMENT)
        return item->text;
    g_autofree char *label = g_utf8_strdown(syntax_as_typed(item, arena), -1);
    g_strdelimit(label, "\t\n", ' ');
    if (item->kind == SYNTAX_BRACES)
        g_strstrip(g_strdelimit(label, "{}", ' '));
    return arena_printf(arena, "%s", label);
}

static bool add_output(const FormulaReader *reader, const Syntax *item, GHashTable *labels,
                       Arena *arena)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    Analysis *analysis = reader->analysis;
    const int term = read_formula(reader, item->kind == SYNTAX_ASSIGNMENT ? item->child : item);
    if (term < 0)
        return false;
    const int real = formula_real(&analysis->formula, term);
    const Output output = {label_of(item, arena), item->where, real, real != term};
    if (!g_hash_table_add(labels, (gpointer)output.label) ||
        name_equal(output.label, analysis_abscissa_name(analysis)))
        return diagnose_error(diagnostics, item->where,
                              "the analysis has an output named '%s' already", output.label);
    if (output.is_magnitude)
        diagnose_note(diagnostics, item->where, "%s is complex: using its magnitude", output.label);
    g_array_append_val(analysis->outputs, output);
    return true;
}

static void print_top_nodes(const FormulaReader *reader, GHashTable *labels, Arena *arena)
{
    Analysis *analysis = reader->analysis;
    Formula *formula = &analysis->formula;
    const Circuit *circuit = reader->circuit;
    for (int node = GROUND + 1, count = 0; node < circuit->named_nodes; node++) {
        if (strchr(circuit->node_names[node], '.') || name_is_internal(circuit->node_names[node]))
            continue;
        if (count++ == LIMIT_DEFAULT_PRINTS) {
            diagnose_warning(scope_diagnostics(reader->scope), analysis->where,
                             "only the first %d nodes are printed; name those you want in a .print",
                             LIMIT_DEFAULT_PRINTS);
            return;
        }
        g_autofree char *name = g_utf8_strdown(circuit->node_names[node], -1);
        char *label = arena_printf(arena, "%s(%s)", formula->probes_are_complex ? "vm" : "v", name);
        if (!g_hash_table_add(labels, label))
            continue;
        const Probe probe = {.kind = PROBE_VOLTAGE, .p = node};
        const int term =
            analysis->kind == ANALYSIS_OP
                ? formula_tone(formula, probe, (Figure){.kind = FIGURE_LEVEL, .ohms = 1})
                : formula_probe(formula, probe);
        const Output output = {label, analysis->where, formula_real(formula, term), false};
        g_array_append_val(analysis->outputs, output);
    }
}

static void print_sensitivities(const FormulaReader *reader, Arena *arena)
{
    Analysis *analysis = reader->analysis;
    for (int i = 0; i < 2 * reader->circuit->element_count; i++) {
        const Element *element = &reader->circuit->elements[i / 2];
        if (element->kind != &CAPACITOR)
            continue;
        if (analysis->formula.terms->len >= LIMIT_TERMS) {
            diagnose_error(scope_diagnostics(reader->scope), analysis->where,
                           "this analysis needs a .print, as there are more than %d capacitors",
                           LIMIT_TERMS / 2);
            return;
        }
        g_autofree char *name = g_utf8_strdown(element->name, -1);
        const Probe probe = {.kind = i % 2 == 0 ? PROBE_GAIN_SENSITIVITY : PROBE_PHASE_SENSITIVITY,
                             .element = i / 2};
        const Output output = {
            arena_printf(arena, "sens_%s(%s)", i % 2 == 0 ? "gain" : "phase", name),
            analysis->where, formula_probe(&analysis->formula, probe), false};
        g_array_append_val(analysis->outputs, output);
    }
}

static bool has_input(const FormulaReader *reader)
{
    const Circuit *circuit = reader->circuit;
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].source && circuit->elements[i].source->ac_magnitude != 0)
            return true;
    return reader->analysis->noise_input != NULL;
}

/* What an analysis prints whether or not it is asked to. */
static void add_standing_outputs(const FormulaReader *reader, GHashTable *labels, Arena *arena)
{
    static const char *const noise[] = {"density", "rms", "input_density", "input_rms"};
    static const char *const roots[] = {"f0", "q"};
    Analysis *analysis = reader->analysis;
    const int count = analysis->kind == ANALYSIS_PZ      ? 2
                      : analysis->kind == ANALYSIS_NOISE ? 2 + 2 * has_input(reader)
                                                         : 0;
    for (int i = 0; i < count; i++) {
        const char *name = analysis->kind == ANALYSIS_PZ ? roots[i % 2] : noise[i];
        const Output output = {name, analysis->where,
                               read_probe(reader, syntax_word(arena, name, analysis->where)),
                               false};
        g_array_append_val(analysis->outputs, output);
        g_hash_table_add(labels, (gpointer)name);
    }
    if (analysis->sweep.scans) {
        const Output output = {"fout", analysis->where,
                               formula_axis(&analysis->formula, TERM_OUTPUT_FREQUENCY), false};
        g_array_append_val(analysis->outputs, output);
        g_hash_table_add(labels, (gpointer)output.label);
    }
}

static void add_measures(const FormulaReader *reader, GHashTable *labels)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    Analysis *analysis = reader->analysis;
    for (guint i = 0; i < reader->measures->all->len && !diagnostics_full(diagnostics); i++) {
        NamedMeasure *measure = reader->measures->all->pdata[i];
        const Location where = measure->name->where;
        const Output output = {measure->label, where, read_measure(reader, measure, where), false};
        if (!g_hash_table_add(labels, (gpointer)output.label) ||
            g_hash_table_contains(reader->lets, output.label) ||
            name_equal(output.label, analysis_abscissa_name(analysis)))
            diagnose_error(diagnostics, where, "the name '%s' is in use already", output.label);
        else if (output.term >= 0)
            g_array_append_val(analysis->outputs, output);
        if (output.label != measure->name->text)
            diagnose_note(diagnostics, where, "an earlier measure has this name: calling it %s",
                          output.label);
    }
}

void read_measures(const FormulaReader *reader)
{
    g_autoptr(GHashTable) labels = name_table_new();
    reader->analysis->formula.is_judged = true;
    add_measures(reader, labels);
}

static bool has_node_voltages(const Analysis *analysis)
{
    return analysis->kind <= ANALYSIS_AC || analysis->kind == ANALYSIS_DC ||
           analysis->kind == ANALYSIS_OP;
}

static bool means_all_nodes(const FormulaReader *reader, const Syntax *item)
{
    return syntax_is_word(item, "all") && !g_hash_table_contains(reader->lets, item->text) &&
           !scope_defines(reader->scope, item->text);
}

/* Returns whether it asks for all nodes. A .probe may name an output again. */
static bool read_print(const FormulaReader *reader, const Syntax *statement, GHashTable *labels,
                       Arena *arena)
{
    const bool is_probe_statement = syntax_is_word(statement, ".probe");
    const Syntax *item = statement->next;
    bool wants_all = !item;
    /* SPICE's habit: .print tran v(out) */
    if (item && syntax_is_word(item, analysis_name(reader->analysis)) && item->next)
        item = item->next;
    if (!item && !is_probe_statement)
        diagnose_error(scope_diagnostics(reader->scope), statement_end(statement),
                       ".print needs something to print");
    for (; item; item = item->next) {
        const bool is_word = item->kind == SYNTAX_WORD;
        if (means_all_nodes(reader, item))
            wants_all = true;
        else if (!(is_word && measure_named(reader, item->text)) &&
                 !((is_word || is_probe_statement) &&
                   g_hash_table_contains(labels, label_of(item, arena))))
            add_output(reader, item, labels, arena);
    }
    return wants_all;
}

void read_prints(const FormulaReader *reader, const GPtrArray *statements, Arena *arena)
{
    g_autoptr(GHashTable) labels = name_table_new();
    add_standing_outputs(reader, labels, arena);
    if (statements->len == 0 && reader->analysis->kind == ANALYSIS_TONES)
        diagnose_error(scope_diagnostics(reader->scope), reader->analysis->where,
                       ".tones needs a .print, such as dbm(NODE, FREQ)");
    if (statements->len == 0 && reader->analysis->kind == ANALYSIS_SENS)
        print_sensitivities(reader, arena);
    bool has_print = false;
    bool wants_all = statements->len == 0;
    for (guint i = 0; i < statements->len; i++)
        has_print |= syntax_is_word(statements->pdata[i], ".print");
    for (guint i = 0; i < statements->len; i++)
        if (syntax_is_word(statements->pdata[i], has_print ? ".print" : ".probe"))
            wants_all |= read_print(reader, statements->pdata[i], labels, arena);
    if (wants_all && has_node_voltages(reader->analysis))
        print_top_nodes(reader, labels, arena);
    add_measures(reader, labels);
}

enum {
    MIN_KEY,
    MAX_KEY,
    ABSTOL,
    RELTOL,
    SIGMA,
    HITS,
    RUN,
    LIMIT_KEYS
};

static const Key KEYS[LIMIT_KEYS] = {
    [MIN_KEY] = {"min", QUANTITY_ANY, RANGE_FINITE, -INFINITY},
    [MAX_KEY] = {"max", QUANTITY_ANY, RANGE_FINITE, INFINITY},
    [ABSTOL] = {"abstol", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0},
    [RELTOL] = {"reltol", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0},
    [SIGMA] = {"sigma", QUANTITY_ANY, RANGE_POSITIVE, 0},
    [HITS] = {"hits", QUANTITY_ANY, RANGE_COUNT, 1},
    [RUN] = {"run", QUANTITY_ANY, RANGE_COUNT, 1},
};

/* `turn` is that of a phase, or 0. A phase's limits are an arc that goes up from min to max. */
static bool read_limits(const Syntax *item, double turn, Scope *scope, Limits *limits)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const char *names[LIMIT_KEYS + 2] = {[LIMIT_KEYS] = "measures"};
    for (int i = 0; i < LIMIT_KEYS; i++)
        names[i] = KEYS[i].name;
    const Syntax *values[LIMIT_KEYS + 1];
    double numbers[LIMIT_KEYS];
    bool good = collect_keys(item->next, names, values, diagnostics);
    for (int i = 0; i < LIMIT_KEYS; i++)
        good &= scope_value(scope, values[i], &KEYS[i], &numbers[i]);
    if (!good)
        return false;
    const bool is_fixed = values[MIN_KEY] || values[MAX_KEY];
    const bool is_band = values[ABSTOL] || values[RELTOL] || values[SIGMA];
    *limits = (Limits){.kind = is_band ? LIMITS_BAND : LIMITS_FIXED,
                       .min = numbers[MIN_KEY],
                       .max = numbers[MAX_KEY],
                       .abstol = numbers[ABSTOL],
                       .reltol = numbers[RELTOL],
                       .sigmas = numbers[SIGMA],
                       .measures = values[LIMIT_KEYS] ? values[LIMIT_KEYS]->text : NULL,
                       .hits = (int)numbers[HITS],
                       .run = (int)numbers[RUN]};
    if (values[LIMIT_KEYS])
        return (expect_word(values[LIMIT_KEYS], item, "a name", diagnostics) && !is_fixed &&
                !is_band) ||
               diagnose_error(
                   diagnostics, item->where,
                   "a check with measures= names a specified value, and has no limits of its own");
    if (is_fixed == is_band)
        return diagnose_error(
            diagnostics, item->where,
            "a check needs either limits (min, max) or a band (abstol, reltol, sigma)");
    if (limits->min - limits->max > turn / 2)
        limits->max += turn;
    if (values[MAX_KEY] && limits->min > limits->max)
        return diagnose_error(diagnostics, values[MAX_KEY]->where, "max is below min");
    if (is_band && limits->abstol == 0 && limits->reltol == 0 && limits->sigmas == 0)
        return diagnose_error(diagnostics, item->where,
                              "this band has no width, so rounding alone would fail it");
    return true;
}

/* A ratio may well have the limits -5% and +5%, but for a voltage a band is more likely meant. */
static void warn_of_percentages(const FormulaReader *reader, const Syntax *item, int term)
{
    const Formula *formula = &reader->analysis->formula;
    const Term *checked = formula_term(formula, term);
    const bool is_level = checked->kind == TERM_FIGURE && checked->figure.kind == FIGURE_LEVEL;
    for (const Syntax *key = item->next; key; key = key->next)
        if ((name_equal(key->text, "min") || name_equal(key->text, "max")) &&
            is_signed_percentage(key->child) && (is_level || formula_is_voltage(formula, term)))
            diagnose_warning(scope_diagnostics(reader->scope), key->where,
                             "this limit is a percentage of 1, and no deviation; for a band "
                             "around the fault-free value, write reltol=");
}

const Limits *read_checks(const FormulaReader *reader, const GPtrArray *statements, Arena *arena)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const Analysis *analysis = reader->analysis;
    g_autoptr(GHashTable) labels = name_table_new();
    Limits *all = ARENA_NEW(arena, Limits, statements->len);
    reader->analysis->formula.is_judged = true;
    for (guint i = 0; i < statements->len; i++) {
        const Syntax *statement = statements->pdata[i];
        const Syntax *item = statement->next;
        if (!item) {
            diagnose_error(diagnostics, statement_end(statement),
                           ".check needs something to check");
            continue;
        }
        const int index = analysis_output_count(analysis);
        const bool has_output = add_output(reader, item, labels, arena);
        const double turn = has_output ? analysis_output_turn(analysis, index) : 0;
        const bool has_limits = read_limits(item, turn, reader->scope, &all[index]);
        if (!has_output)
            continue;
        if (has_limits)
            warn_of_percentages(reader, item, analysis_output(analysis, index)->term);
        if (analysis_output_is_spectrum(analysis, index))
            diagnose_error(diagnostics, item->where,
                           "a spectrum can be printed but not checked; check sfdr, thd or snr");
        else if (has_limits && MAX(all[index].hits, all[index].run) > 1 &&
                 !analysis_output_is_waveform(analysis, index))
            diagnose_error(diagnostics, item->where,
                           "hits and run count the points of a waveform, but this is one number");
    }
    return all;
}
