#include "parser/scope.h"

#include "models/limits.h"
#include "parser/number.h"

#include <math.h>
#include <string.h>

static const double LEAST_FRACTION = 1e-4;

typedef struct {
    double number;
    /* The literal with the suffix m that the value rests on, so that a parameter written as 4M
     * draws its warning where it turns out to be a frequency. */
    const Syntax *milli;
    char milli_letter;
} Value;

typedef enum {
    SLOT_WAITING,
    SLOT_EVALUATING,
    SLOT_KNOWN,
    SLOT_FAILED
} SlotState;

typedef struct {
    const Syntax *expression;
    Scope *context;
    SlotState state;
    Value value;
    bool is_changed;
    double factor, shift;
} Slot;

struct Scope {
    const Block *block;
    Scope *outer; /* of the block that holds this one's definition */
    Scope *next;  /* in which a name that this lacks is sought */
    Slot *slots;
    Diagnostics *diagnostics;
};

static bool evaluate(Scope *scope, const Syntax *item, int depth, Value *value);

Scope *scope_new(const Block *block, Scope *caller, Diagnostics *diagnostics)
{
    Scope *outer = caller;
    while (outer && outer->block != block->parent)
        outer = outer->outer;
    Scope *scope = g_new(Scope, 1);
    *scope = (Scope){block, outer, block->inheritance ? caller : outer,
                     g_new0(Slot, block->parameters->len), diagnostics};
    for (guint i = 0; i < block->parameters->len; i++) {
        const Syntax *definition = block->parameters->pdata[i];
        scope->slots[i] = (Slot){.expression = definition->child, .context = scope};
    }
    return scope;
}

void scope_free(Scope *scope)
{
    if (scope)
        g_free(scope->slots);
    g_free(scope);
}

Diagnostics *scope_diagnostics(const Scope *scope)
{
    return scope->diagnostics;
}

bool is_signed_percentage(const Syntax *item)
{
    while (item && item->kind == SYNTAX_BRACES)
        item = item->child;
    const bool is_negated =
        item && item->kind == SYNTAX_CALL && name_equal(item->text, "-") && !item->child->next;
    const Syntax *word = is_negated ? item->child : item;
    if (!word || word->kind != SYNTAX_WORD || number_read(word->text).scale != '%')
        return false;
    /* In braces a plus sign leaves no item, but it is still in the text. */
    const Location where = word->where;
    return is_negated || !(g_ascii_isdigit(word->text[0]) || word->text[0] == '.') ||
           (where.file && where.offset > 0 && where.file->text[where.offset - 1] == '+');
}

/* A parameter that is itself a small fraction may well be set to +5%; one of 1k or 1p is not. */
static void warn_if_deviation(const Scope *scope, const Syntax *definition, const Syntax *value)
{
    if (!is_signed_percentage(value) || definition->child->kind != SYNTAX_WORD)
        return;
    const Number usual = number_read(definition->child->text);
    const double size = fabs(usual.value);
    if (usual.status == NUMBER_GOOD && usual.scale != '%' &&
        (size >= 1 || (size > 0 && size < LEAST_FRACTION)))
        diagnose_warning(scope->diagnostics, value->where,
                         "this percentage becomes the value of %s, and is no deviation from %s",
                         definition->text, definition->child->text);
}

bool scope_override(Scope *scope, const Syntax *name, const Syntax *value, Scope *context)
{
    GHashTable *names = scope->block->parameter_index;
    const int index = name_table_index(names, name->text);
    if (index < 0)
        return diagnose_unknown(scope->diagnostics, name->where, "parameter", name->text,
                                name_nearest(names, name->text));
    warn_if_deviation(scope, scope->block->parameters->pdata[index], value);
    scope->slots[index] = (Slot){.expression = value, .context = context};
    return true;
}

void scope_change(Scope *scope, int index, double factor, double shift)
{
    Slot *slot = &scope->slots[index];
    slot->factor = slot->is_changed ? slot->factor * factor : factor;
    slot->shift = slot->shift * factor + shift;
    slot->is_changed = true;
}

Scope *scope_fork(const Scope *top)
{
    Scope *fork = scope_new(top->block, NULL, top->diagnostics);
    for (guint i = 0; i < top->block->parameters->len; i++) {
        fork->slots[i] = top->slots[i];
        fork->slots[i].context = fork;
        fork->slots[i].state = SLOT_WAITING;
    }
    return fork;
}

