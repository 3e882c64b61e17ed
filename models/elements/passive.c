#include "models/elements/passive.h"

Temperature passive_temperature(const Element *element, const Options *options)
{
    return temperature_of_celsius(element_temperature(element, options),
                                  given_or(element->keys[PASSIVE_TNOM], options->tnom));
}

static double factor_of(const Element *element, const Options *options)
{
    const double *keys = element->keys;
    return temperature_factor(passive_temperature(element, options), given_or(keys[PASSIVE_TC1], 0),
                              given_or(keys[PASSIVE_TC2], 0));
}

double passive_value(const Element *element, const Options *options)
{
    return element->value * element->keys[PASSIVE_SCALE] * factor_of(element, options);
}

const char *passive_complete(Element *element, const DeviceModel *model, double drawn,
                             const Options *options)
{
    double *keys = element->keys;
    keys[PASSIVE_TC1] = given_or(keys[PASSIVE_TC1], model ? model->keys[CARD_TC1] : 0);
    keys[PASSIVE_TC2] = given_or(keys[PASSIVE_TC2], model ? model->keys[CARD_TC2] : 0);
    if (model) {
        keys[PASSIVE_TNOM] = given_or(keys[PASSIVE_TNOM], model->tnom);
        if (model->type == CARD_MULTIPLIES)
            element->value *= given_or(model->keys[CARD_VALUE], 1);
        element->value = given_or(element->value, given_or(drawn, model->keys[CARD_VALUE]));
    }
    if (isnan(element->value))
        return "there is no value, and the model gives none for these keys";
    if (element->value < 0 || isinf(element->value))
        return "the model leaves no width or length";
    if (element->value == 0 && element->kind->value.range == RANGE_POSITIVE)
        return "the model makes the value zero";
    return factor_of(element, options) > 0
               ? NULL
               : "tc1 and tc2 take the value to zero or below at this temperature";
}

const char *passive_complete_sizeless(Element *element, DeviceModel *model, const Options *options)
{
    return passive_complete(element, model, NAN, options);
}
