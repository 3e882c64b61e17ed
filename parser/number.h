/* Numbers as a netlist writes them: 1e-12, 4.7kOhm, 4k7, 5%. */
#ifndef PARSER_NUMBER_H
#define PARSER_NUMBER_H

#include "models/quantity.h"

#include <stdbool.h>

typedef enum {
    NUMBER_GOOD,
    NUMBER_ABSENT, /* the text does not start like a number */
    NUMBER_BAD_ENDING,
    NUMBER_OUT_OF_RANGE
} NumberStatus;

typedef struct {
    NumberStatus status;
    double value;
    char scale;         /* the one-letter scale suffix as typed, or 0 */
    const char *ending; /* what follows the digits and the scale */
    Quantity unit;
} Number;

Number number_read(const char *text);
const char *quantity_name(Quantity quantity);

#endif
