/* What a number stands for, the values it may take, and how it is shown to people. */
#ifndef MODELS_QUANTITY_H
#define MODELS_QUANTITY_H

typedef enum {
    QUANTITY_ANY,
    QUANTITY_VOLTAGE,
    QUANTITY_CURRENT,
    QUANTITY_RESISTANCE,
    QUANTITY_CONDUCTANCE,
    QUANTITY_CAPACITANCE,
    QUANTITY_INDUCTANCE,
    QUANTITY_TIME,
    QUANTITY_FREQUENCY,
    QUANTITY_ANGLE
} Quantity;

typedef enum {
    RANGE_FINITE,
    RANGE_NOT_NEGATIVE,
    RANGE_POSITIVE,
    RANGE_POSITIVE_OR_INFINITE,
    RANGE_COUNT, /* 1, 2, 3... */
    RANGE_INTEGER,
    RANGE_BIT,
    RANGE_FRACTION /* from 0, and below 1 */

} Range;

/* A named number on a statement, as in ron=4k. */
typedef struct {
    const char *name;
    Quantity quantity;
    Range range;
    double absent; /* the value when it is not given; NAN marks "unset" */
} Key;

typedef struct {
    char text[40];
} NumberText;

/* Four digits with an SI prefix and the unit: "4.7 kOhm". */
NumberText quantity_text(double value, const char *unit);

/* Four digits with the suffix that a deck would use: "12.7m", "4meg". */
NumberText suffixed_text(double value);

/* The fewest digits that read back as the same number. */
NumberText exact_text(double value);

typedef struct {
    double numerator, denominator;
} Ratio;

/* The simplest ratio of whole numbers within a relative tolerance of a value that is not negative.
 * Its denominator is 0 if none below 1e12 is. */
Ratio ratio_near(double value, double tolerance);

#endif
