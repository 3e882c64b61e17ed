#include "parser/variation_reader.h"

#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/fault_reader.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Outline *outline;
    Scope *scope;
    Deck *deck;
    Diagnostics *diagnostics;
} Reader;

/* With NULL for the key, the knobs are the parts' values. */
static void add_part_knobs(const Circuit *circuit, const char *target, const char *key,
                           GArray *knobs)
{
    const int named = name_table_index(circuit->element_index, target);
    const bool is_one = named >= 0 && !is_class(target);
    for (int i = is_one ? named : 0; i < (is_one ? named + 1 : circuit->element_count); i++) {
        const Element *part = &circuit->elements[i];
        const bool is_value =
            part->kind->value.name && (!key || name_equal(key, part->kind->value.name));
        const Knob knob = {i, is_value || !key ? KNOB_VALUE : element_key(part->kind, key)};
        if (part_matches(part, target) && (is_value || knob.index >= 0))
            g_array_append_val(knobs, knob);
    }
}

static GArray *find_knobs(const Reader *reader, const Syntax *word)
{
    const Circuit *circuit = reader->deck->circuit;
    GHashTable *parameters = reader->outline->top->parameter_index;
    GArray *knobs = g_array_new(FALSE, FALSE, sizeof(Knob));
    const char *dot = strrchr(word->text, '.');
    g_autofree char *owner = dot ? g_strndup(word->text, (size_t)(dot - word->text)) : NULL;
    add_part_knobs(circuit, word->text, NULL, knobs);
    if (knobs->len == 0 && dot)
        add_part_knobs(circuit, owner, dot + 1, knobs);
    const Knob parameter = {KNOB_PARAMETER, name_table_index(parameters, word->text)};
    if (parameter.index >= 0 && knobs->len > 0)
        diagnose_error(reader->diagnostics, word->where,
                       "'%s' names both a parameter and a part; rename the parameter", word->text);
    else if (parameter.index >= 0)
        g_array_append_val(knobs, parameter);
    if (knobs->len == 0) {
        NearMiss miss = {.typed = word->text};
        near_miss_offer_keys(&miss, parameters);
        near_miss_offer_keys(&miss, circuit->element_index);
        diagnose_unknown(reader->diagnostics, word->where, "part, key or parameter", word->text,
                         miss.best);
    }
    return knobs;
}

static double typical_value(const Reader *reader, const Syntax *word, Knob knob)
{
    static const Key any = {"the parameter", QUANTITY_ANY, RANGE_FINITE, NAN};
    double value = NAN;
    if (knob.element != KNOB_PARAMETER)
        return knob_value(reader->deck->circuit, knob);
    scope_value(reader->scope, word, &any, &value);
    return value;
}

/* Returns whether the spread is global. */
static bool read_spread_keys(const Reader *reader, const Syntax *statement, Spread *spread)
{
    enum {
        GLOBAL,
        ABSOLUTE,
        UNIFORM,
        GAUSSIAN
    };
    static const char *const words[] = {"global", "absolute", "uniform", "gaussian", NULL};
    static const char *const keys[] = {"sigma", NULL};
    static const Key sigma = {"sigma", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0};
    const Syntax *value = NULL;
    bool is_global = false;
    for (const Syntax *item = statement->next->next; item; item = item->next) {
        if (item->kind == SYNTAX_ASSIGNMENT) {
            collect_key(item, keys, &value, reader->diagnostics);
            continue;
        }
        const int word = expect_choice(item, "word", words, reader->diagnostics);
        is_global |= word == GLOBAL;
        spread->is_absolute |= word == ABSOLUTE;
        if (word >= UNIFORM)
            spread->distribution = word == UNIFORM ? DISTRIBUTION_UNIFORM : DISTRIBUTION_GAUSSIAN;
    }
    if (!value)
        diagnose_error(reader->diagnostics, statement_end(statement),
                       ".vary needs its spread, as in sigma=1%%");
    else if (scope_value(reader->scope, value, &sigma, &spread->sigma) && !spread->is_absolute &&
             spread->sigma > 0.3)
        diagnose_warning(reader->diagnostics, value->where,
                         "sigma is %g%% of the value, so some draws are cut off at zero; write "
                         "%g%% or add 'absolute' if that is meant",
                         100 * spread->sigma, spread->sigma);
    return is_global;
}

