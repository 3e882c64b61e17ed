/* A circuit element, and the description that each kind of element gives of itself. */
#ifndef MODELS_ELEMENT_H
#define MODELS_ELEMENT_H

#include "models/diagnostics.h"
#include "models/quantity.h"
#include "models/source.h"

enum {
    GROUND = 0,
    MAX_TERMINALS = 4,
    MAX_OWN_KEYS = 15
};

/* The keys that kinds share come after each kind's own. */
enum {
    ELEMENT_M =
        MAX_OWN_KEYS, /* how many stand in parallel, with those of the instances around it */
    ELEMENT_TEMP,
    ELEMENT_DTEMP,
    MAX_KEYS
};

typedef enum {
    FAULT_STUCK_ON,
    FAULT_STUCK_OPEN,
    FAULT_SHORT,
    FAULT_OPEN,
    FAULT_SCALE,
    FAULT_OFFSET,
    FAULT_STUCK_0,
    FAULT_STUCK_1,
    FAULT_BRIDGE,
    FAULT_BREAK, /* of a net, between its terminals */
    FAULT_SPEC,  /* a mutant: one value outside its specification */
    FAULT_KINDS
} FaultKind;

const char *fault_kind_name(FaultKind kind);

/* Whether it is the id of a bridge or a break, which goes on with a list. */
bool fault_id_has_nets(const char *id);

/* An id as a .fault statement writes it; NULL if it is none. */
char *fault_id_words(const char *id);

/* What stands between an element's nodes and its keys. */
typedef enum {
    FORM_VALUE,        /* a number */
    FORM_SENSED_VALUE, /* the source whose current it senses, then a number */
    FORM_WINDINGS,     /* the inductors that it couples, then a number */
    FORM_CONTROL,      /* a clock */
    FORM_SOURCE,       /* dc, ac and a wave */
    FORM_BLOCK,        /* the type's name; its value is a key */
    FORM_DEVICE,       /* a model's name */
    FORM_EXPRESSION,   /* of the circuit's voltages and currents */
    FORM_LOGIC         /* like a block, but its output comes first and is a logic signal */
} ElementForm;

/* A control is 2 * signal, plus 1 if inverted, or one of these. The clocks are the first signals.
 */
enum {
    CONTROL_ALWAYS_ON = -1,
    CONTROL_ALWAYS_OFF = -2
};

typedef enum {
    LOGIC_NONE,
    LOGIC_GATE,
    LOGIC_FLIP_FLOP,
    LOGIC_COMPARATOR
} LogicRole;

enum {
    NO_CONTROL = -3,
    CONTROL_SENSED = -4 /* a switch follows its threshold */
};

/* This also turns the one constant into the other. */
static inline int control_inverse(int control)
{
    return control ^ 1;
}

/* A switch is closed above the level plus the hysteresis, and open from the level less it down. */
typedef struct {
    double level, hysteresis;
    double transition;   /* the width over which the resistance moves smoothly, or 0 for a step */
    bool closes_below;   /* the other way round */
    bool starts_closed;  /* if the control starts between the two */
    bool senses_current; /* of the sensed element; otherwise the voltage of its last two nodes */
} SwitchThreshold;

/* A logic part's connections, all controls. */
typedef struct {
    int output;
    int clock; /* or NO_CONTROL */
    const int *inputs;
    int input_count;
} LogicPins;

typedef enum {
    STUCK_NOT,
    STUCK_LOW,
    STUCK_HIGH
} Stuck;

typedef enum {
    RADIO_NONE,
    RADIO_AMPLIFIER,
    RADIO_MIXER,
    RADIO_FILTER
} RadioRole;

typedef struct Behavior Behavior;
typedef struct DeviceLaw DeviceLaw;
typedef struct DeviceModel DeviceModel;
typedef struct Element Element;
typedef struct Network Network;
typedef struct Options Options;

