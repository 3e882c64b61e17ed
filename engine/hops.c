#include "engine/hops.h"

#include "models/meter.h"

#include <string.h>

/* With more comparators than this deciding at once, the next hop is looked up each time. */
enum {
    MOST_LINKED = 4,
    MOST_BYTES = 8 << 20
};

typedef struct Hop {
    GBytes *key; /* the logic's levels at its start, then its first step */
    const bool *at_start;
    bool *at_end; /* before the decision */
    int last_step;
    /* The state at the start times this gives the state at the end, padded; then the comparators'
     * differences there; then the asked-for probes of each read. */
    Matrix *outputs;
    int reads;
    bool reads_at_end; /* the logic probes of that read show the decision, so the next hop has them
                        */
    int deciding;
    int comparators[MOST_LINKED];
    double thresholds[MOST_LINKED];
    struct Hop *next[1 << MOST_LINKED];
} Hop;

struct Hops {
    Stepper *stepper;
    const System *system;
    const Cycle *cycle;
    GHashTable *table;
    size_t bytes;
    size_t padded_order;
    double tie_margin; /* within which the logic itself decides, so that it counts the tie */
    Matrix *buffers;   /* two rows, used in turn */
};

static void hop_free(gpointer pointer)
{
    Hop *hop = pointer;
    g_bytes_unref(hop->key);
    g_free(hop->at_end);
    matrix_free(hop->outputs);
    g_free(hop);
}

Hops *hops_new(Stepper *stepper)
{
    const System *system = stepper->segments.problem.system;
    const Cycle *cycle = stepper->plan->cycle;
    const size_t order = padded((size_t)problem_order(&stepper->segments.problem));
    Hops *hops = g_new(Hops, 1);
    *hops = (Hops){stepper,
                   system,
                   cycle,
                   g_hash_table_new_full(g_bytes_hash, g_bytes_equal, NULL, hop_free),
                   0,
                   order,
                   0,
                   matrix_zeros(2, (int)order + stepper->logic->comparator_count +
                                       cycle->read_count * system->asked_count)};
    return hops;
}

void hops_free(Hops *hops)
{
    if (!hops)
        return;
    g_hash_table_unref(hops->table);
    matrix_free(hops->buffers);
    g_free(hops);
}

static void find_deciding(Hop *hop, const Logic *logic, const Step *step)
{
    for (int i = 0; i < logic->comparator_count; i++) {
        if (!logic_will_latch(logic, i, step->next_high))
            continue;
        if (hop->deciding < MOST_LINKED) {
            hop->comparators[hop->deciding] = i;
            hop->thresholds[hop->deciding] = logic_threshold(logic, i);
        }
        hop->deciding++;
    }
}

/* A logic probe is its level times the generator that is always 1. */
static void add_read(const Hops *hops, const Matrix *probes, Matrix **reads)
{
    const System *system = hops->system;
    g_autoptr(Matrix) asked = matrix_block(probes, 0, 0, system->asked_count, probes->columns);
    for (int i = 0; i < system->asked_count; i++)
        if (system->probes[i].kind == PROBE_LOGIC)
            matrix_row(asked, i)[system->state_count] =
                control_level(hops->stepper->logic->is_high, system->probes[i].control);
    matrix_replace(reads, matrix_stack(*reads, asked));
}

static Matrix *join_outputs(const Hops *hops, const Matrix *map, const Matrix *probes,
                            const Matrix *reads)
{
    g_autoptr(Matrix) all = matrix_zeros((int)hops->padded_order - map->rows, map->columns);
    g_autoptr(Matrix) differences =
        matrix_block(probes, hops->system->first_comparator_probe, 0,
                     hops->stepper->logic->comparator_count, map->columns);
    matrix_replace(&all, matrix_stack(map, all));
    matrix_replace(&all, matrix_stack(all, differences));
    matrix_replace(&all, matrix_stack(all, reads));
    return matrix_transpose(all);
}

/* Takes the logic from the hop's start to its end: a decision, or the end of the cycle. */
static bool compose(const Hops *hops, Hop *hop, int first_step, Diagnostics *diagnostics)
{
    Stepper *stepper = hops->stepper;
    g_auto(Map) map = {0};
    g_autoptr(Matrix) reads = matrix_zeros(0, problem_order(&stepper->segments.problem));
    for (hop->last_step = first_step;; hop->last_step++) {
        Step step = hops->cycle->steps[hop->last_step];
        if (!logic_set_clocks(stepper->logic, step.setting.is_high, diagnostics))
            return false;
        step.setting = stepper_setting(stepper, &step.setting);
        const Segment *segment = segments_follow(&stepper->segments, &step, &map, diagnostics);
        if (!segment)
            return false;
        g_autoptr(Matrix) probes = matrix_product(segment->read.state, map.state);
        if (step.reads)
            add_read(hops, probes, &reads);
        hop->reads += step.reads;
        find_deciding(hop, stepper->logic, &step);
        if (hop->deciding > 0 || hop->last_step == hops->cycle->step_count - 1) {
            hop->reads_at_end = step.reads && hop->deciding > 0;
            hop->at_end = g_memdup2(stepper->logic->is_high, stepper->logic->controls);
            hop->outputs = join_outputs(hops, map.state, probes, reads);
            return true;
        }
    }
}

