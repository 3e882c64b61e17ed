#include "models/element.h"

#include "models/name.h"

#include <string.h>

static const ElementKind *const KINDS[] = {
    &CAPACITOR, &RESISTOR, &INDUCTOR,  &SWITCH,   &VOLTAGE_SOURCE, &CURRENT_SOURCE, &VCVS,
    &VCCS,      &CCCS,     &CCVS,      &OPAMP,    &FDOPAMP,        &COMPARATOR,     &FLIP_FLOP,
    &AND_GATE,  &OR_GATE,  &NAND_GATE, &NOR_GATE, &XOR_GATE,       &XNOR_GATE,      &NOT_GATE,
    &RFAMP,     &MIXER,    &FILTER,    &DIODE,    &MOSFET,         &BIPOLAR,
};

const ElementKind *element_kind_at(int index)
{
    return index < (int)G_N_ELEMENTS(KINDS) ? KINDS[index] : NULL;
}

const char *fault_kind_name(FaultKind kind)
{
    static const char *const names[FAULT_KINDS] = {"stuck_on", "stuck_open", "short",   "open",
                                                   "scale",    "offset",     "stuck_0", "stuck_1",
                                                   "bridge",   "break",      "spec"};
    return names[kind];
}

bool fault_id_has_nets(const char *id)
{
    return g_ascii_strncasecmp(id, "bridge:", strlen("bridge:")) == 0 ||
           g_ascii_strncasecmp(id, "break:", strlen("break:")) == 0;
}

char *fault_id_words(const char *id)
{
    if (!strchr(id, ':'))
        return NULL;
    char *words = g_strdup(id);
    *(fault_id_has_nets(id) ? strchr(g_strdelimit(words, ",", ' '), ':') : strrchr(words, ':')) =
        ' ';
    return words;
}

int element_key(const ElementKind *kind, const char *name)
{
    for (int i = 0; i < MAX_KEYS && kind->keys[i].name; i++)
        if (name_equal(kind->keys[i].name, name))
            return i;
    return -1;
}

bool is_in_class(const ElementKind *kind, const char *name)
{
    return name_equal(kind->name, name) || (kind->family && name_equal(kind->family, name));
}

bool is_class(const char *name)
{
    for (int i = 0; element_kind_at(i); i++)
        if (is_in_class(element_kind_at(i), name))
            return true;
    return false;
}

bool part_matches(const Element *part, const char *class_or_pattern)
{
    return is_in_class(part->kind, class_or_pattern) || name_matches(class_or_pattern, part->name);
}