static void read_vary(const Reader *reader, const Syntax *statement)
{
    const Syntax *target = statement->next;
    GArray *spreads = reader->deck->spreads;
    g_autoptr(GArray) knobs = find_knobs(reader, target);
    Spread spread = {0};
    const int errors = reader->diagnostics->errors;
    const bool is_global = read_spread_keys(reader, statement, &spread);
    if (spreads->len + knobs->len > LIMIT_SPREADS)
        diagnose_error(reader->diagnostics, target->where,
                       "the varied values are past the limit of %d", LIMIT_SPREADS);
    if (knobs->len == 0 || reader->diagnostics->errors > errors)
        return;
    const guint first = spreads->len;
    bool moves = false;
    for (guint i = 0; i < knobs->len; i++) {
        spread.knob = g_array_index(knobs, Knob, i);
        spread.stream = is_global ? first : first + i;
        const double typical = typical_value(reader, target, spread.knob);
        moves |= isfinite(typical) && spread.sigma * (spread.is_absolute ? 1 : typical) != 0;
        g_array_append_val(spreads, spread);
    }
    if (!moves)
        diagnose_warning(reader->diagnostics, target->where,
                         "this spread comes to zero: sigma is zero, or %s is zero or not set; a "
                         "value of zero needs 'absolute'",
                         target->text);
}

static void read_montecarlo(const Reader *reader, const Syntax *statement)
{
    enum {
        RUNS,
        SEED,
        DETECT,
        KEYS
    };
    static const char *const names[] = {"runs", "seed", "detect", NULL};
    static const Key runs_key = {"runs", QUANTITY_ANY, RANGE_COUNT, 0};
    static const Key seed_key = {"seed", QUANTITY_ANY, RANGE_INTEGER, 1};
    MonteCarlo *montecarlo = &reader->deck->montecarlo;
    const Key detect_key = {"detect", QUANTITY_ANY, RANGE_POSITIVE, montecarlo->required};
    const Syntax *values[KEYS];
    double runs = 0;
    double seed = 1;
    if (montecarlo->is_given)
        refuse_repeat("statement", statement, montecarlo->where, reader->diagnostics);
    collect_keys(statement->next, names, values, reader->diagnostics);
    if (!syntax_is_word(values[RUNS], "auto"))
        scope_value(reader->scope, values[RUNS], &runs_key, &runs);
    scope_value(reader->scope, values[SEED], &seed_key, &seed);
    scope_value(reader->scope, values[DETECT], &detect_key, &montecarlo->required);
    if (runs == 1 || runs > LIMIT_RUNS)
        diagnose_error(reader->diagnostics, statement->where, "runs must be auto, or from 2 to %d",
                       LIMIT_RUNS);
    if (montecarlo->required > 1)
        diagnose_error(reader->diagnostics, statement->where, "detect is at most 100%%");
    *montecarlo = (MonteCarlo){true, statement->where, (int)runs, (uint32_t)(int32_t)seed,
                               montecarlo->required};
}

static void read_corner(const Reader *reader, const Syntax *statement)
{
    const Syntax *name = statement->next;
    g_autoptr(Scope) trial = scope_new(reader->outline->top, NULL, reader->diagnostics);
    if (!name->next)
        diagnose_error(reader->diagnostics, statement_end(statement),
                       ".corner needs NAME=VALUE for its parameters");
    for (const Syntax *item = name->next; item; item = item->next)
        if (expect_definition(item, reader->diagnostics))
            scope_override(trial, item, item->child, trial);
    scope_evaluate_all(trial);
    const Corner corner = {name->text, name->where, name->next};
    g_array_append_val(reader->deck->corners, corner);
}

static void check_spec(const Reader *reader, const Spec *spec, const Syntax *min, const Syntax *max)
{
    const Knob knob = spec->knob;
    const Element *part =
        knob.element == KNOB_PARAMETER ? NULL : &reader->deck->circuit->elements[knob.element];
    if (part && knob.index == KNOB_VALUE && (part->source || part->kind == &SWITCH))
        diagnose_error(reader->diagnostics, spec->where,
                       "%s has no one value; name a key of it or a parameter", spec->name);
    else if (!isfinite(spec->typical))
        diagnose_error(reader->diagnostics, spec->where,
                       "%s has no typical value; give it one in the circuit", spec->name);
    else if (!min && !max)
        diagnose_error(reader->diagnostics, spec->where, ".spec needs min=, max= or both");
    else if (min && spec->min >= spec->typical)
        diagnose_error(reader->diagnostics, min->where,
                       "min must be below the typical value of %s, which is %g", spec->name,
                       spec->typical);
    else if (max && spec->max <= spec->typical)
        diagnose_error(reader->diagnostics, max->where,
                       "max must be above the typical value of %s, which is %g", spec->name,
                       spec->typical);
}

static bool is_deviation(const Spec *spec, const Syntax *item)
{
    return is_signed_percentage(item) && spec->typical != 0 && isfinite(spec->typical);
}

bool read_spec_limit(const Spec *spec, const Syntax *item, double typical, Scope *scope,
                     double *limit)
{
    static const Key key = {"the limit", QUANTITY_ANY, RANGE_FINITE, NAN};
    const bool good = scope_value(scope, item, &key, limit);
    if (is_deviation(spec, item))
        *limit = typical + *limit * fabs(typical);
    return good;
}

/* A percentage with a sign is a tolerance on a part. A parameter may itself be a percentage, and a
 * typical value of zero can have no tolerance, so there it stays the number that it is. */
