/* All that a run's input says: a circuit, its analyses, its faults and its tests. */
#ifndef MODELS_DECK_H
#define MODELS_DECK_H

#include "models/analysis.h"
#include "models/variation.h"
#include "models/weight.h"

typedef enum {
    LIMITS_FIXED,  /* min and max; the one not given is infinite */
    LIMITS_BAND,   /* abstol + reltol |nominal| around the fault-free response */
    LIMITS_OF_PEAK /* reltol times the fault-free response's peak, around that response */
} LimitsKind;

typedef struct {
    LimitsKind kind;
    double min, max;
    double abstol, reltol;
    double sigmas; /* if not 0, the band is around the good parts' mean, and wider by that many */
    const char *measures; /* the specified value that the check stands for, or NULL */
    int hits;             /* points outside that make a failure */
    int run;              /* and how many of them in a row */
} Limits;

/* An analysis and the circuit to run it on, which has the parameter values set for it. All the
 * circuits of a deck have the same elements and nodes in the same order. */
typedef struct {
    const char *name; /* of a test; NULL for a plain analysis */
    const Circuit *circuit;
    const Analysis *analysis;
    const Limits *limits;        /* in a test, one for each output */
    const char *statement;       /* of the analysis, as typed */
    const struct Origin *origin; /* from which the parser can make it again */
} Experiment;

/* Terminals of a net, each written PART or PART:PIN. */
typedef struct {
    const char *const *names;
    const Location *places;
    int count;
} TerminalNames;

/* One kind of fault from a .fault statement. */
typedef struct {
    const char *target; /* a class or a pattern; for a bridge or a break, a net */
    Location where;
    const char *other_net;
    Location other_where;
    Location kind_where;
    const char *pins; /* of a transistor's short or open; NULL for all three */
    double
        factor; /* of a scale fault; the volts of an offset; the side of a mutant, or 0 for both */
    double resistance;    /* NAN for the default */
    const Weight *weight; /* NULL for 1 */
    TerminalNames cut;    /* what a break cuts off; "A to B" is a run of the net's .terminals */
    /* The size or the resistance as written, if it names a parameter; otherwise NULL. */
    const struct Syntax *expression;
    FaultKind kind;
    bool is_extracted; /* from a layout: its names are no patterns, and the circuit may lack them */
} FaultRule;

/* Whether its value is the factor, and not the resistance. */
static inline bool fault_is_sized(FaultKind kind)
{
    return kind == FAULT_SCALE || kind == FAULT_OFFSET;
}

typedef struct {
    const char *pattern;
    Location where;
    const char *reason;
} Exclusion;

typedef struct {
    Arena *arena;
    const char *title; /* or NULL */
    const Circuit *circuit;
    GArray *analyses;     /* of Experiment */
    GArray *tests;        /* of Experiment */
    GArray *fault_rules;  /* of FaultRule */
    GHashTable *routings; /* the TerminalNames of .terminals, by net */
    GArray *exclusions;   /* of Exclusion */
    GArray *spreads;      /* of Spread */
    GArray *corners;      /* of Corner */
    GArray *specs;        /* of Spec */
    MonteCarlo montecarlo;
    const FaultRule *injected; /* by .inject, or NULL */
    const char *lost_analysis; /* why one was skipped, or NULL */
    GPtrArray *paths;          /* of the files that were read */
    GPtrArray *texts;          /* likewise */

    /* The parser's own form of the deck, from which it can be written out again: native statements
     * with the includes in place, and the assignments that replace top-level parameters. */
    const GPtrArray *statements, *definitions;
} Deck;

Deck *deck_new(void);

/* Leaves only its files and statements, so that those can be elaborated again. */
void deck_forget_results(Deck *deck);

void deck_free(Deck *deck);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Deck, deck_free)

static inline const Experiment *experiment_at(const GArray *experiments, guint index)
{
    return &g_array_index(experiments, Experiment, index);
}

#endif
