#include "faults/layout/survey.h"

#include "models/limits.h"
#include "models/name.h"

#include <math.h>
#include <string.h>

enum {
    MOST_NAMED_TERMINALS = 3 /* in a break's id; more are given by the first and the last */
};

/* The integral of (2r - S) P(r) from r = S/2 on. The density of radii P(r) is r / x0^2 up to its
 * peak at x0, and x0^2 / r^3 from there. */
double critical_width(double width, double peak_radius)
{
    const double a = width / 2 / peak_radius;
    return peak_radius * (a >= 1 ? 1 / a : 8.0 / 3 - 2 * a + a * a * a / 3);
}

double survey_area(const Survey *survey, Length length, Length width)
{
    return METRES_PER_LENGTH * (double)length *
           critical_width(METRES_PER_LENGTH * (double)width, survey->extraction->peak_radius);
}

static guint hash_site(gconstpointer key)
{
    const Site *site = key;
    return (((guint)site->nets[0] * 2654435761U + (guint)site->nets[1]) * 40503U +
            (guint)site->first) *
               2246822519U +
           (guint)site->count;
}

static gboolean is_same_site(gconstpointer left, gconstpointer right)
{
    const Site *a = left;
    const Site *b = right;
    return a->nets[0] == b->nets[0] && a->nets[1] == b->nets[1] && a->first == b->first &&
           a->count == b->count;
}

static bool has_too_many(const Survey *survey)
{
    return survey->extraction->sites->len > LIMIT_SITES;
}

bool survey_add(const Survey *survey, Site key, Exposure exposure)
{
    const double defects =
        exposure.area * layout_layer(survey->layout, exposure.layer)->densities[exposure.mechanism];
    if (!(defects > 0) || has_too_many(survey))
        return !has_too_many(survey);
    if (key.nets[1] != NO_NET && key.nets[1] < key.nets[0])
        key = (Site){.nets = {key.nets[1], key.nets[0]}};
    Site *site = g_hash_table_lookup(survey->sites, &key);
    if (!site) {
        site = ARENA_NEW(survey->layout->arena, Site, 1);
        *site = key;
        g_hash_table_add(survey->sites, site);
        g_ptr_array_add(survey->extraction->sites, site);
    }
    site->areas[exposure.mechanism] += exposure.area;
    site->defects[exposure.mechanism] += defects;
    return true;
}

typedef struct {
    PairVisitor base;
    const Survey *survey;
    int count, shorts;
} ContactFinder;

static bool add_contact(PairVisitor *visitor, const Tile *a, const Tile *b)
{
    ContactFinder *finder = (ContactFinder *)visitor;
    const Survey *survey = finder->survey;
    const Shape *first = layout_shape(survey->layout, a->shape);
    const Shape *second = layout_shape(survey->layout, b->shape);
    const Box common = box_overlap(&a->box, &b->box);
    if (++finder->count > LIMIT_SHAPES)
        return diagnose_error(survey->diagnostics, NOWHERE,
                              "the layout is past the limit of %d places where shapes touch",
                              LIMIT_SHAPES);
    if (first->net == NO_NET || second->net == NO_NET ||
        box_side(&common, 0) + box_side(&common, 1) == 0)
        return true;
    if (first->net == second->net)
        g_array_append_val(survey->contacts, ((Contact){{a->shape, b->shape}}));
    else if (layout_layer(survey->layout, first->layer)->kind == LAYER_ROUTING &&
             finder->shorts++ == 0)
        diagnose_warning(
            survey->diagnostics, layout_net(survey->layout, first->net)->where,
            "this net touches '%s' on %s at (%g, %g) um, so the layout is shorted as drawn",
            layout_net(survey->layout, second->net)->name,
            layout_layer(survey->layout, first->layer)->name, 1e-6 * (double)common.low[0],
            1e-6 * (double)common.low[1]);
    return true;
}

static GPtrArray *tiles_by_layer(const Layout *layout)
{
    GPtrArray *layers = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint i = 0; i < layout->layers->len; i++)
        g_ptr_array_add(layers, g_array_new(FALSE, FALSE, sizeof(Tile)));
    for (int i = 0; i < (int)layout->shapes->len; i++) {
        const Shape *shape = layout_shape(layout, i);
        g_array_append_val(layers->pdata[shape->layer], ((Tile){shape->box, i}));
    }
    return layers;
}

