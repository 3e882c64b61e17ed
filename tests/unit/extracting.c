#include "tests/unit/extracting.h"

#include "parser/layout/layout_reader.h"

#include <string.h>

const char TECHNOLOGY[] =
    "LAYER m1 TYPE ROUTING ; WIDTH 0.2 ; END m1\nLAYER c1 TYPE CUT ; END c1\n"
    "LAYER m2 TYPE ROUTING ; WIDTH 0.2 ; END m2\nLAYER c2 TYPE CUT ; END c2\n"
    "LAYER m3 TYPE ROUTING ; WIDTH 0.2 ; END m3\n"
    "VIA one DEFAULT LAYER m1 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER c1 ; RECT -0.05 -0.05 0.05 0.05 ;\n"
    "  LAYER m2 ; RECT -0.1 -0.1 0.1 0.1 ; END one\n"
    "VIA two VIARULE r ; CUTSIZE 0.1 0.1 ; LAYERS m1 c1 m2 ; CUTSPACING 0.2 0.2 ;\n"
    "  ENCLOSURE 0.05 0.05 0.05 0.05 ; ROWCOL 1 2 ; END two\n"
    "MACRO cell SIZE 3 BY 2 ; ORIGIN 0.1 0.1 ;\n"
    "  PIN A PORT LAYER m1 ; RECT -0.1 -0.1 0.1 0.1 ; END END A\n"
    "  PIN B PORT LAYER m1 ; RECT 1.9 -0.1 2.1 0.1 ; END END B\nEND cell\n";

void extracted_clear(Extracted *extracted)
{
    layout_free(extracted->layout);
    g_free(extracted->messages);
}

Extracted try_extracting(const char *lef, const char *def, const char *densities,
                         double peak_radius)
{
    g_auto(Diagnostics) diagnostics = {0};
    const Input library = {"lef", lef, strlen(lef)};
    const LayoutSource source = {
        &library,
        1,
        {"def", def, strlen(def)},
        {densities ? "densities" : NULL, densities, densities ? strlen(densities) : 0}};
    Extracted extracted = {.layout = layout_new()};
    if (read_layout(&source, extracted.layout, &diagnostics))
        extracted.extraction = extract_faults(extracted.layout, peak_radius, &diagnostics);
    extracted.messages = messages_of(&diagnostics);
    return extracted;
}

Extracted extract(const char *sections, double peak_radius)
{
    g_autofree char *def =
        g_strconcat("DESIGN d ; UNITS DISTANCE MICRONS 1000 ;\n", sections, "\nEND DESIGN\n", NULL);
    const Extracted extracted = try_extracting(TECHNOLOGY, def, NULL, peak_radius);
    if (!extracted.extraction)
        g_error("this layout failed:\n%s\n%s", def, extracted.messages);
    return extracted;
}

double area_of(const Extracted *extracted, const char *id, Mechanism mechanism)
{
    for (guint i = 0; i < extracted->extraction->sites->len; i++) {
        const Site *site = extracted->extraction->sites->pdata[i];
        if (strcmp(site->id, id) == 0)
            return 1e12 * site->areas[mechanism];
    }
    return 0;
}
