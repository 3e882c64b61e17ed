/* The behavioral RF blocks, as the solver of tones sees them. Each has resistive ports, and behind
 * its output a source that takes the network's next input. */
#ifndef MODELS_RADIO_H
#define MODELS_RADIO_H

#include "models/element.h"

#include "models/function.h"

enum {
    RADIO_OUTPUT,
    RADIO_INPUT,
    RADIO_OSCILLATOR
}; /* the terminals */

/* For an incident wave x of peak A, the output into a matched load is
 *     gain (x (1 + fifth A^4) + second x^2 + third x^3) + offset. */
typedef struct {
    double incidence; /* x for each volt at the input */
    double drive;     /* the source for each volt into a matched load */
    double gain, second, third, fifth, offset;
    double saturation; /* the peak beyond which the polynomial means nothing */
    double phase;      /* of a mixer, in radians */
} RadioLaw;

RadioLaw radio_law(const Element *block);

/* A filter's Butterworth shape. */
double complex radio_filter_response(const Element *filter, double frequency);

double watts_of_dbm(double dbm);

#endif
