/* The gain from each input to each probe of a linear circuit that does not switch. */
#ifndef ENGINE_COUPLINGS_H
#define ENGINE_COUPLINGS_H

#include "engine/system.h"

typedef struct {
    const System *system;
    Matrix *resistive;  /* all the gains, if no frequency changes them */
    GHashTable *solved; /* otherwise the probes' phasors, by input and frequency */
    bool *is_high;
} Couplings;

/* It starts as {0}, and is to be cleared even if this fails. */
bool couplings_open(Couplings *couplings, const System *system, Diagnostics *diagnostics);
void couplings_clear(Couplings *couplings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Couplings, couplings_clear)

bool coupling_at(const Couplings *couplings, int probe, int input, double frequency,
                 double complex *gain, Diagnostics *diagnostics);

#endif
