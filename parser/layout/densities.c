#include "parser/layout/densities.h"

#include "models/name.h"
#include "parser/number.h"
#include "parser/syntax.h"
#include "parser/text.h"

#include <string.h>

enum {
    LAYER,
    MECHANISM,
    DENSITY,
    FIELDS
};

static const char SEPARATORS[] = " ,;\"";
static const double HIGHEST_DENSITY = 1e30;

static bool suits(const Layer *layer, Mechanism mechanism)
{
    return layer->kind == (mechanism == MECHANISM_VIA ? LAYER_CUT : LAYER_ROUTING);
}

static bool apply_line(const Syntax *const *fields, Layout *layout, Diagnostics *diagnostics)
{
    const Number number = number_read(fields[DENSITY]->text);
    if (number.status != NUMBER_GOOD || number.value < 0 || number.value > HIGHEST_DENSITY)
        return diagnose_error(diagnostics, fields[DENSITY]->where,
                              "a density is a number that is not negative, not '%s'",
                              fields[DENSITY]->text);
    bool is_mechanism = false;
    bool is_layer = false;
    for (Mechanism mechanism = 0; mechanism < MECHANISMS; mechanism++) {
        if (!name_matches(fields[MECHANISM]->text, mechanism_name(mechanism)))
            continue;
        is_mechanism = true;
        for (guint i = 0; i < layout->layers->len; i++) {
            Layer *layer = layout_layer(layout, (int)i);
            if (suits(layer, mechanism) && name_matches(fields[LAYER]->text, layer->name)) {
                layer->densities[mechanism] = number.value;
                is_layer = true;
            }
        }
    }
    if (!is_mechanism)
        return diagnose_error(
            diagnostics, fields[MECHANISM]->where,
            "unknown mechanism '%s'; the choices are bridge, crossing, break and via",
            fields[MECHANISM]->text);
    return is_layer || diagnose_error(diagnostics, fields[LAYER]->where,
                                      "'%s' is no layer for that: via takes a cut layer, and the "
                                      "others a routing layer",
                                      fields[LAYER]->text);
}

static bool read_line(Parse *parse, const char *text, Layout *layout)
{
    const Syntax *fields[FIELDS + 1] = {0};
    int count = 0;
    for (; count <= FIELDS; count++) {
        parse_advance(parse, (int)strspn(text + parse->offset, SEPARATORS));
        const int length = (int)strcspn(text + parse->offset, " ,;\"#\n");
        if (length == 0)
            break;
        fields[count] = parse_string(parse, parse_advance(parse, length), 0, 0);
    }
    parse_advance(parse, (int)strcspn(text + parse->offset, "\n"));
    if (count == 0 || (count == FIELDS && name_equal(fields[DENSITY]->text, "density")))
        return true;
    if (count == FIELDS)
        return apply_line(fields, layout, parse->diagnostics);
    return diagnose_error(parse->diagnostics, fields[count - 1]->where,
                          "a line is LAYER MECHANISM DENSITY, with a decimal point in the number");
}

bool read_densities(const SourceFile *file, Layout *layout, Diagnostics *diagnostics)
{
    g_autofree char *text = text_with_plain_blanks(file);
    Parse parse = {.file = file, .arena = layout->arena, .diagnostics = diagnostics};
    bool good = text[strspn(text, " \n")] ||
                diagnose_error(diagnostics, (Location){file, 0, 0}, "this file is empty");
    for (; text[parse.offset] && !diagnostics_full(diagnostics);
         parse.offset += text[parse.offset] == '\n')
        good &= read_line(&parse, text, layout);
    return good;
}
