/* A routed layout: rectangles of metal by layer and net, and how they are joined. */
#ifndef MODELS_LAYOUT_H
#define MODELS_LAYOUT_H

#include "models/arena.h"
#include "models/diagnostics.h"

#include <stdint.h>

/* In picometres, so that shapes which touch do so exactly. */
typedef int64_t Length;
#define METRES_PER_LENGTH 1e-12

enum {
    NO_NET = -1,
    NO_AXIS = -1
};

/* By axis: x, then y. */
typedef struct {
    Length low[2], high[2];
} Box;

static inline Length box_side(const Box *box, int axis)
{
    return box->high[axis] - box->low[axis];
}

static inline double box_area(const Box *box)
{
    return (double)box_side(box, 0) * (double)box_side(box, 1);
}

/* Its sides are negative where the two are apart. */
static inline Box box_overlap(const Box *a, const Box *b)
{
    return (Box){{MAX(a->low[0], b->low[0]), MAX(a->low[1], b->low[1])},
                 {MIN(a->high[0], b->high[0]), MIN(a->high[1], b->high[1])}};
}

static inline bool box_is_empty(const Box *box)
{
    return box_side(box, 0) <= 0 || box_side(box, 1) <= 0;
}

typedef enum {
    LAYER_OTHER, /* it may join shapes, but has no defects */
    LAYER_ROUTING,
    LAYER_CUT
} LayerKind;

typedef enum {
    MECHANISM_BRIDGE,   /* between neighbours on a layer */
    MECHANISM_CROSSING, /* to the routing layer above */
    MECHANISM_BREAK,
    MECHANISM_VIA,
    MECHANISMS
} Mechanism;

const char *mechanism_name(Mechanism mechanism);

typedef struct {
    const char *name;
    LayerKind kind;
    Length width;                 /* of its wires, unless they say otherwise; or 0 */
    double densities[MECHANISMS]; /* of defects, relative to one another */
} Layer;

/* A wire, which can break along its length, or a pad, which is all one joint. */
typedef struct {
    Box box;
    int layer;
    int net;  /* NO_NET for metal that only stands between others */
    int axis; /* that a wire runs along; NO_AXIS for a pad */
    int joint;
} Shape;

/* All the cuts of a via. A defect has to span them. */
typedef struct {
    int joints[2];
    int layer;
    Length longer, shorter; /* the sides of their outline */
} Cut;

typedef struct {
    const char *name; /* COMPONENT:PIN, or PIN:NAME for one of the design's own */
    int joint;
    bool is_port;
} NetTerminal;

typedef struct {
    const char *name; /* as a deck can write it */
    Location where;
    GArray *terminals; /* of NetTerminal */
} Net;

typedef struct {
    Arena *arena;
    GPtrArray *paths; /* of the files that were read */
    const char *design;
    GArray *layers; /* of Layer, from the bottom up */
    GArray *nets, *shapes, *cuts;
    int joint_count;
} Layout;

Layout *layout_new(void);
void layout_free(Layout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layout, layout_free)

static inline Layer *layout_layer(const Layout *layout, int index)
{
    return &g_array_index(layout->layers, Layer, index);
}

static inline Net *layout_net(const Layout *layout, int index)
{
    return &g_array_index(layout->nets, Net, index);
}

static inline const Shape *layout_shape(const Layout *layout, int index)
{
    return &g_array_index(layout->shapes, Shape, index);
}

#endif
