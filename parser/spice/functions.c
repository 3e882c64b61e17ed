/* The dialects' operators and functions, in terms of the native ones. The readings of ngspice are
 * those of release 39, whose parameters and B sources have a parser each. */
#include "parser/spice/rewriting.h"

#include <math.h>
#include <string.h>

enum {
    NGSPICE = 1 << DIALECT_NGSPICE,
    LTSPICE = 1 << DIALECT_LTSPICE,
    HSPICE = 1 << DIALECT_HSPICE,
    ANY = (1 << DIALECTS) - 1
};

typedef struct {
    const char *names;
    int arity;
    unsigned dialects;
    const char *formula;
} Formula;

/* The first row that fits counts. */
static const Formula FORMULAS[] = {
    {"? ternary_fcn", 3, ANY, "if(x, y, z)"},
    {"\\", 2, ANY, "int(x/y)"},
    {"limit", 3, ANY, "min(max(x, min(y, z)), max(y, z))"},
    {"pwrs", 2, ANY, "sign(x)*pow(abs(x), y)"},
    {"pow", 2, HSPICE, "pow(x, int(y))"},
    {"sqrt", 1, HSPICE, "sign(x)*sqrt(abs(x))"},
    {"log", 1, HSPICE, "sign(x)*ln(abs(x))"},
    {"log10", 1, HSPICE, "sign(x)*log10(abs(x))"},
    {"sign", 2, ANY, "if(y<0, -1, 1)*abs(x)"},
    {"sgn", 1, ANY, "sign(x)"},
    {"sqr square", 1, ANY, "x*x"},
    {"cbrt", 1, ANY, "sign(x)*pow(abs(x), 1/3)"},
    {"fabs", 1, ANY, "abs(x)"},
    {"arctan", 1, ANY, "atan(x)"},
    {"arcsin", 1, ANY, "asin(x)"},
    {"arccos", 1, ANY, "acos(x)"},
    {"u", 1, NGSPICE, "(sign(x) + 1)/2"},
    {"u stp", 1, ANY, "x>0"},
    {"u2", 1, ANY, "min(max(x, 0), 1)"},
    {"uramp", 1, ANY, "max(x, 0)"},
    {"buf", 1, ANY, "x>0.5"},
    {"inv", 1, ANY, "x<=0.5"},
    {"eq0", 1, ANY, "x==0"},
    {"ne0", 1, ANY, "x!=0"},
    {"gt0", 1, ANY, "x>0"},
    {"lt0", 1, ANY, "x<0"},
    {"ge0", 1, ANY, "x>=0"},
    {"le0", 1, ANY, "x<=0"},
    {"nint", 1, HSPICE, "round(x)"},
    {"nint", 1, ANY, "if(abs(x-int(x))==0.5, 2*round(x/2), round(x))"},
    {"sdt", 1, ANY, "idt(x)"},
    {"sdt", 2, ANY, "idt(x, y)"},
    {"par", 1, ANY, "x"},
    {"real", 1, ANY, "re(x)"},
    {"imag", 1, ANY, "im(x)"},
    {"magnitude", 1, ANY, "mag(x)"},
    {"ph", 1, LTSPICE, "phase(x)"},
};

/* Each gives its nominal value. */
static const Formula STATISTICS[] = {
    {"agauss gauss", 3, ANY, "x"},
    {"agauss gauss", 4, ANY, "x"},
    {"aunif unif limit mc agauss gauss", 2, ANY, "x"},
    {"aunif unif", 3, ANY, "x"},
    {"gauss flat", 1, ANY, "0"},
};

/* The SI's defining constants. */
static const Formula CONSTANTS[] = {
    {"temper", 0, ANY, "temp"},
    {"true", 0, ANY, "1"},
    {"false", 0, ANY, "0"},
    {"e", 0, ANY, "2.718281828459045"},
    {"boltz", 0, ANY, "1.380649e-23"},
    {"k", 0, LTSPICE, "1.380649e-23"},
    {"echarge", 0, ANY, "1.602176634e-19"},
    {"q", 0, LTSPICE, "1.602176634e-19"},
    {"planck", 0, ANY, "6.62607015e-34"},
    {"kelvin", 0, ANY, "-273.15"},
};

