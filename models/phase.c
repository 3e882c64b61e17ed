#include "models/phase.h"

static const double ROUNDING = 1e-9;

/* What is a turn for both: the shorter, if the longer is a multiple of it. */
static double common_turn(double a, double b)
{
    const double shorter = fmin(a, b);
    const double longer = fmax(a, b);
    return shorter > 0 && fabs(remainder(longer, shorter)) <= ROUNDING * longer ? shorter : 0;
}

static double multiple(double turn, double factor)
{
    return isfinite(turn * factor) ? fabs(turn * factor) : 0;
}

static double arithmetic_turn(Arithmetic arithmetic, const Term *left, const Term *right)
{
    switch (arithmetic) {
    case ARITHMETIC_ADD:
    case ARITHMETIC_SUBTRACT:
        return !left->reads_circuit    ? right->turn
               : !right->reads_circuit ? left->turn
                                       : common_turn(left->turn, right->turn);
    case ARITHMETIC_MULTIPLY:
        return multiple(left->turn, right->folded) + multiple(right->turn, left->folded);
    case ARITHMETIC_DIVIDE:
        return multiple(left->turn, 1 / right->folded);
    default:
        return 0;
    }
}

static double function_turn(const Formula *formula, const Term *term)
{
    const char *name = term->function->name;
    const Term *first = formula_term(formula, term->arguments[0]);
    if (term->function->arity == 1)
        return name_equal(name, "phase") ? 360 : name_equal(name, "-") ? first->turn : 0;
    const Term *second = formula_term(formula, term->arguments[1]);
    if (name_equal(name, "atan2"))
        return 2 * G_PI;
    if (name_equal(name, "mod"))
        return fabs(second->folded - first->turn) <= ROUNDING * first->turn ? first->turn : 0;
    if (name_equal(name, "if"))
        return common_turn(second->turn, formula_term(formula, term->arguments[2])->turn);
    return arithmetic_turn(term->function->arithmetic, first, second);
}

static bool is_one_of_the_values(const Term *term)
{
    if (term->kind == TERM_REDUCTION)
        return term->reduction == REDUCTION_MAX || term->reduction == REDUCTION_MIN ||
               term->reduction == REDUCTION_MEAN;
    const MeasureKind kind = term->measure.kind;
    return term->kind == TERM_MEASURE && (kind == MEASURE_MAX || kind == MEASURE_MIN ||
                                          kind == MEASURE_AVG || kind == MEASURE_VALUE);
}

double phase_turn(const Formula *formula, const Term *term)
{
    if (!term->reads_circuit || term->is_complex)
        return 0;
    if (term->kind == TERM_FUNCTION)
        return function_turn(formula, term);
    if (term->kind == TERM_FIGURE)
        return term->figure.kind == FIGURE_DEGREES ? 360 : 0;
    return is_one_of_the_values(term) ? formula_term(formula, term->arguments[0])->turn : 0;
}

/* Whether it is a multiple or a summary of one angle, as opposed to a sum. */
static bool is_principal(const Formula *formula, const Term *term)
{
    while (term->kind != TERM_FIGURE) {
        const char *name = term->function ? term->function->name : "";
        if (name_equal(name, "phase") || name_equal(name, "atan2"))
            return true;
        if (term->function && term->function->arity > 1 && !name_equal(name, "*") &&
            !name_equal(name, "/"))
            return false;
        const Term *first = formula_term(formula, term->arguments[0]);
        term = first->turn > 0 ? first : formula_term(formula, term->arguments[1]);
    }
    return true;
}

static int apply(Formula *formula, const char *name, int left, int right)
{
    return formula_apply(formula, function_find(name, 2), (const int[]){left, right});
}

/* x - turn round(x / turn) */
int phase_principal(Formula *formula, int term)
{
    const double length = formula_term(formula, term)->turn;
    if (length == 0 || is_principal(formula, formula_term(formula, term)))
        return term;
    const int turn = formula_constant(formula, length, false);
    const int ratio = apply(formula, "/", term, turn);
    const int turns = formula_apply(formula, function_find("round", 1), &ratio);
    return apply(formula, "-", term, apply(formula, "*", turn, turns));
}

static bool is_spoilt_by_jump(const Term *summary)
{
    const MeasureKind kind = summary->measure.kind;
    if (summary->kind == TERM_REDUCTION)
        return summary->reduction == REDUCTION_MEAN || summary->reduction == REDUCTION_PP;
    return summary->kind == TERM_MEASURE && (kind == MEASURE_AVG || kind == MEASURE_PP ||
                                             kind == MEASURE_VALUE || kind == MEASURE_SLOPE);
}

static bool is_extreme(const Term *summary)
{
    const MeasureKind kind = summary->measure.kind;
    if (summary->kind == TERM_REDUCTION)
        return summary->reduction == REDUCTION_MAX || summary->reduction == REDUCTION_MIN;
    return summary->kind == TERM_MEASURE && (kind == MEASURE_MIN || kind == MEASURE_MAX ||
                                             kind == MEASURE_MIN_AT || kind == MEASURE_MAX_AT);
}

PhaseFollower phase_follower(const Formula *formula, const Term *summary)
{
    const bool follows = is_spoilt_by_jump(summary) || (formula->is_judged && is_extreme(summary));
    /* An angle in a transient may truly jump, or go round for ever. */
    const double turn = follows && formula->probes_are_complex
                            ? formula_term(formula, summary->arguments[0])->turn
                            : 0;
    return (PhaseFollower){turn, NAN, false};
}

double phase_follow(PhaseFollower *follower, double value)
{
    const double near = phase_near(value, follower->last, follower->turn);
    if (isfinite(near)) {
        follower->has_turned |= near != value;
        follower->last = near;
    }
    return near;
}

const double *phase_follow_block(PhaseFollower *follower, const double *values, size_t count,
                                 double *room)
{
    if (follower->turn == 0)
        return values;
    for (size_t i = 0; i < count; i++)
        room[i] = phase_follow(follower, values[i]);
    return room;
}

double phase_result(const PhaseFollower *follower, const Term *summary, double value)
{
    return follower->has_turned ? phase_near(value, 0, summary->turn) : value;
}