static bool survey_layers(const Survey *survey)
{
    g_autoptr(GPtrArray) layers = tiles_by_layer(survey->layout);
    g_autoptr(GArray) below = NULL;
    ContactFinder finder = {.base = {add_contact}, .survey = survey};
    for (guint i = 0; i < layers->len; i++) {
        g_autoptr(GArray) sorted = g_array_copy(layers->pdata[i]);
        const guint first_contact = survey->contacts->len;
        if (!visit_overlaps(sorted, &finder.base))
            return false;
        if (layout_layer(survey->layout, (int)i)->kind != LAYER_ROUTING)
            continue;
        for (int axis = 2; axis-- > 0;)
            find_neighbours(survey, sorted, axis);
        g_autoptr(GArray) lower = g_steal_pointer(&below);
        below = disjoint_pieces(survey, layers->pdata[i], first_contact);
        if (lower && !find_crossings(survey, lower, below))
            return false;
    }
    return true;
}

static const char *id_of(const Layout *layout, const Site *site)
{
    const Net *net = layout_net(layout, site->nets[0]);
    if (site->nets[1] != NO_NET) {
        const char *other = layout_net(layout, site->nets[1])->name;
        const bool in_order = name_compare(net->name, other) < 0;
        return arena_printf(layout->arena, "bridge:%s,%s", in_order ? net->name : other,
                            in_order ? other : net->name);
    }
    const NetTerminal *cut = &g_array_index(net->terminals, NetTerminal, site->first);
    if (site->count > MOST_NAMED_TERMINALS)
        return arena_printf(layout->arena, "break:%s,%s,to,%s", net->name, cut->name,
                            cut[site->count - 1].name);
    const char *id = arena_printf(layout->arena, "break:%s,%s", net->name, cut->name);
    for (int i = 1; i < site->count; i++)
        id = arena_printf(layout->arena, "%s,%s", id, cut[i].name);
    return id;
}

/* Weights that differ only by rounding go by name. */
static gint likeliest_first(gconstpointer left, gconstpointer right)
{
    const Site *a = *(const Site *const *)left;
    const Site *b = *(const Site *const *)right;
    const float first = (float)a->weight;
    const float second = (float)b->weight;
    return first != second ? (first < second) - (first > second) : strcmp(a->id, b->id);
}

static void weigh(Extraction *extraction)
{
    for (guint i = 0; i < extraction->sites->len; i++) {
        Site *site = extraction->sites->pdata[i];
        for (Mechanism mechanism = 0; mechanism < MECHANISMS; mechanism++)
            site->weight += site->defects[mechanism];
        extraction->total += site->weight;
        site->id = id_of(extraction->layout, site);
    }
    for (guint i = 0; i < extraction->sites->len; i++)
        ((Site *)extraction->sites->pdata[i])->weight /= extraction->total;
    g_ptr_array_sort(extraction->sites, likeliest_first);
}

static double default_peak_radius(const Layout *layout)
{
    double narrowest = INFINITY;
    for (int i = 0; i < (int)layout->layers->len; i++)
        if (layout_layer(layout, i)->kind == LAYER_ROUTING)
            narrowest = fmin(narrowest, METRES_PER_LENGTH * (double)layout_layer(layout, i)->width);
    return narrowest / 2;
}

const Extraction *extract_faults(Layout *layout, double peak_radius, Diagnostics *diagnostics)
{
    Extraction *extraction = ARENA_NEW(layout->arena, Extraction, 1);
    *extraction = (Extraction){layout, peak_radius > 0 ? peak_radius : default_peak_radius(layout),
                               arena_list(layout->arena), 0};
    if (isinf(default_peak_radius(layout))) {
        diagnose_error(diagnostics, NOWHERE, "no LEF defines a layer of TYPE ROUTING");
        return NULL;
    }
    g_autoptr(GHashTable) sites = g_hash_table_new(hash_site, is_same_site);
    g_autoptr(GArray) contacts = g_array_new(FALSE, FALSE, sizeof(Contact));
    const Survey survey = {layout, extraction, diagnostics, sites, contacts};
    const bool is_whole = survey_layers(&survey);
    if (is_whole)
        find_breaks(&survey);
    if (has_too_many(&survey))
        diagnose_error(diagnostics, NOWHERE, "the layout is past the limit of %d faults",
                       LIMIT_SITES);
    else if (is_whole && extraction->sites->len == 0)
        diagnose_error(diagnostics, NOWHERE,
                       "no defect can make a fault in this layout; is it routed?");
    if (!is_whole || has_too_many(&survey) || extraction->sites->len == 0)
        return NULL;
    weigh(extraction);
    return extraction;
}
