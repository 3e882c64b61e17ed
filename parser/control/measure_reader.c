#include "parser/control/measure_reader.h"

#include "parser/arguments.h"
#include "parser/control/switched_currents.h"

int add_measure(const FormulaReader *reader, Measure measure)
{
    Analysis *analysis = reader->analysis;
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const int watched = measure.trigger != NO_TERM ? measure.trigger : measure.signal;
    if (!formula_term(&analysis->formula, watched)->is_waveform || analysis_is_by_tones(analysis) ||
        formula_term(&analysis->formula, measure.signal)->is_spectrum || analysis->sweep.scans) {
        diagnose_error(diagnostics, measure.where, "%s",
                       analysis->sweep.scans ? "a sweep with outputs= has no one curve to measure"
                                             : "this measures a waveform, but is given none");
        return -1;
    }
    if (analysis->transient.has_noise)
        diagnose_note(
            diagnostics, analysis->where,
            "noise is known only at the points, so measures join those by straight lines");
    review_measured_current(reader, &measure);
    return formula_measure(&analysis->formula, measure);
}

typedef enum {
    KEY_AT,
    KEY_VAL,
    KEY_RISE,
    KEY_FALL,
    KEY_CROSS,
    KEY_TD,
    KEY_FROM,
    KEY_TO,
    KEYS_THAT_ACT,
    KEYS = KEYS_THAT_ACT + 4
} ClauseKey;

/* The last four only steer HSPICE's optimizer and its listing. */
static const char *const KEY_NAMES[KEYS + 1] = {"at",   "val", "rise", "fall",   "cross",  "td",
                                                "from", "to",  "goal", "weight", "minval", "print"};

/* A keyword, what it is about, and its keys. */
typedef struct {
    const Syntax *keyword;
    const Syntax *operand; /* or NULL */
    const Syntax *values[KEYS];
    const Syntax *end; /* the next clause's keyword, or NULL */
} Clause;

static bool starts_clause(const Syntax *item)
{
    return syntax_is_word(item, "when") || syntax_is_word(item, "trig") ||
           syntax_is_word(item, "targ");
}

/* A key may have a blank in place of its equals sign. */
static int bare_key(const Syntax *item)
{
    for (int key = 0; item->next && key < KEYS_THAT_ACT; key++)
        if (syntax_is_word(item, KEY_NAMES[key]))
            return key;
    return -1;
}

static bool read_clause(const Syntax *keyword, Clause *clause, Diagnostics *diagnostics)
{
    *clause = (Clause){.keyword = keyword};
    const Syntax *item = keyword->next;
    if (keyword->kind == SYNTAX_ASSIGNMENT) {
        clause->operand = keyword->child;
    } else if (item && item->kind != SYNTAX_ASSIGNMENT && bare_key(item) < 0) {
        clause->operand = item;
        item = item->next;
    }
    for (; item && !starts_clause(item); item = item->next) {
        const int key = bare_key(item);
        if (key >= 0 && !clause->values[key])
            clause->values[key] = item = item->next;
        else if (syntax_is_word(item, "last") && !clause->values[KEY_CROSS])
            clause->values[KEY_CROSS] = item;
        else if (!collect_key(item, KEY_NAMES, clause->values, diagnostics))
            return false;
    }
    clause->end = item;
    return true;
}

static bool takes_only(const Clause *clause, ClauseKey first, ClauseKey last,
                       Diagnostics *diagnostics)
{
    for (ClauseKey key = 0; key < KEYS_THAT_ACT; key++)
        if (clause->values[key] && (key < first || key > last))
            return diagnose_error(diagnostics, clause->values[key]->where,
                                  "%s has no meaning in this %s", KEY_NAMES[key],
                                  clause->keyword->text);
    return true;
}

static int read_real(const FormulaReader *reader, const Syntax *item)
{
    const int term = read_formula(reader, item);
    const int real = term < 0 ? -1 : formula_real(&reader->analysis->formula, term);
    if (real != term)
        diagnose_note(scope_diagnostics(reader->scope), item->where,
                      "this is complex: measuring its magnitude");
    return real;
}

/* An absent item leaves *term as it is. */
static bool read_scalar(const FormulaReader *reader, const Syntax *item, int *term)
{
    if (!item)
        return true;
    *term = read_real(reader, item);
    const Term *read = *term < 0 ? NULL : formula_term(&reader->analysis->formula, *term);
    return read && (!(read->is_waveform || read->is_spectrum) ||
                    diagnose_error(scope_diagnostics(reader->scope), item->where,
                                   "one number is needed here, but this is a waveform"));
}

