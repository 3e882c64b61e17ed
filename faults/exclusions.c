/* Takes what .exclude names out of a sorted list. */
#include "faults/lister.h"

static bool is_excluded(const Circuit *circuit, const Fault *fault, const char *pattern)
{
    return name_matches(pattern, fault->id) ||
           (fault->spec && name_matches(pattern, fault->spec->name)) ||
           (fault->element >= 0 && part_matches(&circuit->elements[fault->element], pattern));
}

typedef struct {
    guint first, end;
} Span;

static guint first_fault_from(const GArray *faults, int element)
{
    Span span = {0, faults->len};
    while (span.first < span.end) {
        const guint middle = (span.first + span.end) / 2;
        if (compare_fault_parts(&g_array_index(faults, Fault, middle),
                                &(Fault){.element = element}) < 0)
            span.first = middle + 1;
        else
            span.end = middle;
    }
    return span.first;
}

/* Where in the sorted list a pattern can match. Naming a part or a fault costs no search. */
static Span span_of(const Lister *lister, const char *pattern)
{
    const int fault = name_table_index(lister->index, pattern);
    const int part = name_table_index(lister->circuit->element_index, pattern);
    if (fault >= 0)
        return (Span){(guint)fault, (guint)fault + 1};
    if (part >= 0 && !is_class(pattern))
        return (Span){first_fault_from(lister->faults, part),
                      first_fault_from(lister->faults, part + 1)};
    return (Span){0, lister->faults->len};
}

static bool apply_exclusion(const Lister *lister, const Exclusion *exclusion, GArray *excluded,
                            const char **reasons)
{
    const Circuit *circuit = lister->circuit;
    bool matches = false;
    const Span span = span_of(lister, exclusion->pattern);
    for (guint i = span.first; i < span.end; i++) {
        const Fault *fault = &g_array_index(lister->faults, Fault, i);
        if (!is_excluded(circuit, fault, exclusion->pattern))
            continue;
        matches = true;
        if (!reasons[i])
            g_array_append_val(excluded,
                               ((ExcludedFault){fault->id, exclusion->reason, fault->weight}));
        reasons[i] = exclusion->reason;
    }
    if (matches)
        return true;
    NearMiss miss = {.typed = exclusion->pattern};
    near_miss_offer_keys(&miss, lister->index);
    near_miss_offer_keys(&miss, circuit->element_index);
    if (miss.best && miss.distance > 0)
        return diagnose_unknown(lister->diagnostics, exclusion->where, "part or fault",
                                exclusion->pattern, miss.best);
    return diagnose_error(lister->diagnostics, exclusion->where, "'%s' matches no listed fault",
                          exclusion->pattern);
}

bool apply_exclusions(const Lister *lister, const GArray *exclusions, GArray *excluded)
{
    GArray *faults = lister->faults;
    g_autofree const char **reasons = g_new0(const char *, faults->len + 1);
    bool good = true;
    for (guint i = 0; i < exclusions->len && !diagnostics_full(lister->diagnostics); i++)
        good &=
            apply_exclusion(lister, &g_array_index(exclusions, Exclusion, i), excluded, reasons);
    guint kept = 0;
    for (guint i = 0; i < faults->len; i++)
        if (!reasons[i])
            g_array_index(faults, Fault, kept++) = g_array_index(faults, Fault, i);
    g_array_set_size(faults, kept);
    return good;
}
