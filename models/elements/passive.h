/* What resistors, capacitors and inductors share: a value that follows temperature, and a .model
 * that may give that value or its coefficients. */
#ifndef MODELS_ELEMENTS_PASSIVE_H
#define MODELS_ELEMENTS_PASSIVE_H

#include "models/network.h"

/* Their keys. Each kind's own follow. */
enum {
    PASSIVE_TC1 = PASSIVE_IC + 1,
    PASSIVE_TC2,
    PASSIVE_TNOM,
    PASSIVE_SCALE,
    PASSIVE_OWN
};

#define PASSIVE_KEYS                                                                \
    [PASSIVE_TC1] = FINITE_KEY("tc1", NAN), [PASSIVE_TC2] = FINITE_KEY("tc2", NAN), \
    [PASSIVE_TNOM] = FINITE_KEY("tnom", NAN), [PASSIVE_SCALE] = POSITIVE_KEY("scale", 1)

/* The keys of their models, likewise. */
enum {
    CARD_VALUE,
    CARD_TC1,
    CARD_TC2,
    CARD_OWN
};

#define CARD_KEYS(value)                                                    \
    [CARD_VALUE] = SIZE_KEY(value, NAN), [CARD_TC1] = FINITE_KEY("tc1", 0), \
    [CARD_TC2] = FINITE_KEY("tc2", 0)

/* Under PSpice's names res, cap and ind, a model's value multiplies the element's. Under r, c and
 * l it stands in for a missing one. */
enum {
    CARD_DEFAULTS,
    CARD_MULTIPLIES
};

/* As ElementKind.complete. `drawn` is the value that the part's geometry gives, or NAN. */
const char *passive_complete(Element *element, const DeviceModel *model, double drawn,
                             const Options *options);

Temperature passive_temperature(const Element *element, const Options *options);

/* Of one of the m in parallel, at its temperature. */
double passive_value(const Element *element, const Options *options);

/* What the expression of a behavioral element is multiplied by. */
double behavioral_factor(const Element *element, const Options *options);

/* The same for a part that has no width or length. */
const char *passive_complete_sizeless(Element *element, DeviceModel *model, const Options *options);

#endif