static int combine(const FormulaReader *reader, const char *function, int left, int right)
{
    return formula_apply(&reader->analysis->formula, function_find(function, 2),
                         (const int[MAX_ARITY]){left, right});
}

/* `trig` is the time that td=trig stands for, or NO_TERM. */
static bool read_window(const FormulaReader *reader, const Clause *clause, int trig,
                        Measure *measure)
{
    int delay = syntax_is_word(clause->values[KEY_TD], "trig") ? trig : NO_TERM;
    if (!read_scalar(reader, clause->values[KEY_FROM], &measure->from) ||
        !read_scalar(reader, clause->values[KEY_TO], &measure->to) ||
        (delay == NO_TERM && !read_scalar(reader, clause->values[KEY_TD], &delay)))
        return false;
    if (delay != NO_TERM)
        measure->from =
            measure->from == NO_TERM ? delay : combine(reader, "max", measure->from, delay);
    return true;
}

static bool read_crossing_count(const FormulaReader *reader, const Clause *clause, Measure *measure)
{
    static const Key number = {"the crossing's number", QUANTITY_ANY, RANGE_COUNT, 1};
    static const CrossingDirection directions[] = {CROSSING_RISE, CROSSING_FALL, CROSSING_EITHER};
    const Syntax *given = NULL;
    for (ClauseKey key = KEY_RISE; key <= KEY_CROSS; key++) {
        if (clause->values[key] && given)
            return diagnose_error(scope_diagnostics(reader->scope), clause->values[key]->where,
                                  "give one of rise, fall and cross");
        if (clause->values[key]) {
            given = clause->values[key];
            measure->direction = directions[key - KEY_RISE];
        }
    }
    double count = LAST_CROSSING;
    const bool good =
        syntax_is_word(given, "last") || scope_value(reader->scope, given, &number, &count);
    measure->count = (int)count;
    return good;
}

/* Gives the measure the event or the point at which it is read. */
static bool read_event(const FormulaReader *reader, const Clause *clause, int trig,
                       Measure *measure)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    if (clause->values[KEY_AT]) {
        const bool good =
            (!starts_clause(clause->keyword) || expect_end(clause->operand, diagnostics)) &&
            takes_only(clause, KEY_AT, KEY_AT, diagnostics) &&
            read_scalar(reader, clause->values[KEY_AT], &measure->from);
        measure->to = measure->from;
        return good;
    }
    if (!clause->operand || !clause->values[KEY_VAL])
        return diagnose_error(
            diagnostics, clause->keyword->where,
            "%s needs a waveform and its level, as in v(a) val=1, or at=", clause->keyword->text);
    const int waveform = read_real(reader, clause->operand);
    const int level = read_real(reader, clause->values[KEY_VAL]);
    if (waveform < 0 || level < 0)
        return false;
    measure->trigger = combine(reader, "-", waveform, level);
    return read_crossing_count(reader, clause, measure) &&
           read_window(reader, clause, trig, measure);
}

static int read_event_time(const FormulaReader *reader, const Clause *clause, int trig)
{
    const int abscissa = formula_axis(&reader->analysis->formula, TERM_ABSCISSA);
    Measure measure = measure_new(MEASURE_WHEN, abscissa, reader->measuring->name->where);
    if (!read_event(reader, clause, trig, &measure))
        return -1;
    return measure.trigger == NO_TERM ? measure.from : add_measure(reader, measure);
}

/* Reads `trig ... targ ...` as the terms of its two times. */
static bool read_span(const FormulaReader *reader, const Syntax *keyword, int *from, int *to)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    Clause trig;
    Clause targ;
    if (!read_clause(keyword, &trig, diagnostics))
        return false;
    if (!syntax_is_word(keyword, "trig") || !trig.end || !syntax_is_word(trig.end, "targ"))
        return diagnose_error(diagnostics, keyword->where, "the form is trig ... targ ...");
    if (!read_clause(trig.end, &targ, diagnostics) || !expect_end(targ.end, diagnostics))
        return false;
    /* As in ngspice, a from that only one of two crossings has holds for both. */
    if (!trig.values[KEY_AT] && !targ.values[KEY_AT] &&
        (!trig.values[KEY_FROM] || !targ.values[KEY_FROM]))
        trig.values[KEY_FROM] = targ.values[KEY_FROM] =
            trig.values[KEY_FROM] ? trig.values[KEY_FROM] : targ.values[KEY_FROM];
    *from = read_event_time(reader, &trig, NO_TERM);
    *to = *from < 0 ? -1 : read_event_time(reader, &targ, *from);
    return *to >= 0;
}