Scope *scope_of_block(Scope *scope, const Block *block)
{
    while (scope->outer && scope->block != block)
        scope = scope->outer;
    return scope;
}

static Slot *find_slot(const Scope *scope, const char *name)
{
    Slot *busy = NULL;
    for (; scope; scope = scope->next) {
        const int index = name_table_index(scope->block->parameter_index, name);
        /* A default such as c={2*c} means the c outside. */
        if (index >= 0 && scope->slots[index].state != SLOT_EVALUATING)
            return &scope->slots[index];
        if (index >= 0 && !busy)
            busy = &scope->slots[index];
    }
    return busy;
}

const Syntax *scope_literal(const Scope *scope, const Syntax *item)
{
    for (int depth = 0; item && depth < LIMIT_EXPRESSION_DEPTH; depth++) {
        const Slot *slot = item->kind == SYNTAX_WORD ? find_slot(scope, item->text) : NULL;
        if (!slot && item->kind != SYNTAX_BRACES)
            break;
        item = slot ? slot->expression : item->child;
        scope = slot ? slot->context : scope;
    }
    return item;
}

bool scope_defines(const Scope *scope, const char *name)
{
    return find_slot(scope, name) || name_equal(name, "pi");
}

void scope_offer_names(const Scope *scope, NearMiss *miss)
{
    for (; scope; scope = scope->next)
        near_miss_offer_keys(miss, scope->block->parameter_index);
}

static bool settle(Slot *slot, int depth)
{
    if (slot->state == SLOT_WAITING) {
        slot->state = SLOT_EVALUATING;
        const bool good = evaluate(slot->context, slot->expression, depth, &slot->value);
        if (slot->is_changed)
            slot->value.number = slot->value.number * slot->factor + slot->shift;
        slot->state = good ? SLOT_KNOWN : SLOT_FAILED;
    }
    return slot->state == SLOT_KNOWN;
}

void scope_evaluate_all(Scope *scope)
{
    for (guint i = 0; i < scope->block->parameters->len && !diagnostics_full(scope->diagnostics);
         i++)
        settle(&scope->slots[i], 0);
}

void scope_yield_to_caller(Scope *scope)
{
    for (guint i = 0; i < scope->block->parameters->len; i++) {
        const Syntax *name = scope->block->parameters->pdata[i];
        Slot *outside = find_slot(scope->next, name->text);
        Slot *own = &scope->slots[i];
        if (!outside || !settle(outside, 0))
            continue;
        if (settle(own, 0) && own->value.number != outside->value.number)
            diagnose_warning(scope->diagnostics, own->expression->where,
                             "%s is %g and not %g, since in HSPICE the outer definition counts; "
                             ".option parhier=local changes that",
                             name->text, outside->value.number, own->value.number);
        *own = *outside;
    }
}

static bool looks_like_arithmetic(const char *text)
{
    return strpbrk(text, "*/+-^") != NULL;
}

static bool evaluate_name(Scope *scope, const Syntax *word, int depth, Value *value)
{
    Slot *slot = find_slot(scope, word->text);
    if (slot && slot->state == SLOT_EVALUATING)
        return diagnose_error(scope->diagnostics, word->where,
                              "parameter '%s' depends on itself: the definitions form a cycle",
                              word->text);
    if (slot) {
        const bool good = settle(slot, depth);
        *value = slot->value;
        return good;
    }
    if (name_equal(word->text, "pi") || name_equal(word->text, "inf")) {
        value->number = name_equal(word->text, "pi") ? G_PI : INFINITY;
        return true;
    }
    if (looks_like_arithmetic(word->text))
        return diagnose_error(scope->diagnostics, word->where,
                              "'%s' is not a number; an expression goes in braces", word->text);
    NearMiss miss = {.typed = word->text};
    scope_offer_names(scope, &miss);
    return diagnose_unknown(scope->diagnostics, word->where, "parameter", word->text, miss.best);
}

