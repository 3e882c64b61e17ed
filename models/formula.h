/* The prints or checks of one analysis, compiled to a list of terms. Each term refers only to
 * earlier ones, so the list is evaluated in order. */
#ifndef MODELS_FORMULA_H
#define MODELS_FORMULA_H

#include "models/arena.h"
#include "models/function.h"

typedef enum {
    PROBE_VOLTAGE,
    PROBE_CURRENT,
    PROBE_CHARGE
} ProbeKind;

/* A linear function of the circuit's unknowns. */
typedef struct {
    ProbeKind kind;
    int p, n;    /* of a voltage */
    int element; /* of a current or a charge */
} Probe;

typedef enum {
    TERM_CONSTANT,
    TERM_PROBE,
    TERM_ABSCISSA,
    TERM_OUTPUT_FREQUENCY,
    TERM_FUNCTION,
    TERM_REDUCTION
} TermKind;

typedef struct {
    TermKind kind;
    bool is_waveform;
    bool is_complex;
    /* How many passes over the points must end before its value is known. A reduction ends a
     * pass, so max(x - mean(x)) takes two; that needs no stored waveform. */
    int pass;
    double complex constant;
    int probe;
    const Function *function;
    Reduction reduction;
    int arguments[MAX_ARITY];
} Term;

typedef struct {
    GArray *terms;  /* of Term */
    GArray *probes; /* of Probe, each once */
    bool probes_are_complex;
} Formula;

Formula formula_new(Arena *arena, bool probes_are_complex);

static inline const Term *formula_term(const Formula *formula, int index)
{
    return &g_array_index(formula->terms, Term, index);
}

/* Each of these returns the index of the term that holds the result. */
int formula_constant(Formula *formula, double complex value, bool is_complex);
int formula_probe(Formula *formula, Probe probe);
int formula_axis(Formula *formula, TermKind axis); /* the abscissa or the output frequency */
int formula_apply(Formula *formula, const Function *function, const int *arguments);
int formula_reduce(Formula *formula, Reduction reduction, int argument);

/* The term itself if it is real, and otherwise its magnitude. */
int formula_real(Formula *formula, int term);

int formula_passes(const Formula *formula);

/* Whether the term is in volts: a sum, multiple, magnitude or summary of voltage probes. */
bool formula_is_voltage(const Formula *formula, int term);

#endif