typedef struct {
    const char *name;   /* the class in .fault, and a block's type */
    const char *family; /* a wider class, or NULL */
    char letter;
    const char *usage;
    int terminals;
    ElementForm form;
    Key value;
    Key keys[MAX_KEYS]; /* the unused ones have no name */
    bool faults[FAULT_KINDS];
    bool current_can_be_sensed;
    bool has_temperature;  /* so that it takes temp and dtemp */
    const DeviceLaw *law;  /* of a nonlinear device, or NULL */
    const DeviceLaw *card; /* the keys of the .model that a linear part may name, or NULL */
    RadioRole radio;
    const char *const *types; /* the words that its key "type" takes, or NULL */
    LogicRole role;
    int fewest_inputs, most_inputs;     /* logic ones */
    bool (*gate)(int high, int inputs); /* its output, with that many of its inputs high */
    /* Adds the element's equations. Returns the branch that carries its current, or -1. */
    int (*lower)(const Element *element, Network *network);
    /* Fills in what the statement leaves to its model, if it has one, and to the options. Returns
     * why it cannot, or NULL. The function may be NULL. */
    const char *(*complete)(Element *element, DeviceModel *model, const Options *options);
    /* Why its keys do not go together, or NULL if they do. The function may be NULL. */
    const char *(*inconsistency)(const Element *element);
} ElementKind;

struct Element {
    const ElementKind *kind;
    const char *name;
    Location where;
    int nodes[MAX_TERMINALS];
    double value; /* what a scale fault multiplies; 1 for a source or a switch */
    double keys[MAX_KEYS];
    double copies; /* of the subcircuit that holds it; a current that it senses is one copy's */
    int control;
    int sensed;                  /* an element's index */
    const char *const *windings; /* their full names; NULL ends them */
    const Source *source;
    const DeviceModel *model;
    const LogicPins *pins;
    const Behavior *behavior;
    const SwitchThreshold *threshold;
    Stuck stuck;
};

/* One of a kind, on no nodes yet, with every key absent. */
Element element_of_kind(const ElementKind *kind);

/* In degrees Celsius: its own temp, or else the circuit's plus its dtemp. */
double element_temperature(const Element *element, const Options *options);

extern const ElementKind COUPLING, JFET;

/* The kinds in turn, from index 0; NULL after the last. */
const ElementKind *element_kind_at(int index);

extern const ElementKind CAPACITOR, RESISTOR, INDUCTOR, SWITCH, VOLTAGE_SOURCE, CURRENT_SOURCE,
    VCVS, VCCS, CCCS, CCVS, OPAMP, FDOPAMP, COMPARATOR, FLIP_FLOP, AND_GATE, OR_GATE, NAND_GATE,
    NOR_GATE, XOR_GATE, XNOR_GATE, NOT_GATE, RFAMP, MIXER, FILTER, DIODE, MOSFET, BIPOLAR,
    CONTROLLED_SWITCH, CURRENT_CONTROLLED_SWITCH, LATCH, ADC, BEHAVIORAL_VOLTAGE,
    BEHAVIORAL_CURRENT, BEHAVIORAL_RESISTOR, BEHAVIORAL_CAPACITOR, BEHAVIORAL_CHARGE;

/* The kinds that no statement names, of which others are made. */
extern const ElementKind LEVEL_DETECTOR, LOGIC_DRIVER, CONSTANT_VOLTAGE, CONSTANT_CURRENT,
    NONLINEAR_SOURCE, RETIRED_LOGIC;

/* Whether only Newton's method can solve it. */
static inline bool element_is_nonlinear(const Element *element)
{
    return element->kind->law || element->kind == &NONLINEAR_SOURCE;
}

/* Turns an element into a switch that follows a threshold. */
void element_make_switch(Element *element, const SwitchThreshold *threshold, double ron,
                         double roff);

/* Keys that are read outside their element's file. An unset one (NAN) is ideal. */
enum {
    SWITCH_RON,
    SWITCH_ROFF
};
enum {
    SOURCE_ROUT
};
enum {
    PASSIVE_IC /* NAN on a capacitor that gives none */
};
enum {
    LOGIC_IC,
    LOGIC_DELAY,
    LOGIC_RISE,
    LOGIC_FALL,
    COMPARATOR_VOS,
    COMPARATOR_HYSTERESIS,
    LOGIC_IS_LIMIT /* a level detector that is low while a limiter is in its linear range */
};
enum {
    BEHAVIORAL_OFFSET,
    BEHAVIORAL_ROUT
};

/* The key at a place below MAX_KEYS, or NULL if the kind has none there. */
const Key *element_key_at(const ElementKind *kind, int index);

/* The place of a key among a kind's, or -1. */
int element_key(const ElementKind *kind, const char *name);

bool is_class(const char *name);
bool is_in_class(const ElementKind *kind, const char *name);
bool part_matches(const Element *part, const char *class_or_pattern);

#endif
