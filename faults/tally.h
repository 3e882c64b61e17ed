/* One check's account of a response against its limits.
 *
 * A point's excursion is how far it has gone from the fault-free response towards the limit: 0
 * there, 1 on the limit, and above 1 outside. A check's excursion is the factor by which its
 * allowance could be widened before it stopped failing, so it fails exactly when that is above 1,
 * and one number gives the coverage at every threshold. */
#ifndef FAULTS_TALLY_H
#define FAULTS_TALLY_H

#include "models/deck.h"

/* A check's limits, settled against the fault-free response. */
typedef struct {
    Limits limits;                  /* a band is always LIMITS_BAND here */
    double low_centre, high_centre; /* where the excursion is 0, for fixed limits */
    double low_edge, high_edge;     /* of a scalar's sigma band; otherwise NAN */
    /* Of a phase, a full turn; otherwise 0. A phase is judged within half a turn of its band's
     * centre, or with fixed limits of `middle`. */
    double turn, middle;
} Gauge;

/* For a fault-free response that spans low to high. With NAN for those, the centres are taken from
 * the limits alone. */
Gauge gauge_fixed(const Limits *limits, double turn, double low, double high);

typedef struct {
    double value;     /* the scalar, or the waveform at its worst point */
    double at;        /* that point's time or frequency; NAN for a scalar */
    double excursion; /* NAN if the response has a point that is not a number, and does not fail */
    double deviation; /* there: from the centre of a band, or past the nearer limit */
} Reading;

#define NO_READING ((Reading){NAN, NAN, NAN, NAN})

/* A band's centre at each point, and its half width there unless that follows from the limits. */
typedef struct {
    const double *centres;
    const double *widths;
} Band;

static inline Band band_from(Band band, size_t point)
{
    return (Band){band.centres ? band.centres + point : NULL,
                  band.widths ? band.widths + point : NULL};
}

typedef struct {
    const Gauge *gauge;
    int64_t count;
    bool has_nan;
    double worst_score, worst_value, worst_centre;
    int64_t worst_point;
    double highest;     /* excursion */
    GArray *largest;    /* candidates for the `hits` largest excursions */
    double least_large; /* none of those is below this */
    GArray *window;     /* the last `run` points' excursions that no later one is below */
    guint window_start;
    double longest;                          /* the highest excursion kept up for `run` points */
    bool *marks;                             /* set for each point outside, unless NULL */
    int64_t outside, streak, longest_streak; /* of points, up to the failure */
    int64_t failure_point;                   /* at which the check came to fail, or -1 */
    Reading failure;
} Tally;

Tally tally_new(const Gauge *gauge);

/* Fixed limits need no band. */
void tally_add(Tally *tally, const double *values, Band band, size_t count);

/* The value as it is judged: a phase is moved by whole turns, and any other is left. */
double gauge_place(const Gauge *gauge, double value, Band band);

/* The reading of one point, whose band is the first of `band`. */
Reading gauge_read(const Gauge *gauge, double value, Band band);

/* Releases the tally. The reading's `at` is left for the caller to find from worst_point. */
Reading tally_finish(Tally *tally);

#endif
