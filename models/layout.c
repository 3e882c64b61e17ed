#include "models/layout.h"

const char *mechanism_name(Mechanism mechanism)
{
    static const char *const names[MECHANISMS] = {"bridge", "crossing", "break", "via"};
    return names[mechanism];
}

Layout *layout_new(void)
{
    Arena *arena = arena_new();
    Layout *layout = ARENA_NEW(arena, Layout, 1);
    *layout = (Layout){.arena = arena,
                       .paths = arena_list(arena),
                       .design = "",
                       .layers = arena_array(arena, sizeof(Layer)),
                       .nets = arena_array(arena, sizeof(Net)),
                       .shapes = arena_array(arena, sizeof(Shape)),
                       .cuts = arena_array(arena, sizeof(Cut))};
    return layout;
}

void layout_free(Layout *layout)
{
    if (layout)
        arena_free(layout->arena);
}