static const char *find_formula(const Formula *rows, size_t count, const Lowering *lowering,
                                const Syntax *call)
{
    const int arity = syntax_count(call->child);
    for (size_t i = 0; i < count; i++)
        if (rows[i].arity == arity && rows[i].dialects & 1U << lowering->dialect &&
            is_among(call->text, rows[i].names))
            return rows[i].formula;
    return NULL;
}

const char *dialect_name(const Lowering *lowering, const Syntax *word)
{
    if (g_hash_table_contains(lowering->parameter_names, word->text))
        return word->text;
    const bool is_temperature = name_equal(word->text, "temper");
    if (is_temperature && find_definition(lowering->block, DEFINES_PARAMETER, "temp"))
        diagnose_warning(lowering->diagnostics, word->where,
                         "temper is read as the parameter temp, which the deck defines; the "
                         "devices' temperature is that of .temp");
    /* Among results, such a name may be a node's or a measure's. */
    const char *value = is_temperature || !(lowering->is_in_output || lowering->is_in_native)
                            ? find_formula(CONSTANTS, G_N_ELEMENTS(CONSTANTS), lowering, word)
                            : NULL;
    return value ? value : word->text;
}

static bool is_power(const Syntax *tree)
{
    return tree->kind == SYNTAX_CALL && is_among(tree->text, "** ^");
}

static bool is_behavioral(const Lowering *lowering)
{
    const Syntax *card = lowering->card;
    if (!card || !strchr("BEG", g_ascii_toupper(card->text[0])))
        return false;
    for (const Syntax *item = card->next; item; item = item->next)
        if (is_among(item->text, "value vol cur table"))
            return true;
    return g_ascii_toupper(card->text[0]) == 'B';
}

bool sign_joins_base(Lowering *lowering, const Syntax *operand)
{
    if (operand->kind != SYNTAX_CALL || !g_str_equal(operand->text, "-") || operand->child->next ||
        !is_power(operand->child))
        return false;
    if (lowering->dialect == DIALECT_NGSPICE)
        return !is_behavioral(lowering) && starts_like_number(operand->child->child->text);
    diagnose_warning(lowering->diagnostics, operand->where,
                     "this is read as -(a^b), but some SPICEs read (-a)^b; add brackets");
    return false;
}

static bool may_be_negative(const Syntax *term)
{
    double value = 0;
    if (term_is_number(term, &value))
        return value < 0;
    return term->kind != SYNTAX_CALL || !is_among(term->text, "abs exp sqrt mag");
}

static void mention_negative_base(Lowering *lowering, const Syntax *call, const Syntax *base,
                                  const char *reading)
{
    double value = 0;
    if (lowering->dialect != DIALECT_UNKNOWN)
        return;
    g_autofree char *text = g_strdup_printf(
        "the power of a negative number %s here; SPICEs differ, and --dialect chooses", reading);
    if (term_is_number(base, &value) || term_has_probe(base))
        diagnose_warning(lowering->diagnostics, call->where, "%s", text);
    else if (is_first_mention(lowering, TOPIC_NEGATIVE_BASE))
        diagnose_note(lowering->diagnostics, call->where, "%s", text);
}

/* ngspice drops the base's sign, except in a parameter's pow(). The others keep it for a whole
 * exponent; for another, LTspice gives the real part and HSPICE cuts the exponent down. */
static const char *power_formula(Lowering *lowering, const Syntax *call, const Syntax *base)
{
    double exponent = 0;
    const bool is_known = term_is_number(base->next, &exponent);
    if (lowering->dialect != DIALECT_NGSPICE && is_power(call) && is_power(call->child))
        diagnose_warning(lowering->diagnostics, call->where,
                         "a^b^c is read as (a^b)^c, as ngspice does; add brackets");
    if (lowering->is_in_laplace || !may_be_negative(base) || (is_known && fmod(exponent, 2) == 0))
        return "pow(x, y)";
    if (lowering->dialect == DIALECT_NGSPICE)
        return is_power(call) || is_behavioral(lowering) ? "pow(abs(x), y)" : "pow(x, y)";
    const bool is_whole = is_known && exponent == round(exponent);
    if (is_whole || !is_known)
        mention_negative_base(lowering, call, base, "keeps its sign");
    if (is_whole || lowering->dialect == DIALECT_UNKNOWN)
        return "pow(x, y)";
    return lowering->dialect == DIALECT_HSPICE ? "pow(x, if(x<0, int(y), y))"
                                               : "pow(abs(x), y)*if(x<0, cos(pi*y), 1)";
}

