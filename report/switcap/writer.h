/* What the parts of the SWITCAP export share. */
#ifndef REPORT_SWITCAP_WRITER_H
#define REPORT_SWITCAP_WRITER_H

#include "models/network.h"
#include "report/export.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const Network *network;
    double period; /* of the master clock */
    double fprime; /* 0 with no resistance */
    GString *timing;
    GString *circuit;
    GString *renamed;          /* a comment's lines on the names that had to change */
    GHashTable *taken;         /* every name in use */
    int serial;                /* for making up names */
    const char **nodes;        /* for each node of the network */
    const char **branch_names; /* of the sources, for SET */
    GPtrArray **pulses;        /* for each control: the clocks of which one is high when it is */
    const char *flip;          /* the clock at f' */
    const char *charge;        /* the clock that charges the bilinear resistors */
} Writer;

/* A name that SWITCAP accepts and nothing else has: the wanted one if it will do, and otherwise
 * the letter with a number. `wanted` may be NULL. */
const char *writer_name(Writer *writer, char letter, const char *wanted);

/* A time as a fraction of the master period. */
NumberText writer_fraction(const Writer *writer, double seconds);

void write_timing(Writer *writer);
bool write_circuit(Writer *writer);

/* Appends the ANALYZE block, or warns why SWITCAP cannot do it. Returns which. */
bool write_analysis(const Writer *writer, const Experiment *experiment, GString *text);

#endif
