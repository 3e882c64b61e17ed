/* How well a behavioral model predicts what the kept tests catch in a block made of parts.
 *
 * A part's detection limit is found twice. SPd comes from running the kept tests on the parts. SPdT
 * is where the part first takes some behavioral value past its own detection limit, as the checks
 * with measures= find it. */
#ifndef FAULTS_OPTIMIZE_LEVELS_H
#define FAULTS_OPTIMIZE_LEVELS_H

#include "faults/optimize/optimum.h"

/* Gives the measuring checks of the parts' campaign their limits. False, with an error, if that
 * deck does not go with the behavioral one. */
bool levels_prepare(const Optimum *optimum, Campaign *parts, Diagnostics *diagnostics);

/* Adds the translations, which borrow from the campaign. */
bool levels_compare(Optimum *optimum, const Campaign *parts, Diagnostics *diagnostics);

/* The escapes that the behavioral model overlooks, as a part of the faulty parts. */
double translation_error(const Translation *translation);

#endif