/* The hop that starts at a step with the logic as it is now. NULL on an error. */
static Hop *find_hop(Hops *hops, int step, Diagnostics *diagnostics)
{
    const Logic *logic = hops->stepper->logic;
    bool *levels = g_malloc(logic->controls + sizeof step);
    memcpy(levels, logic->is_high, logic->controls);
    memcpy(levels + logic->controls, &step, sizeof step);
    g_autoptr(GBytes) key = g_bytes_new_take(levels, logic->controls + sizeof step);
    Hop *hop = g_hash_table_lookup(hops->table, key);
    if (hop)
        return hop;
    hop = g_new(Hop, 1);
    *hop = (Hop){.key = g_steal_pointer(&key), .at_start = levels};
    if (!compose(hops, hop, step, diagnostics)) {
        hop_free(hop);
        return NULL;
    }
    hops->bytes += sizeof *hop + matrix_bytes(hop->outputs) + 2 * logic->controls;
    g_hash_table_insert(hops->table, hop->key, hop);
    return hop;
}

static Hop *decide(Hops *hops, const Hop *hop, const double *differences, Diagnostics *diagnostics)
{
    Stepper *stepper = hops->stepper;
    Logic *logic = stepper->logic;
    memcpy(logic->is_high, hop->at_end, logic->controls);
    memcpy(stepper->probes + hops->system->first_comparator_probe, differences,
           (size_t)logic->comparator_count * sizeof(double));
    if (!logic_latch(logic, hops->cycle->steps[hop->last_step].next_high, diagnostics))
        return NULL;
    return find_hop(hops, (hop->last_step + 1) % hops->cycle->step_count, diagnostics);
}

static inline Hop *follow(Hops *hops, Hop *hop, const double *differences, Diagnostics *diagnostics)
{
    if (hop->deciding > MOST_LINKED)
        return decide(hops, hop, differences, diagnostics);
    unsigned outcome = 0;
    for (int i = 0; i < hop->deciding; i++) {
        const double excess = differences[hop->comparators[i]] - hop->thresholds[i];
        if (fabs(excess) < hops->tie_margin)
            return decide(hops, hop, differences, diagnostics);
        outcome |= (unsigned)(excess > 0) << i;
    }
    if (!hop->next[outcome])
        hop->next[outcome] = decide(hops, hop, differences, diagnostics);
    return hop->next[outcome];
}

static inline void keep_reads(const Hops *hops, const Hop *hop, const Hop *next,
                              const double *values, double *samples, size_t stride)
{
    const System *system = hops->system;
    for (int read = 0; read < hop->reads; read++)
        for (int i = 0; i < system->asked_count; i++)
            samples[(size_t)i * stride + (size_t)read] = *values++;
    for (int i = 0; hop->reads_at_end && i < system->asked_count; i++)
        if (system->probes[i].kind == PROBE_LOGIC)
            samples[(size_t)i * stride + (size_t)hop->reads - 1] =
                control_level(next->at_start, system->probes[i].control);
}

/* Counters can have more states than are worth keeping. */
static Hop *forget_all_but(Hops *hops, const Hop *hop, Diagnostics *diagnostics)
{
    Logic *logic = hops->stepper->logic;
    memcpy(logic->is_high, hop->at_start, logic->controls);
    g_hash_table_remove_all(hops->table);
    hops->bytes = 0;
    return find_hop(hops, 0, diagnostics);
}

bool hops_run(Hops *hops, int64_t cycles, Matrix *samples, Diagnostics *diagnostics)
{
    Stepper *stepper = hops->stepper;
    const Kernels *vector = kernels();
    const size_t first_read = hops->padded_order + (size_t)stepper->logic->comparator_count;
    double *next_sample = samples ? samples->values : NULL;
    const double *state = stepper->state;
    hops->tie_margin = diagnostics->meter ? diagnostics->meter->ties.margin : 0;
    Hop *hop = find_hop(hops, 0, diagnostics);
    for (int turn = 0; hop && cycles > 0; turn = 1 - turn) {
        const Matrix *outputs = hop->outputs;
        double *result = matrix_row(hops->buffers, turn);
        vector->multiply(&(Product){1, (size_t)outputs->rows, outputs->stride, state, 0,
                                    outputs->values, outputs->stride, result, 0, PRODUCT_BOUNDED});
        state = result;
        Hop *next = follow(hops, hop, result + hops->padded_order, diagnostics);
        if (next && samples && hop->reads > 0) {
            keep_reads(hops, hop, next, result + first_read, next_sample, samples->stride);
            next_sample += hop->reads;
        }
        const bool ends_cycle = hop->last_step == hops->cycle->step_count - 1;
        cycles -= ends_cycle;
        hop = next && ends_cycle && hops->bytes > MOST_BYTES
                  ? forget_all_but(hops, next, diagnostics)
                  : next;
    }
    if (!hop)
        return false;
    memmove(stepper->state, state, hops->padded_order * sizeof(double));
    memcpy(stepper->logic->is_high, hop->at_start, stepper->logic->controls);
    return true;
}
