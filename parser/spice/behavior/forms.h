/* The cards that are lowered here. */
#ifndef PARSER_SPICE_BEHAVIOR_FORMS_H
#define PARSER_SPICE_BEHAVIOR_FORMS_H

#include "parser/spice/lowering.h"

/* B sources, and the E, F, G and H sources that are more than a gain. */
LowerCard lower_formula_source;

/* XSPICE's A cards, and LTspice's. */
LowerCard lower_code_model, lower_special_function;

/* Puts sources in place of LTspice's rand(), random() and white(), in the statements that the card
 * has given, which are the block's from `first` on. */
void replace_random_functions(Cursor *cursor, guint first);

#endif