static bool evaluate_word(Scope *scope, const Syntax *word, int depth, Value *value)
{
    const Number number = number_read(word->text);
    switch (number.status) {
    case NUMBER_ABSENT:
        return evaluate_name(scope, word, depth, value);
    case NUMBER_BAD_ENDING:
        if (looks_like_arithmetic(number.ending))
            return diagnose_error(scope->diagnostics, word->where,
                                  "'%s' is not a number; an expression goes in braces", word->text);
        return diagnose_error(scope->diagnostics, word->where,
                              "'%s' is not a number: '%s' is no scale suffix or unit", word->text,
                              number.ending);
    case NUMBER_OUT_OF_RANGE:
        return diagnose_error(scope->diagnostics, word->where, "%s is out of range", word->text);
    default:
        *value =
            (Value){number.value, g_ascii_tolower(number.scale) == 'm' ? word : NULL, number.scale};
        return true;
    }
}

const Function *call_function(const Syntax *call, Diagnostics *diagnostics)
{
    const int count = syntax_count(call->child);
    const Function *function = function_find(call->text, count);
    if (function)
        return function;
    function = function_find(call->text, -1);
    if (function && count > 2 &&
        (function->arithmetic == ARITHMETIC_MAX || function->arithmetic == ARITHMETIC_MIN))
        return function;
    NearMiss miss = {.typed = call->text};
    function_offer_names(&miss);
    if (function)
        diagnose_error(diagnostics, call->where, "%s takes %d argument%s, not %d", function->name,
                       function->arity, function->arity == 1 ? "" : "s", count);
    else if (looks_like_arithmetic(call->text))
        diagnose_error(diagnostics, call->where, "an expression goes in braces");
    else if (miss.best && miss.distance == 0)
        diagnose_error(diagnostics, call->where, "%s takes one waveform, in a .print or a .check",
                       miss.best);
    else
        diagnose_unknown(diagnostics, call->where, "function", call->text, miss.best);
    return NULL;
}

/* Only the chosen branch is evaluated, so that x > 0 ? 1/x : 0 is never an error. */
static bool evaluate_choice(Scope *scope, const Syntax *condition, int depth, Value *value)
{
    if (!evaluate(scope, condition, depth, value))
        return false;
    return evaluate(scope, value->number != 0 ? condition->next : condition->next->next, depth,
                    value);
}

/* table(x, x1,y1, x2,y2...) joins the points by lines, and is flat beyond its ends. */
static bool evaluate_table(Scope *scope, const Syntax *call, int depth, Value *value)
{
    const int count = syntax_count(call->child);
    if (count < 3 || count % 2 == 0)
        return diagnose_error(scope->diagnostics, call->where,
                              "table takes a value, and then pairs of numbers");
    Value at, x, y;
    double last_x = -INFINITY, last_y = 0, result = 0;
    if (!evaluate(scope, call->child, depth, &at))
        return false;
    for (const Syntax *item = call->child->next; item; item = item->next->next) {
        if (!evaluate(scope, item, depth, &x) || !evaluate(scope, item->next, depth, &y))
            return false;
        if (x.number < last_x)
            return diagnose_error(scope->diagnostics, item->where, "a table's points must ascend");
        if (isinf(last_x) || at.number >= x.number)
            result = y.number;
        else if (at.number > last_x)
            result = last_y + (y.number - last_y) * (at.number - last_x) / (x.number - last_x);
        last_x = x.number;
        last_y = y.number;
    }
    value->number = result;
    return true;
}

static bool evaluate_call(Scope *scope, const Syntax *call, int depth, Value *value)
{
    static const bool is_complex[MAX_ARITY] = {false};
    if (name_equal(call->text, "table"))
        return evaluate_table(scope, call, depth, value);
    const Function *function = call_function(call, scope->diagnostics);
    if (!function)
        return false;
    if (name_equal(function->name, "if"))
        return evaluate_choice(scope, call->child, depth, value);
    double complex arguments[MAX_ARITY] = {0};
    int count = 0;
    for (const Syntax *item = call->child; item; item = item->next) {
        Value argument;
        if (!evaluate(scope, item, depth, &argument))
            return false;
        if (argument.milli && argument.milli_letter == 'M')
            *value = argument;
        arguments[count++] = argument.number;
        if (count == function->arity) {
            arguments[0] = function_apply(function, arguments, is_complex);
            count = 1;
        }
    }
    value->number = creal(arguments[0]);
    if (isfinite(value->number) && cimag(arguments[0]) == 0)
        return true;
    return diagnose_error(scope->diagnostics, call->where, "%s",
                          function->arithmetic == ARITHMETIC_DIVIDE && arguments[1] == 0
                              ? "division by zero"
                              : "this has no finite real value");
}

