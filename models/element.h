/* A circuit element, and the description that each kind of element gives of itself. */
#ifndef MODELS_ELEMENT_H
#define MODELS_ELEMENT_H

#include "models/diagnostics.h"
#include "models/quantity.h"
#include "models/source.h"

enum {
    GROUND = 0,
    MAX_TERMINALS = 4,
    MAX_KEYS = 6
};

typedef enum {
    FAULT_STUCK_ON,
    FAULT_STUCK_OPEN,
    FAULT_SHORT,
    FAULT_OPEN,
    FAULT_SCALE,
    FAULT_BRIDGE,
    FAULT_KINDS
} FaultKind;

const char *fault_kind_name(FaultKind kind);

/* What stands between an element's nodes and its keys. */
typedef enum {
    FORM_VALUE,        /* a number */
    FORM_SENSED_VALUE, /* the source whose current it senses, then a number */
    FORM_CONTROL,      /* a clock */
    FORM_SOURCE,       /* dc, ac and a wave */
    FORM_BLOCK         /* the type's name; its value is a key */
} ElementForm;

/* A switch's control is 2 * clock, plus 1 if inverted, or one of these. */
enum {
    CONTROL_ALWAYS_ON = -1,
    CONTROL_ALWAYS_OFF = -2
};

typedef struct Element Element;
typedef struct Network Network;

typedef struct {
    const char *name; /* the class in .fault, and a block's type */
    char letter;
    const char *usage;
    int terminals;
    ElementForm form;
    Key value;
    Key keys[MAX_KEYS]; /* the unused ones have no name */
    bool faults[FAULT_KINDS];
    bool current_can_be_sensed;
    /* Adds the element's equations. Returns the branch that carries its current. */
    int (*lower)(const Element *element, Network *network);
} ElementKind;

struct Element {
    const ElementKind *kind;
    const char *name;
    Location where;
    int nodes[MAX_TERMINALS];
    double value; /* what a scale fault multiplies; 1 for a source or a switch */
    double keys[MAX_KEYS];
    int control;
    int sensed; /* an element's index */
    const Source *source;
};

/* The kinds in turn, from index 0; NULL after the last. */
const ElementKind *element_kind_at(int index);

extern const ElementKind CAPACITOR, RESISTOR, INDUCTOR, SWITCH, VOLTAGE_SOURCE, CURRENT_SOURCE,
    VCVS, VCCS, CCCS, CCVS, OPAMP, FDOPAMP;

/* Keys that are read outside their element's file. An unset one (NAN) is ideal. */
enum {
    SWITCH_RON,
    SWITCH_ROFF
};

#endif
