#include "engine/transient/partitioned_stepper.h"

#include "engine/transient/crossing_search.h"

#include <string.h>

enum {
    FEWEST_STATES = 24 /* below this, products of the whole cost less than the bookkeeping */
};

/* A change of a partition's switches wastes the steps that it took ahead. In a large partition each
 * may have needed a new map, so it takes one at a time. */
enum {
    STEPS_AT_A_TIME = 32,
    MOST_STATES_FOR_SEVERAL_STEPS = 12
};

static const double LARGEST_SHARE = 0.75; /* of the states, in one partition */

typedef struct {
    Stepper stepper;
    Search search;
    double *settled; /* a state that no crossing still to be handled can change */
    int64_t settled_left;
    bool has_guards;
    bool is_sampled;   /* it has a comparator with a clock */
    bool is_searching; /* it is in the list of those */
} Member;

struct PartitionedStepper {
    Arena *arena;
    Member *members;
    int count;
    GPtrArray **switched;  /* for each signal, the members that it switches; or NULL */
    GPtrArray *on_signals; /* members with a comparator that a logic signal clocks */
    GPtrArray *searching;  /* members that may yet have a crossing in the interval */
    GArray *companions;    /* of int */
    bool *levels;          /* of the logic's controls, as the members have them */
    double *generators;
    int64_t now; /* the time left at the last event */
    int crossings_now;
};

static const System *system_of(const Stepper *stepper)
{
    return stepper->segments.problem.system;
}

static int comparator_count(const Member *member)
{
    const System *system = system_of(&member->stepper);
    return system->probe_count - system->first_comparator_probe;
}

static void add_member(PartitionedStepper *all, const Stepper *whole, const Partition *partition)
{
    Member *member = &all->members[all->count++];
    member->stepper = stepper_of_partition(whole, partition);
    member->settled = ARENA_NEW(all->arena, double, member->stepper.vectors->stride);
    member->has_guards = member->stepper.segments.limiters > 0;
    bool is_on_signal = false;
    for (int i = 0; i < comparator_count(member); i++) {
        const int clock = whole->logic->parts[partition->comparators[i]]->pins->clock;
        member->has_guards |= clock == NO_CONTROL;
        member->is_sampled |= clock != NO_CONTROL;
        is_on_signal |= clock != NO_CONTROL && !control_is_clock(whole->logic->circuit, clock);
    }
    if (is_on_signal)
        g_ptr_array_add(all->on_signals, member);
    for (int i = 0; i < partition->system.network->circuit->signal_count; i++) {
        GPtrArray **list = &all->switched[partition->signals[i]];
        *list = *list ? *list : arena_list(all->arena);
        g_ptr_array_add(*list, member);
    }
}

static bool divides_well(const System *system, const GArray *partitions)
{
    for (guint i = 0; i < partitions->len; i++)
        if (g_array_index(partitions, Partition, i).system.state_count >
            LARGEST_SHARE * system->state_count)
            return false;
    return true;
}

PartitionedStepper *partitioned_new(const Stepper *whole)
{
    const Problem *problem = &whole->segments.problem;
    const Circuit *circuit = problem->system->network->circuit;
    if (!whole->has_guards || whole->random || problem->system->state_count < FEWEST_STATES ||
        circuit->options.matrix != MATRIX_AUTOMATIC)
        return NULL;
    g_autoptr(Arena) arena = arena_new();
    const GArray *partitions = partitions_of(problem->system, problem->stimulus, arena);
    if (!divides_well(problem->system, partitions))
        return NULL;
    PartitionedStepper *all = ARENA_NEW(arena, PartitionedStepper, 1);
    *all =
        (PartitionedStepper){.members = ARENA_NEW(arena, Member, partitions->len),
                             .switched = ARENA_NEW(arena, GPtrArray *, circuit->signal_count + 1),
                             .on_signals = arena_list(arena),
                             .searching = arena_list(arena),
                             .companions = arena_array(arena, sizeof(int)),
                             .levels = ARENA_NEW(arena, bool, circuit_control_count(circuit) + 1),
                             .generators = ARENA_NEW(arena, double, problem->stimulus->size)};
    all->arena = g_steal_pointer(&arena);
    for (guint i = 0; i < partitions->len; i++)
        add_member(all, whole, &g_array_index(partitions, Partition, i));
    return all;
}

void partitioned_free(PartitionedStepper *partitioned)
{
    if (!partitioned)
        return;
    for (int i = 0; i < partitioned->count; i++)
        stepper_clear(&partitioned->members[i].stepper);
    arena_free(partitioned->arena);
}