static int read_summary(const FormulaReader *reader, const Clause *clause, Measure measure)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const bool good = clause->end ? takes_only(clause, KEYS, KEYS, diagnostics) &&
                                        read_span(reader, clause->end, &measure.from, &measure.to)
                                  : takes_only(clause, KEY_TD, KEY_TO, diagnostics) &&
                                        read_window(reader, clause, NO_TERM, &measure);
    return good ? add_measure(reader, measure) : -1;
}

static int read_value(const FormulaReader *reader, const Clause *clause, Measure measure)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const bool is_scalar = measure.kind == MEASURE_VALUE &&
                           !formula_term(&reader->analysis->formula, measure.signal)->is_waveform;
    Clause event = *clause;
    if (clause->end && syntax_is_word(clause->end, "when")) {
        if (!takes_only(clause, KEYS, KEYS, diagnostics) ||
            !read_clause(clause->end, &event, diagnostics))
            return -1;
    } else if (is_scalar && !clause->end) {
        return takes_only(clause, KEY_AT, KEY_AT, diagnostics) ? measure.signal : -1;
    } else if (!clause->values[KEY_AT]) {
        diagnose_error(diagnostics, clause->keyword->where, "%s needs at= or when",
                       clause->keyword->text);
        return -1;
    }
    return expect_end(event.end, diagnostics) && read_event(reader, &event, NO_TERM, &measure)
               ? add_measure(reader, measure)
               : -1;
}

static int read_of_operand(const FormulaReader *reader, const Clause *clause)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const char *word = clause->keyword->text;
    const bool is_expression = name_equal(word, "param") || name_equal(word, "expr");
    MeasureKind kind = MEASURE_VALUE;
    if (!is_expression && !measure_kind_find(word, &kind)) {
        diagnose_error(diagnostics, clause->keyword->where,
                       "unknown measure '%s'; there are find, when, trig, deriv, avg, integ, rms, "
                       "min, max, pp, min_at, max_at and param",
                       word);
        return -1;
    }
    if (!clause->operand) {
        diagnose_error(diagnostics, clause->keyword->where, "%s needs something to measure", word);
        return -1;
    }
    int term = -1;
    if (is_expression)
        return takes_only(clause, KEYS, KEYS, diagnostics) &&
                       expect_end(clause->end, diagnostics) &&
                       read_scalar(reader, clause->operand, &term)
                   ? term
                   : -1;
    term = read_real(reader, clause->operand);
    const Measure measure = measure_new(kind, term, reader->measuring->name->where);
    return term < 0 ? -1
                    : (kind < MEASURE_VALUE ? read_summary : read_value)(reader, clause, measure);
}

static int read_items(const FormulaReader *reader, const Syntax *name)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const Syntax *keyword = name->next;
    Clause clause;
    int from = -1;
    int to = -1;
    if (!keyword) {
        diagnose_error(diagnostics, name->where, "%s does not say what to measure", name->text);
        return -1;
    }
    if (syntax_is_word(keyword, "trig") || syntax_is_word(keyword, "targ"))
        return read_span(reader, keyword, &from, &to) ? combine(reader, "-", to, from) : -1;
    if (!read_clause(keyword, &clause, diagnostics))
        return -1;
    if (!name_equal(keyword->text, "when"))
        return read_of_operand(reader, &clause);
    return expect_end(clause.end, diagnostics) ? read_event_time(reader, &clause, NO_TERM) : -1;
}

int read_measure(const FormulaReader *reader, NamedMeasure *measure, Location use)
{
    if (measure->term == TERM_BEING_READ) {
        diagnose_error(scope_diagnostics(reader->scope), use,
                       "'%s' depends on itself: the definitions form a cycle", measure->name->text);
        return -1;
    }
    if (measure->term != TERM_UNREAD)
        return measure->term;
    FormulaReader inner = *reader;
    inner.measuring = measure;
    measure->term = TERM_BEING_READ;
    measure->term = read_items(&inner, measure->name);
    return measure->term;
}
