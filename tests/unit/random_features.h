/* Seeded random filters that combine the features which a designer's deck combines. */
#ifndef TESTS_RANDOM_FEATURES_H
#define TESTS_RANDOM_FEATURES_H

#include <glib.h>

/* Each is drawn for about half of the places where it is allowed. */
typedef enum {
    FEATURE_HOLD = 1 << 0,     /* the input is held on a clock */
    FEATURE_SLOW = 1 << 1,     /* amplifiers with a gbw, an rout and a load, which may ring */
    FEATURE_RAILS = 1 << 2,    /* and a slew rate */
    FEATURE_RATES = 1 << 3,    /* stages clocked at 2 or 1.5 MHz beside those at 1 MHz */
    FEATURE_LOGIC = 1 << 4,    /* a comparator that switches a capacitor in */
    FEATURE_INDUCTOR = 1 << 5, /* in series with a load */
    FEATURE_IDEAL = 1 << 6,    /* switches with no resistance */
    FEATURE_DEFECT = 1 << 7    /* a bridge, or an open in the integrating capacitor */
} Feature;

/* One to three lossy integrators in a chain from V1, a sine at 125 kHz that is also the ac input.
 * The clocks p1 and p2 run at 1 MHz. The nodes o1 and out are the first and the last amplifier's
 * outputs, and s1 is the first one's summing node. The capacitors Cs1 and Cf1 are multiplied by
 * the parameters ks and kf, which the caller defines. */
char *random_filter(guint32 seed, unsigned features);

/* How many seeds to try: ROUTE_SEEDS in the environment, or else the usual number. */
guint32 seed_count(guint32 usual);

#endif
