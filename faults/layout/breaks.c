/* Breaks and via opens. A link matters only if no loop goes round it, and then it cuts off the
 * terminals beyond it. A depth-first walk finds both (Tarjan), and lists the terminals so that
 * those are always a run of the list. */
#include "faults/layout/links.h"

typedef struct {
    int first_end; /* of a link here, or -1; link k has the ends 2k and 2k + 1 */
    int order,
        lowest;   /* in which it was reached, from 1, and the least that a loop leads back to */
    int terminal; /* its place in its net's list plus 1, or 0 */
} Joint;

typedef struct {
    const Survey *survey;
    GArray *links;
    Joint *joints;
    int *next_end;
    int count; /* of the joints that were reached */
} Graph;

typedef struct {
    int link, first, count;
} Split;

/* One connected part of a net. */
typedef struct {
    GArray *terminals; /* their places in the net's list */
    GArray *splits;
} Part;

typedef struct {
    int joint, link; /* by which it was reached */
    int end;         /* the next to follow */
    int first;       /* of the terminals from here on */
} Visit;

static void enter(Graph *graph, GArray *stack, int index, int link, Part *part)
{
    Joint *joint = &graph->joints[index];
    joint->order = joint->lowest = ++graph->count;
    g_array_append_val(stack, ((Visit){index, link, joint->first_end, (int)part->terminals->len}));
    if (joint->terminal > 0)
        g_array_append_val(part->terminals, (int){joint->terminal - 1});
}

static void leave(const Graph *graph, GArray *stack, Part *part)
{
    const Visit visit = g_array_index(stack, Visit, stack->len - 1);
    g_array_set_size(stack, stack->len - 1);
    if (stack->len == 0)
        return;
    Joint *parent = &graph->joints[g_array_index(stack, Visit, stack->len - 1).joint];
    const int lowest = graph->joints[visit.joint].lowest;
    const Split split = {visit.link, visit.first, (int)part->terminals->len - visit.first};
    parent->lowest = MIN(parent->lowest, lowest);
    if (lowest > parent->order && split.count > 0)
        g_array_append_val(part->splits, split);
}

static Part walk(Graph *graph, int root)
{
    Part part = {g_array_new(FALSE, FALSE, sizeof(int)), g_array_new(FALSE, FALSE, sizeof(Split))};
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(Visit));
    enter(graph, stack, root, -1, &part);
    while (stack->len > 0) {
        Visit *visit = &g_array_index(stack, Visit, stack->len - 1);
        const int end = visit->end;
        if (end < 0) {
            leave(graph, stack, &part);
            continue;
        }
        visit->end = graph->next_end[end];
        const int other = g_array_index(graph->links, Link, end / 2).joints[1 - end % 2];
        Joint *joint = &graph->joints[visit->joint];
        if (graph->joints[other].order == 0)
            enter(graph, stack, other, end / 2, &part);
        else if (end / 2 != visit->link)
            joint->lowest = MIN(joint->lowest, graph->joints[other].order);
    }
    return part;
}

static void part_clear(Part *part)
{
    g_clear_pointer(&part->terminals, g_array_unref);
    g_clear_pointer(&part->splits, g_array_unref);
}

static gint ports_first(gconstpointer left, gconstpointer right)
{
    return ((const NetTerminal *)right)->is_port - ((const NetTerminal *)left)->is_port;
}

/* The one with the most terminals, walked from the design's own pin if it has one. */
static Part main_part(Graph *graph, GArray *terminals)
{
    Part best = {0};
    g_array_sort(terminals, ports_first);
    for (guint i = 0; i < terminals->len; i++)
        graph->joints[g_array_index(terminals, NetTerminal, i).joint].terminal = (int)i + 1;
    for (guint i = 0; i < terminals->len; i++) {
        const int joint = g_array_index(terminals, NetTerminal, i).joint;
        if (graph->joints[joint].order > 0)
            continue;
        Part part = walk(graph, joint);
        const bool is_better = !best.terminals || part.terminals->len > best.terminals->len;
        part_clear(is_better ? &best : &part);
        best = is_better ? part : best;
    }
    return best;
}

/* The terminals that the part lacks come last. Returns the first of them, or NULL. */
static const char *reorder(GArray *terminals, const Part *part)
{
    g_autofree NetTerminal *old = g_memdup2(terminals->data, terminals->len * sizeof(NetTerminal));
    guint count = 0;
    for (; count < part->terminals->len; count++) {
        NetTerminal *terminal = &old[g_array_index(part->terminals, int, count)];
        g_array_index(terminals, NetTerminal, count) = *terminal;
        terminal->name = NULL;
    }
    for (guint i = 0; i < terminals->len; i++)
        if (old[i].name)
            g_array_index(terminals, NetTerminal, count++) = old[i];
    return count > part->terminals->len
               ? g_array_index(terminals, NetTerminal, part->terminals->len).name
               : NULL;
}

static void break_nets(Graph *graph)
{
    const Survey *survey = graph->survey;
    const Net *first_loose = NULL;
    const char *example = NULL;
    guint loose = 0;
    for (int index = 0; index < (int)survey->layout->nets->len; index++) {
        const Net *net = layout_net(survey->layout, index);
        Part part = main_part(graph, net->terminals);
        if (!part.terminals)
            continue;
        const char *unreached = reorder(net->terminals, &part);
        first_loose = loose == 0 ? net : first_loose;
        example = loose == 0 ? unreached : example;
        loose += net->terminals->len - part.terminals->len;
        for (guint i = 0; i < part.splits->len; i++) {
            const Split *split = &g_array_index(part.splits, Split, i);
            survey_add(
                survey,
                (Site){.nets = {index, NO_NET}, .first = split->first, .count = split->count},
                g_array_index(graph->links, Link, split->link).exposure);
        }
        part_clear(&part);
    }
    if (loose > 0)
        diagnose_warning(
            survey->diagnostics, first_loose->where,
            "this net's routing does not reach %s, so no break cuts it off; the layout "
            "has %u such terminal%s",
            example, loose, loose == 1 ? "" : "s");
}

void find_breaks(const Survey *survey)
{
    g_autoptr(GArray) links = find_links(survey);
    g_autofree Joint *joints = g_new0(Joint, (size_t)survey->layout->joint_count + 1);
    g_autofree int *next_end = g_new(int, 2 * (size_t)links->len + 1);
    for (int i = 0; i < survey->layout->joint_count; i++)
        joints[i].first_end = -1;
    for (int end = 2 * (int)links->len; end-- > 0;) {
        Joint *joint = &joints[g_array_index(links, Link, end / 2).joints[end % 2]];
        next_end[end] = joint->first_end;
        joint->first_end = end;
    }
    break_nets(&(Graph){survey, links, joints, next_end, 0});
}