static size_t state_bytes(const Member *member)
{
    return member->stepper.vectors->stride * sizeof(double);
}

static void settle(Member *member)
{
    memcpy(member->settled, member->stepper.state, state_bytes(member));
    member->settled_left = member->search.left;
}

static void list_as_searching(PartitionedStepper *all, Member *member)
{
    if (member->has_guards && !member->is_searching) {
        member->is_searching = true;
        g_ptr_array_add(all->searching, member);
    }
}

/* Brings a member to the present under its old law, and gives it the new one. */
static bool restart(PartitionedStepper *all, Member *member)
{
    Search *search = &member->search;
    if (search->left < all->now) {
        memcpy(member->stepper.state, member->settled, state_bytes(member));
        search->left = member->settled_left;
    }
    if (!search_skip(search, all->now))
        return false;
    search_restart(search);
    search->crossings_here = all->crossings_now;
    settle(member);
    list_as_searching(all, member);
    return true;
}

/* Restarts the members whose switches the logic has moved. */
static bool follow_logic(PartitionedStepper *all, const Logic *logic)
{
    for (size_t i = 0; logic && i < logic->controls; i += 2) {
        if (all->levels[i] == logic->is_high[i])
            continue;
        all->levels[i] = logic->is_high[i];
        const GPtrArray *members = all->switched[i / 2];
        for (guint k = 0; members && k < members->len; k++)
            if (!restart(all, members->pdata[k]))
                return false;
    }
    return true;
}

static void publish_probes(Stepper *whole, const Member *member, int first)
{
    for (int i = first; i < system_of(&member->stepper)->probe_count; i++)
        whole->probes[member->stepper.partition->probes[i]] = member->stepper.probes[i];
}

static void publish_differences(Stepper *whole, const Member *member)
{
    publish_probes(whole, member, system_of(&member->stepper)->first_comparator_probe);
}

/* Any event may clock a comparator, which must then see its input as it is. */
static bool begin_event(Stepper *whole, int64_t left)
{
    PartitionedStepper *all = whole->partitioned;
    all->crossings_now = left == all->now ? all->crossings_now : 0;
    all->now = left;
    for (guint i = 0; i < all->on_signals->len; i++) {
        Member *member = all->on_signals->pdata[i];
        const bool is_due = member->search.left == left && member->search.crossed != NO_GUARD;
        if (!is_due && !(restart(all, member) && search_read_guards(&member->search)))
            return false;
        publish_differences(whole, member);
    }
    return true;
}

static bool fire_logic(Stepper *whole, int64_t left, Diagnostics *diagnostics)
{
    whole->logic->now = logic_next_due(whole->logic);
    return begin_event(whole, left) && logic_fire(whole->logic, diagnostics) &&
           follow_logic(whole->partitioned, whole->logic);
}

static bool has_crossing_now(const PartitionedStepper *all, const Member *member)
{
    return member->search.left == all->now && member->search.crossed != NO_GUARD;
}

/* Comparators of other members that cross at this instant may turn over with the first. If they
 * have, those members' crossings are out of date. */
static bool cross_guard(Stepper *whole, Member *first)
{
    PartitionedStepper *all = whole->partitioned;
    if (!begin_event(whole, first->search.left))
        return false;
    g_array_set_size(all->companions, 0);
    for (guint i = 0; i < all->searching->len; i++) {
        const Member *member = all->searching->pdata[i];
        if (!has_crossing_now(all, member))
            continue;
        publish_differences(whole, member);
        g_array_append_vals(all->companions, member->stepper.partition->comparators,
                            (guint)comparator_count(member));
    }
    all->crossings_now++;
    if (!search_cross(&first->search, all->companions) || !restart(all, first))
        return false;
    for (guint i = 0; i < all->searching->len; i++)
        if (has_crossing_now(all, all->searching->pdata[i]) &&
            !restart(all, all->searching->pdata[i]))
            return false;
    return follow_logic(all, whole->logic);
}

/* The place among the whole's probes of the guard that a member has reached, or -1. */
static int rank_of_crossing(const Member *member)
{
    const System *system = system_of(&member->stepper);
    const int limiters = (int)member->stepper.segments.limiters;
    const int guard = member->search.crossed;
    if (guard == NO_GUARD)
        return -1;
    return member->stepper.partition->probes[system->asked_count + guard + MIN(guard, limiters)];
}