static const char *pwr_formula(Lowering *lowering, const Syntax *call, const Syntax *base)
{
    const bool keeps_sign = lowering->dialect == DIALECT_HSPICE ||
                            (lowering->dialect != DIALECT_LTSPICE && is_behavioral(lowering));
    if (!may_be_negative(base))
        return "pow(x, y)";
    mention_negative_base(lowering, call, base, keeps_sign ? "is negative" : "is positive");
    return keeps_sign ? "sign(x)*pow(abs(x), y)" : "pow(abs(x), y)";
}

static bool is_boolean(const Syntax *term)
{
    return term->kind == SYNTAX_CALL && is_among(term->text, "< > <= >= == != && ||");
}

/* To LTspice a value is true above 0.5, and to the others unless it is 0. Only LTspice has if(), &
 * and | in a behavioral source, so they show its reading. */
static const char *truth_of(Lowering *lowering, const Syntax *call, const Syntax *term,
                            const char *name)
{
    const bool has_threshold =
        lowering->dialect == DIALECT_LTSPICE ||
        (!lowering->dialect && is_among(call->text, "if & |") && term_has_probe(term));
    if (is_boolean(term) || !has_threshold)
        return name;
    if (!lowering->dialect)
        diagnose_note(lowering->diagnostics, term->where,
                      "this counts as true above 0.5, as in LTspice");
    return arena_printf(lowering->arena, "(%s>0.5)", name);
}

static const char *logic_formula(Lowering *lowering, const Syntax *call, const Syntax *first)
{
    const char *x = truth_of(lowering, call, first, "x");
    if (!first->next)
        return arena_printf(lowering->arena, "%s==0", x);
    if (name_equal(call->text, "if"))
        return arena_printf(lowering->arena, "if(%s, y, z)", x);
    const char *y = truth_of(lowering, call, first->next, "y");
    if (call->text[0] == '^')
        diagnose_warning(lowering->diagnostics, call->where,
                         "^ is read as exclusive or, as LTspice does; a power is **");
    return arena_printf(lowering->arena, "%s %s %s", x,
                        call->text[0] == '^'   ? "!="
                        : call->text[0] == '&' ? "&&"
                                               : "||",
                        y);
}

static bool is_literal(const Syntax *term)
{
    for (const Syntax *part = term->child; part; part = part->next)
        if (!is_literal(part))
            return false;
    return term->kind == SYNTAX_CALL ? !term_has_probe(term) : term_is_number(term, &(double){0});
}

/* Among results, the max of one argument is taken over a waveform. */
static bool is_extreme_of_one(const Lowering *lowering, const Syntax *call, const Syntax *arguments)
{
    if (syntax_count(arguments) != 1 || !is_among(call->text, "max min"))
        return false;
    return lowering->is_in_output || lowering->is_in_native || lowering->vectors
               ? is_literal(arguments)
               : !term_has_probe(arguments);
}

const char *dialect_formula(Lowering *lowering, const Syntax *call, const Syntax *arguments)
{
    const int arity = syntax_count(arguments);
    if (strchr("+-/<>=", call->text[0]) || g_str_equal(call->text, "*"))
        return NULL;
    if (is_among(call->text, "! & | && || ^^") || (arity == 3 && name_equal(call->text, "if")))
        return logic_formula(lowering, call, arguments);
    if (g_str_equal(call->text, "^") && !lowering->dialect && !lowering->is_in_laplace &&
        is_first_mention(lowering, TOPIC_CARET))
        diagnose_note(lowering->diagnostics, call->where,
                      "^ is read as a power; to LTspice it is exclusive or");
    if (is_extreme_of_one(lowering, call, arguments))
        return "x";
    const char *formula = find_formula(FORMULAS, G_N_ELEMENTS(FORMULAS), lowering, call);
    if (formula)
        return formula;
    if (arity == 2 && is_among(call->text, "** ^ pow"))
        return power_formula(lowering, call, arguments);
    if (arity == 2 && name_equal(call->text, "pwr"))
        return pwr_formula(lowering, call, arguments);
    formula = find_formula(STATISTICS, G_N_ELEMENTS(STATISTICS), lowering, call);
    if (formula && is_first_mention(lowering, TOPIC_STATISTICS))
        diagnose_note(lowering->diagnostics, call->where,
                      "%s() and its like give their nominal value; .vary draws random ones",
                      call->text);
    return formula;
}
