/* Decks written out in an input language. */
#ifndef REPORT_EXPORT_H
#define REPORT_EXPORT_H

#include "faults/fault.h"
#include "models/deck.h"

typedef struct {
    const Deck *deck;

    const Circuit *circuit; /* with the fault, if one is injected */
    const Fault *fault;     /* or NULL */
} Export;

/* Each returns the text, or NULL with an error if the language cannot hold the circuit. What else
 * it has to leave out, it warns of. */

/* Keeps the hierarchy, the parameters, the faults and the tests. */
GString *export_native(const Export *export, Diagnostics *diagnostics);

/* Flat, with each resistance built of ideal switches and capacitors. */
GString *export_switcap(const Export *export, Diagnostics *diagnostics);

/* Flat, for ngspice. */
GString *export_spice(const Export *export, Diagnostics *diagnostics);

#endif