static double spec_limit(const Reader *reader, const Spec *spec, const Syntax *item, double number)
{
    if (!is_deviation(spec, item))
        return number;
    const double limit = spec->typical + number * fabs(spec->typical);
    if (spec->knob.element == KNOB_PARAMETER) {
        diagnose_warning(reader->diagnostics, item->where,
                         "this limit is %g, and no deviation from %g; for that, write %g", number,
                         spec->typical, limit);
        return number;
    }
    diagnose_note(reader->diagnostics, item->where,
                  "a percentage with a sign is a deviation: this limit is %g", limit);
    return limit;
}

static void read_spec(const Reader *reader, const Syntax *statement)
{
    enum {
        LOW,
        HIGH,
        CPK,
        KEYS
    };
    static const char *const names[] = {"min", "max", "cpk", NULL};
    static const Key keys[] = {{"min", QUANTITY_ANY, RANGE_FINITE, -INFINITY},
                               {"max", QUANTITY_ANY, RANGE_FINITE, INFINITY},
                               {"cpk", QUANTITY_ANY, RANGE_POSITIVE, NAN}};
    const Syntax *target = statement->next;
    g_autoptr(GArray) knobs = find_knobs(reader, target);
    if (knobs->len > 0 && (name_is_pattern(target->text) || knobs->len > 1))
        diagnose_error(reader->diagnostics, target->where, "a .spec is for one value");
    const Syntax *values[KEYS];
    Spec spec = {.name = target->text, .where = target->where};
    if (!collect_keys(target->next, names, values, reader->diagnostics) || knobs->len != 1 ||
        !scope_value(reader->scope, values[LOW], &keys[LOW], &spec.min) ||
        !scope_value(reader->scope, values[HIGH], &keys[HIGH], &spec.max) ||
        !scope_value(reader->scope, values[CPK], &keys[CPK], &spec.cpk))
        return;
    spec.knob = g_array_index(knobs, Knob, 0);
    spec.typical = typical_value(reader, target, spec.knob);
    spec.min = spec_limit(reader, &spec, values[LOW], spec.min);
    spec.max = spec_limit(reader, &spec, values[HIGH], spec.max);
    for (int i = LOW; i <= HIGH && spec.knob.element != KNOB_PARAMETER; i++)
        if (values[i] &&
            (is_deviation(&spec, values[i]) || names_parameter(values[i], reader->scope)))
            spec.expressions[i] = values[i];
    check_spec(reader, &spec, values[LOW], values[HIGH]);
    g_array_append_val(reader->deck->specs, spec);
}

static void require_spreads(const Deck *deck, Diagnostics *diagnostics)
{
    if (deck->montecarlo.is_given)
        diagnose_error(diagnostics, deck->montecarlo.where, "nothing is varied; add a .vary");
    for (guint i = 0; i < deck->tests->len; i++) {
        const Experiment *test = experiment_at(deck->tests, i);
        for (int k = 0; k < analysis_output_count(test->analysis); k++)
            if (test->limits[k].sigmas > 0)
                diagnose_error(diagnostics, analysis_output(test->analysis, k)->where,
                               "sigma= takes its limits from the spread of good parts, but "
                               "nothing is varied; add a .vary");
    }
}

static bool is_first_of_its_name(const Syntax *name, const char *what, GHashTable *names,
                                 Diagnostics *diagnostics)
{
    const Syntax *earlier = g_hash_table_lookup(names, name->text);
    name_table_put(names, name->text, name);
    return !earlier || refuse_repeat(what, name, earlier->where, diagnostics);
}

void read_variations(const Outline *outline, Scope *scope, Deck *deck)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const Reader reader = {outline, scope, deck, diagnostics};
    g_autoptr(GHashTable) corners = name_table_new();
    g_autoptr(GHashTable) specs = name_table_new();
    for (guint i = 0; i < outline->variations->len && !diagnostics_full(diagnostics); i++) {
        const Syntax *statement = outline->variations->pdata[i];
        const Syntax *name = statement->next;
        if (i == LIMIT_TESTS) {
            diagnose_error(diagnostics, statement->where,
                           "the .vary, .corner and .spec lines are past the limit of %d",
                           LIMIT_TESTS);
            return;
        }
        if (syntax_is_word(statement, ".montecarlo"))
            read_montecarlo(&reader, statement);
        else if (!expect_word(name, statement, "a name", diagnostics))
            continue;
        else if (syntax_is_word(statement, ".vary"))
            read_vary(&reader, statement);
        else if (syntax_is_word(statement, ".corner") &&
                 is_first_of_its_name(name, "corner", corners, diagnostics))
            read_corner(&reader, statement);
        else if (syntax_is_word(statement, ".spec") &&
                 is_first_of_its_name(name, "the specification of", specs, diagnostics))
            read_spec(&reader, statement);
    }
    if (deck->spreads->len == 0 && diagnostics->errors == 0)
        require_spreads(deck, diagnostics);
}
