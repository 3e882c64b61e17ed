/* A switch whose resistance moves smoothly with its control, by PSpice's law. */
#ifndef MODELS_DEVICES_GRADUAL_SWITCH_H
#define MODELS_DEVICES_GRADUAL_SWITCH_H

#include "models/behavior/expression.h"
#include "models/circuit.h"

/* The current through a switch whose threshold is the middle of a transition that many volts wide.
 */
Behavior gradual_switch_current(const Element *part, double width, Arena *arena);

#endif