/* The member that is furthest behind, or NULL. At one instant all must have looked ahead before any
 * crosses, and they then cross in the order that they would in the whole circuit. */
static Member *next_member(const PartitionedStepper *all)
{
    Member *next = NULL;
    for (guint i = all->searching->len; i-- > 0;) {
        Member *member = all->searching->pdata[i];
        const int64_t left = member->search.left;
        if (left == 0 && member->search.crossed == NO_GUARD) {
            member->is_searching = false;
            g_ptr_array_remove_index_fast(all->searching, i);
        } else if (!next || left > next->search.left ||
                   (left == next->search.left &&
                    rank_of_crossing(member) < rank_of_crossing(next))) {
            next = member;
        }
    }
    return next;
}

static bool look_ahead(Member *member)
{
    Search *search = &member->search;
    settle(member);
    const bool is_small = system_of(&member->stepper)->state_count <= MOST_STATES_FOR_SEVERAL_STEPS;
    for (int i = 0;
         i < (is_small ? STEPS_AT_A_TIME : 1) && search->left > 0 && search->crossed == NO_GUARD;
         i++)
        if (!search_step(search, 0))
            return false;
    return true;
}

static bool handle_events(Stepper *whole, const SearchGrid *grid, Diagnostics *diagnostics)
{
    const PartitionedStepper *all = whole->partitioned;
    for (bool good = true; good;) {
        Member *next = next_member(all);
        const int64_t change = whole->logic ? search_next_change(grid, whole->logic, all->now) : 0;
        if (change > 0 && (!next || change >= next->search.left))
            good = fire_logic(whole, change, diagnostics);
        else if (next)
            good = next->search.crossed == NO_GUARD ? look_ahead(next) : cross_guard(whole, next);
        else
            return true;
    }
    return false;
}

static bool begin_interval(Stepper *whole, Member *member, const SearchGrid *grid,
                           Diagnostics *diagnostics)
{
    Stepper *stepper = &member->stepper;
    for (int i = problem_order(&stepper->segments.problem); i-- > 0;)
        stepper->state[i] = whole->state[stepper->partition->variables[i]];
    for (size_t i = 0; i < stepper->segments.limiters; i++)
        stepper->regimes[i] = whole->regimes[stepper->partition->limiters[i]];
    stepper->segments.problem.method = whole->segments.problem.method;
    member->search = search_new(stepper, grid, diagnostics);
    member->is_searching = false;
    bool is_clear = !member->has_guards;
    if (!is_clear && !search_preview(&member->search, &is_clear))
        return false;
    if (!is_clear)
        list_as_searching(whole->partitioned, member);
    return true;
}

static bool end_interval(Stepper *whole, Member *member, bool reads)
{
    Stepper *stepper = &member->stepper;
    Search *search = &member->search;
    if (!search_skip(search, 0))
        return false;
    for (int i = 0; i < system_of(stepper)->state_count; i++)
        whole->state[stepper->partition->variables[i]] = stepper->state[i];
    for (size_t i = 0; i < stepper->segments.limiters; i++)
        whole->regimes[stepper->partition->limiters[i]] = stepper->regimes[i];
    if (!member->is_sampled && !(reads && system_of(stepper)->asked_count > 0))
        return true;
    if (!segments_complete(&stepper->segments, search->interval, search->diagnostics))
        return false;
    matrix_apply(search->interval->whole.read.state, stepper->state, stepper->probes);
    publish_probes(whole, member, 0);
    return true;
}

bool partitioned_cross(Stepper *whole, const Setting *clocks, bool reads, Diagnostics *diagnostics)
{
    PartitionedStepper *all = whole->partitioned;
    const Problem *problem = &whole->segments.problem;
    const SearchGrid grid = search_grid(whole, clocks);
    all->now = grid.length;
    all->crossings_now = 0;
    g_ptr_array_set_size(all->searching, 0);
    if (whole->logic)
        memcpy(all->levels, whole->logic->is_high, whole->logic->controls);
    bool good = true;
    for (int i = 0; good && i < all->count; i++)
        good = begin_interval(whole, &all->members[i], &grid, diagnostics);
    good = good && handle_events(whole, &grid, diagnostics);
    for (int i = 0; good && i < all->count; i++)
        good = end_interval(whole, &all->members[i], reads);
    double *generators = whole->state + problem->system->state_count;
    stimulus_advance(problem->stimulus, generators, clocks->duration, all->generators);
    memcpy(generators, all->generators, (size_t)problem->stimulus->size * sizeof(double));
    return good;
}