static bool evaluate(Scope *scope, const Syntax *item, int depth, Value *value)
{
    *value = (Value){0};
    if (depth > 2 * LIMIT_EXPRESSION_DEPTH)
        return diagnose_error(scope->diagnostics, item->where,
                              "with its parameters, this expression is deeper than the limit of %d",
                              2 * LIMIT_EXPRESSION_DEPTH);
    switch (item->kind) {
    case SYNTAX_WORD:
        return evaluate_word(scope, item, depth + 1, value);
    case SYNTAX_BRACES:
        return evaluate(scope, item->child, depth, value);
    case SYNTAX_CALL:
        return evaluate_call(scope, item, depth + 1, value);
    default:
        return diagnose_error(scope->diagnostics, item->where,
                              "expected a number, or an expression in braces");
    }
}

/* What the value must be and is not, or NULL. */
static const char *unmet_range(Range range, double value)
{
    const bool is_whole = fabs(value - round(value)) <= 1e-9 && fabs(value) <= 1e9;
    if (isinf(value) && range != RANGE_POSITIVE_OR_INFINITE)
        return "finite";
    switch (range) {
    case RANGE_NOT_NEGATIVE:
        return value >= 0 ? NULL : "zero or more";
    case RANGE_POSITIVE:
    case RANGE_POSITIVE_OR_INFINITE:
        return value > 0 ? NULL : "more than zero";
    case RANGE_COUNT:
        return is_whole && value > 0.5 ? NULL : "a whole number from 1 to 1e9";
    case RANGE_FRACTION:
        return value >= 0 && value < 1 ? NULL : "from 0 to below 1";
    case RANGE_BIT:
        return value == 0 || value == 1 ? NULL : "0 or 1";
    case RANGE_INTEGER:
        return is_whole ? NULL : "a whole number of at most nine digits";
    default:
        return NULL;
    }
}

static bool check_unit(const Scope *scope, const Syntax *item, const Key *key)
{
    if (item->kind != SYNTAX_WORD || key->quantity == QUANTITY_ANY)
        return true;
    const Number number = number_read(item->text);
    if (number.status != NUMBER_GOOD)
        return true;
    if (number.scale == 'F' && !number.ending[0] && key->quantity == QUANTITY_CAPACITANCE)
        diagnose_warning(scope->diagnostics, item->where,
                         "%s is in femtofarads; for farads, write no suffix", item->text);
    if (number.scale == '%' && is_signed_percentage(item))
        diagnose_warning(scope->diagnostics, item->where, "%s is %s of %g, and no deviation",
                         item->text, quantity_name(key->quantity), number.value);
    if (number.unit == QUANTITY_ANY || number.unit == key->quantity)
        return true;
    return diagnose_error(scope->diagnostics, item->where, "%s is %s, but %s is wanted here",
                          item->text, quantity_name(number.unit), quantity_name(key->quantity));
}

bool scope_value(Scope *scope, const Syntax *item, const Key *key, double *value)
{
    *value = key->absent;
    if (!item)
        return true;
    Value found;
    if (!evaluate(scope, item, 0, &found) || !check_unit(scope, item, key))
        return false;
    if (found.milli && (key->quantity == QUANTITY_FREQUENCY ||
                        (key->quantity == QUANTITY_RESISTANCE && found.milli_letter == 'M')))
        diagnose_warning(scope->diagnostics, found.milli->where,
                         "the %c in %s is milli, and this is %s; for mega, write 'meg'",
                         found.milli_letter, found.milli->text, quantity_name(key->quantity));
    const char *unmet = unmet_range(key->range, found.number);
    if (unmet)
        return diagnose_error(scope->diagnostics, item->where, "%s must be %s, not %g", key->name,
                              unmet, found.number);
    const bool is_whole = key->range == RANGE_COUNT || key->range == RANGE_INTEGER;
    *value = is_whole ? round(found.number) : found.number;
    return true;
}
