/* The prints or checks of one analysis, compiled to a list of terms. Each term refers only to
 * earlier ones, so the list is evaluated in order. */
#ifndef MODELS_FORMULA_H
#define MODELS_FORMULA_H

#include "models/arena.h"
#include "models/diagnostics.h"
#include "models/function.h"

typedef enum {
    PROBE_VOLTAGE,
    PROBE_CURRENT,
    PROBE_CHARGE,
    PROBE_LOGIC,
    PROBE_DELAY,   /* a voltage's group delay */
    PROBE_DENSITY, /* these two are of .noise */
    PROBE_INPUT_DENSITY,
    PROBE_GAIN_SENSITIVITY, /* and these of .sens, to an element */
    PROBE_PHASE_SENSITIVITY
} ProbeKind;

/* A waveform that the simulation gives. */
typedef struct {
    ProbeKind kind;
    int p, n;     /* of a voltage */
    int element;  /* of a current or a charge */
    int control;  /* of a logic signal */
    int terminal; /* of a transistor, that the current flows into */
} Probe;

/* A number that the simulation gives when it has ended. */
typedef enum {
    FIGURE_NOISE,
    FIGURE_INPUT_NOISE,
    FIGURE_CONTRIBUTION, /* of an element */
    FIGURE_ORDER,
    FIGURE_RADIUS,
    FIGURE_POLE_F0, /* these four are of the index-th root; 0 is the dominant one */
    FIGURE_POLE_Q,
    FIGURE_ZERO_F0,
    FIGURE_ZERO_Q,
    FIGURE_LEVEL, /* these three are of one tone of the index-th probe */
    FIGURE_DBM,
    FIGURE_DEGREES
} FigureKind;

typedef struct {
    FigureKind kind;
    int index;
    double frequency, ohms; /* of a tone */
    int term;               /* that holds it */
} Figure;

typedef enum {
    SPECTRAL_SNR,
    SPECTRAL_SNDR,
    SPECTRAL_THD,
    SPECTRAL_SFDR,
    SPECTRAL_ENOB,
    SPECTRAL_AMPLITUDES, /* the spectrum itself */
    SPECTRALS
} Spectral;

const char *spectral_name(Spectral spectral);

/* Unlike a reduction, a measure is of the curve between the points too. */
typedef enum {
    MEASURE_AVG,
    MEASURE_INTEG,
    MEASURE_RMS,
    MEASURE_MIN,
    MEASURE_MAX,
    MEASURE_PP,
    MEASURE_MIN_AT,
    MEASURE_MAX_AT,
    MEASURE_VALUE, /* these three are read at a point or at a crossing */
    MEASURE_SLOPE,
    MEASURE_WHEN, /* its signal is the abscissa */
    MEASURE_KINDS
} MeasureKind;

typedef enum {
    CROSSING_EITHER,
    CROSSING_RISE,
    CROSSING_FALL
} CrossingDirection;

enum {
    NO_TERM = -1,
    LAST_CROSSING = 0
};

typedef struct {
    MeasureKind kind;
    Location where;
    int signal;   /* these four are real terms, and all but the first may be NO_TERM */
    int trigger;  /* whose crossings of zero are counted */
    int from, to; /* of the window; both are the point, for a value with no trigger */
    CrossingDirection direction;
    int count; /* of the crossing, from 1; or LAST_CROSSING */
} Measure;

/* Over the whole analysis, and with no trigger. */
Measure measure_new(MeasureKind kind, int signal, Location where);

const char *measure_kind_name(MeasureKind kind);
bool measure_kind_find(const char *name, MeasureKind *kind);

typedef enum {
    TERM_CONSTANT,
    TERM_FIGURE,
    TERM_SPECTRAL,
    TERM_PROBE,
    TERM_ABSCISSA,
    TERM_OUTPUT_FREQUENCY,
    TERM_FUNCTION,
    TERM_REDUCTION,
    TERM_MEASURE
} TermKind;

typedef struct {
    TermKind kind;
    bool is_waveform;
    bool is_complex;
    bool is_spectrum;   /* it has a value for each bin; such a term is no waveform */
    bool reads_circuit; /* as opposed to only constants and the abscissa */
    double folded;      /* its value, if it is made of real constants alone; otherwise NAN */
    double turn;        /* of a phase, a full turn in its unit; otherwise 0 */
    /* How many passes over the points must end before its value is known. A reduction ends a
     * pass, so max(x - mean(x)) takes two; that needs no stored waveform. */
    int pass;
    double complex constant;
    int probe;
    const Function *function;
    Reduction reduction;
    Measure measure;
    Figure figure;
    Spectral spectral;
    double bandwidth; /* of a spectral term; INFINITY for all */
    int arguments[MAX_ARITY];
} Term;

typedef struct {
    GArray *terms;  /* of Term */
    GArray *probes; /* of Probe, each once */
    bool probes_are_complex;
    bool is_judged; /* its outputs are checks, in which a phase's size and extremes are on the
                       circle */
} Formula;

Formula formula_new(Arena *arena, bool probes_are_complex);

static inline const Term *formula_term(const Formula *formula, int index)
{
    return &g_array_index(formula->terms, Term, index);
}

static inline const Probe *formula_probes(const Formula *formula)
{
    return (const void *)formula->probes->data;
}

/* Each of these returns the index of the term that holds the result. */
int formula_constant(Formula *formula, double complex value, bool is_complex);
int formula_probe(Formula *formula, Probe probe);
int formula_axis(Formula *formula, TermKind axis); /* the abscissa or the output frequency */
int formula_apply(Formula *formula, const Function *function, const int *arguments);
int formula_reduce(Formula *formula, Reduction reduction, int argument);
int formula_measure(Formula *formula, Measure measure);

int formula_figure(Formula *formula, Figure figure);
int formula_spectral(Formula *formula, Spectral spectral, int argument, double bandwidth);

/* A figure of one tone of a probe, which sets its index. */
int formula_tone(Formula *formula, Probe probe, Figure figure);

/* The term itself if it is real, and otherwise its magnitude. */
int formula_real(Formula *formula, int term);

int formula_passes(const Formula *formula);

/* Whether the term is in volts: a sum, multiple, magnitude or summary of voltage probes. */
bool formula_is_voltage(const Formula *formula, int term);

#endif
