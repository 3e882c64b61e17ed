/* How a deck's values differ from part to part: spreads, corners and specifications. */
#ifndef MODELS_VARIATION_H
#define MODELS_VARIATION_H

#include "models/circuit.h"

#include <stdint.h>

enum {
    KNOB_PARAMETER = -1,
    KNOB_VALUE = -1
};

/* One number of the deck that can be turned. */
typedef struct {
    int element; /* or KNOB_PARAMETER */
    int index;   /* of the element's key, or KNOB_VALUE; or of the top-level parameter */
} Knob;

/* These are for an element's knob. Setting keeps a value that must be positive above zero. */
double knob_value(const Circuit *circuit, Knob knob);
void knob_set(Circuit *circuit, Knob knob, double value);

typedef enum {
    DISTRIBUTION_GAUSSIAN,
    DISTRIBUTION_UNIFORM
} Distribution;

typedef struct {
    Knob knob;
    uint64_t stream; /* knobs with the same stream get the same draws */
    double sigma;
    bool is_absolute; /* otherwise sigma is a part of the value */
    Distribution distribution;
} Spread;

/* A value times the factor, plus the shift. */
typedef struct {
    Knob knob;
    double factor, shift;
} Change;

/* It depends on nothing but its arguments, so runs can be made in any order. */
Change spread_draw(const Spread *spread, uint32_t seed, int run);

/* The same, between 0 and 1. */
double uniform_draw(uint32_t seed, int index);

typedef struct {
    const char *name;
    Location where;
    const struct Syntax *settings; /* assignments to parameters */
} Corner;

typedef struct {
    const char *name;
    Location where;
    Knob knob;
    double typical;
    double min, max; /* the one not given is infinite */
    double cpk;      /* or NAN */
    /* A part's min and max as written, where they follow a parameter or the part; or NULL. */
    const struct Syntax *expressions[2];
} Spec;

/* The faulty values that are taken to occur reach from the limit to here. */
double spec_far_value(const Spec *spec, double limit);

/* The share of parts whose value is further from the typical one than this, on its side. */
double spec_tail(const Spec *spec, double value);

typedef struct {
    bool is_given;
    Location where;
    int runs; /* 0 goes on until the moments settle */
    uint32_t seed;
    double required; /* the probability of detection at which a fault counts as caught */
} MonteCarlo;

#endif
