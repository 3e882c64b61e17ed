/* An analysis, with the prints or checks that are wanted from it. */
#ifndef MODELS_ANALYSIS_H
#define MODELS_ANALYSIS_H

#include "models/circuit.h"
#include "models/formula.h"

#include <stdint.h>

typedef enum {
    ANALYSIS_TRAN,
    ANALYSIS_AC,
    ANALYSIS_NOISE,
    ANALYSIS_SENS,
    ANALYSIS_PZ,
    ANALYSIS_DC,
    ANALYSIS_OP,
    ANALYSIS_TONES,
    ANALYSIS_KINDS
} AnalysisKind;

typedef enum {
    START_ZERO,   /* every capacitor is empty or at its ic */
    START_STEADY, /* the clocks and the sources have run for ever */
    START_OP      /* they have stood still for ever */
} Start;

typedef enum {
    WINDOW_HANN,
    WINDOW_KAISER,
    WINDOW_RECTANGLE
} SpectrumWindow;

typedef struct {
    double stop;
    double step;  /* unused with a sampling clock */
    double first; /* the time that the steps count from */
    double from;  /* points up to this time are dropped; negative keeps all */
    Start start;
    SpectrumWindow window;
    bool has_noise;
    uint32_t seed;
} Transient;

typedef enum {
    SPACING_LINEAR,
    SPACING_LOG,
    SPACING_DECADE,
    SPACING_OCTAVE,
    SPACING_LIST
} Spacing;
typedef enum {
    RESPONSE_CONTINUOUS,
    RESPONSE_SAMPLED,
    RESPONSE_HELD
} Response;

typedef struct {
    Spacing spacing;
    int points;           /* in all, or in each decade or octave */
    const double *values; /* of a list */
    double first, last;
    Response response;
    int sideband;
    /* The input is a real cosine. At multiples of half the clock rate, an image of its negative
     * frequency then lands on the output frequency and is added. */
    bool adds_image;
    bool scans; /* each input gives a point for every sideband between these output frequencies */
    double lowest_output, highest_output;
} Sweep;

/* What .dc sweeps. Its values are those of the Sweep. */
typedef struct {
    const char *name;
    int element, input;     /* of a source; a resistor has only the first */
    const Circuit *nominal; /* the circuit as it is and at each point; NULL for a source */
    const Circuit **circuits;
} Swept;

/* A printed item or a check. Its term is real. */
typedef struct {
    const char *label;
    Location where;
    int term;
    bool is_magnitude; /* of a complex term that was asked for, which is its argument */
} Output;

typedef struct Analysis {
    AnalysisKind kind;
    Location where;
    Transient transient;
    Sweep sweep;
    Swept swept;
    int clock; /* whose falling edges sample the outputs, or NO_CLOCK */
    ReadSide side;
    Probe target;            /* the output of .noise, .sens or .pz */
    const char *noise_input; /* the source that .noise refers to, or NULL for the ac sources */
    Formula formula;
    GArray *outputs; /* of Output */
    bool is_by_runs; /* its points are Monte Carlo runs */
    /* The same analysis with its .meas as its only outputs, which may be itself; NULL if it has
     * none, or is a test's. */
    const struct Analysis *measures_alone;
} Analysis;

static inline const Output *analysis_output(const Analysis *analysis, int index)
{
    return &g_array_index(analysis->outputs, Output, index);
}

static inline int analysis_output_count(const Analysis *analysis)
{
    return (int)analysis->outputs->len;
}

bool analysis_output_is_waveform(const Analysis *analysis, int index);

/* A full turn if the output is a phase, and otherwise 0. */
static inline double analysis_output_turn(const Analysis *analysis, int index)
{
    return formula_term(&analysis->formula, analysis_output(analysis, index)->term)->turn;
}

bool analysis_output_is_spectrum(const Analysis *analysis, int index);

/* Whether it finds a steady state over frequency, which an unstable circuit does not have. */
static inline bool analysis_is_sweep(const Analysis *analysis)
{
    return analysis->kind != ANALYSIS_TRAN && analysis->kind < ANALYSIS_PZ;
}

/* Whether it solves a circuit that does not switch, tone by tone. */
static inline bool analysis_is_by_tones(const Analysis *analysis)
{
    return analysis->kind >= ANALYSIS_OP;
}

/* A spectrum can be neither checked nor tabulated by runs. */
const Analysis *analysis_without_spectra(const Analysis *analysis, Arena *arena);

const char *analysis_kind_name(AnalysisKind kind);
const char *window_name(SpectrumWindow window);
const char *analysis_name(const Analysis *analysis);
const char *analysis_abscissa_name(const Analysis *analysis);
const char *analysis_abscissa_unit(const Analysis *analysis);
const char *response_name(Response response);

int64_t sweep_count(const Sweep *sweep);
double sweep_frequency(const Sweep *sweep, int64_t index);

#endif
