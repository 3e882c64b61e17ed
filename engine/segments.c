#include "engine/segments.h"

#include "engine/exponential.h"
#include "engine/precedent.h"

#include <float.h>
#include <string.h>

/* Clocks that never repeat bring a new length with every interval. */
enum {
    MOST_BYTES = 4 << 20,
    MOST_LOCATING_BYTES = 256 << 20, /* where crossings are located, an interval costs far more */
    ALWAYS_KEPT = 64
};

/* Rungs between these are found by squaring, which doubles the rounding each time. */
enum {
    EXACT_RUNG_SPACING = 6
};

enum {
    FEWEST_COMPACTED_COLUMNS = 32,
    USES_BEFORE_COMPACTING = 64
};

typedef struct {
    int64_t length;
    size_t controls, limiters;
    const bool *is_high;
    const unsigned char *regimes;
} SegmentKey;

typedef struct {
    SegmentKey key;
    Interval interval;
    unsigned char storage[];
} Entry;

static guint hash_key(gconstpointer pointer)
{
    const SegmentKey *key = pointer;
    guint hash = g_int64_hash(&key->length);
    for (size_t i = 0; i < key->controls; i++)
        hash = hash * 31 + key->is_high[i];
    for (size_t i = 0; i < key->limiters; i++)
        hash = hash * 31 + key->regimes[i];
    return hash;
}

static gboolean keys_equal(gconstpointer left, gconstpointer right)
{
    const SegmentKey *a = left;
    const SegmentKey *b = right;
    return a->length == b->length && memcmp(a->is_high, b->is_high, a->controls) == 0 &&
           a->limiters == b->limiters &&
           (a->limiters == 0 || memcmp(a->regimes, b->regimes, a->limiters) == 0);
}

static size_t segment_bytes(const Segment *segment)
{
    return map_bytes(&segment->advance) + map_bytes(&segment->read);
}

/* Returns the bytes that they took. */
static size_t free_rungs(Interval *interval)
{
    size_t bytes = 0;
    for (int i = 0; interval->rungs && i < RUNGS; i++) {
        if (!interval->rungs[i])
            continue;
        bytes += segment_bytes(interval->rungs[i]);
        segment_clear(interval->rungs[i]);
        g_free(interval->rungs[i]);
    }
    g_clear_pointer(&interval->rungs, g_free);
    return bytes;
}

void segments_forget_rungs(Segments *segments, Interval *interval)
{
    segments->bytes -= free_rungs(interval);
}

static void entry_free(gpointer pointer)
{
    Interval *interval = &((Entry *)pointer)->interval;
    segment_clear(&interval->whole);
    free_rungs(interval);
    for (int i = 0; interval->search_steps && i < RUNGS; i++) {
        matrix_free(interval->search_steps[i].advance);
        matrix_free(interval->search_steps[i].guarded);
    }
    g_free(interval->search_steps);
    g_free(interval->modes);
    matrix_free(interval->watch);
    matrix_free(interval->noise);
    g_free(pointer);
}

Segments segments_new(Problem problem, double latest)
{
    const Network *network = problem.system->network;
    return (Segments){.problem = problem,
                      .table = g_hash_table_new_full(hash_key, keys_equal, NULL, entry_free),
                      .resolution = 8 * DBL_EPSILON * latest,
                      .controls = circuit_control_count(network->circuit),
                      .limiters = (size_t)network_limiter_count(network)};
}

void segments_clear(Segments *segments)
{
    g_clear_pointer(&segments->table, g_hash_table_unref);
}

static Entry *find(const Segments *segments, SegmentKey key)
{
    Entry *entry = g_hash_table_lookup(segments->table, &key);
    /* Rounding may have put the same length on the other side of a boundary. */
    const int64_t length = key.length;
    for (int64_t side = -1; side <= 1 && !entry && length > 2; side += 2) {
        key.length = length + side;
        entry = g_hash_table_lookup(segments->table, &key);
    }
    return entry;
}

static SegmentKey key_of(const Segments *segments, const Setting *setting)
{
    /* A print step may be any number of times longer than the run, so the quotient has no bound. */
    const double length = fmin(ceil(setting->duration / segments->resolution), 0x1p62);
    return (SegmentKey){(int64_t)length, segments->controls,
                        setting->regimes ? segments->limiters : 0, setting->is_high,
                        setting->regimes};
}

const Segment *segments_known(const Segments *segments, const Setting *setting)
{
    const Entry *entry = find(segments, key_of(segments, setting));
    return entry && entry->interval.whole.advance.state ? &entry->interval.whole : NULL;
}

bool segments_complete(Segments *segments, Interval *interval, Diagnostics *diagnostics)
{
    if (interval->whole.advance.state)
        return true;
    const Segment *kept =
        precedent_find(segments->precedent, &segments->problem, &interval->setting);
    g_auto(Segment) whole = {0};
    if (kept)
        whole = (Segment){map_copy(&kept->advance), map_copy(&kept->read), kept->fprime};
    else if (!interval_segment(&segments->problem, &interval->setting, &whole, diagnostics))
        return false;
    segments->bytes += segment_bytes(&whole);
    double *highest = segments->problem.method.highest_fprime;
    if (highest)
        *highest = fmax(*highest, whole.fprime);
    interval->whole = whole;
    whole = (Segment){0};
    return true;
}

Interval *segments_part(Segments *segments, const Setting *setting)
{
    const SegmentKey key = key_of(segments, setting);
    Entry *entry = find(segments, key);
    if (entry)
        return &entry->interval;
    if (segments->bytes > (segments->locates ? MOST_LOCATING_BYTES : MOST_BYTES) &&
        g_hash_table_size(segments->table) > ALWAYS_KEPT) {
        g_hash_table_remove_all(segments->table);
        segments->bytes = 0;
    }
    entry = g_malloc0(sizeof(Entry) + key.controls + key.limiters);
    entry->key = key;
    entry->key.is_high = memcpy(entry->storage, setting->is_high, key.controls);
    if (setting->regimes)
        entry->key.regimes = memcpy(entry->storage + key.controls, setting->regimes, key.limiters);
    entry->interval.setting =
        (Setting){entry->key.is_high, setting->start, setting->duration, entry->key.regimes};
    g_hash_table_insert(segments->table, &entry->key, entry);
    return &entry->interval;
}

Interval *segments_interval(Segments *segments, const Setting *setting, Diagnostics *diagnostics)
{
    Interval *interval = segments_part(segments, setting);
    if (!interval->whole.advance.state) /* an error tells the time of this request */
        interval->setting.start = setting->start;
    return segments_complete(segments, interval, diagnostics) ? interval : NULL;
}

const Segment *segments_get(Segments *segments, const Setting *setting, Diagnostics *diagnostics)
{
    const Interval *interval = segments_interval(segments, setting, diagnostics);
    return interval ? &interval->whole : NULL;
}

const Modes *segments_modes(const Segments *segments, Interval *interval, Diagnostics *diagnostics)
{
    if (!interval->modes)
        interval->modes = modes_new(&segments->problem, &interval->setting, diagnostics);
    return interval->modes;
}

static bool make_rung(Segments *segments, Interval *interval, int level, Segment *rung,
                      Diagnostics *diagnostics)
{
    if (level % EXACT_RUNG_SPACING != 0) {
        const Segment *half = segments_rung(segments, interval, level + 1, diagnostics);
        if (half)
            *rung =
                (Segment){map_product(&half->advance, &half->advance), map_copy(&half->read), 0};
        return half != NULL;
    }
    const Segment *half = level + 1 < RUNGS ? interval->rungs[level + 1] : NULL;
    g_autoptr(Matrix) estimate =
        half ? matrix_product(half->advance.state, half->advance.state) : NULL;
    Setting part = interval->setting;
    part.duration = ldexp(part.duration, -level);
    if (!exponential_segment(&segments->problem, &part, estimate, rung, diagnostics))
        return false;
    map_set_exact_sources(&segments->problem, part.duration, &rung->advance);
    return true;
}

const Segment *segments_rung(Segments *segments, Interval *interval, int level,
                             Diagnostics *diagnostics)
{
    g_assert(level >= 0 && level < RUNGS);
    if (!interval->rungs)
        interval->rungs = g_new0(Segment *, RUNGS);
    if (!interval->rungs[level]) {
        g_auto(Segment) rung = {0};
        if (!make_rung(segments, interval, level, &rung, diagnostics))
            return NULL;
        segments->bytes += segment_bytes(&rung);
        interval->rungs[level] = g_memdup2(&rung, sizeof rung);
        rung = (Segment){0};
    }
    return interval->rungs[level];
}

/* A search applies thousands of maps in turn, so its time is that of reading them from memory. The
 * gates of a logic circuit hardly couple, which leaves most entries zero or far below rounding. */
static Matrix *compact_block(const Matrix *a, int row, int rows)
{
    g_autoptr(Matrix) block = matrix_block(a, row, 0, rows, a->columns);
    if (block->storage == STORAGE_SPARSE || a->columns < FEWEST_COMPACTED_COLUMNS)
        return g_steal_pointer(&block);
    g_autoptr(Matrix) identity = matrix_identity(STORAGE_SPARSE, rows);
    g_autoptr(Matrix) whole = matrix_as(STORAGE_SPARSE, block);
    g_autoptr(Matrix) thinned = matrix_product(identity, whole);
    return 2 * matrix_bytes(thinned) < matrix_bytes(block) ? g_steal_pointer(&thinned)
                                                           : g_steal_pointer(&block);
}

bool segments_advance(Segments *segments, Interval *interval, int level, const double *state,
                      double *later, double *probes, Diagnostics *diagnostics)
{
    g_assert(level >= 0 && level < RUNGS);
    const System *system = segments->problem.system;
    if (!interval->search_steps)
        interval->search_steps = g_new0(SearchStep, RUNGS);
    SearchStep *step = &interval->search_steps[level];
    if (step->advance) {
        matrix_apply(step->advance, state, later);
        if (probes)
            matrix_apply(step->guarded, later, probes + system->asked_count);
        return true;
    }
    const Segment *rung = interval->setting.duration > 0
                              ? segments_rung(segments, interval, level, diagnostics)
                          : segments_complete(segments, interval, diagnostics) ? &interval->whole
                                                                               : NULL;
    if (!rung)
        return false;
    matrix_apply(rung->advance.state, state, later);
    if (probes)
        matrix_apply(rung->read.state, later, probes);
    if (++step->uses == USES_BEFORE_COMPACTING) {
        step->advance = compact_block(rung->advance.state, 0, rung->advance.state->rows);
        step->guarded = compact_block(rung->read.state, system->asked_count,
                                      system->probe_count - system->asked_count);
        segments->bytes += matrix_bytes(step->advance) + matrix_bytes(step->guarded);
    }
    return true;
}

static void follow(Map *map, const Map *next)
{
    map_replace(map, map->state ? map_product(next, map) : map_copy(next));
}

const Segment *segments_follow(Segments *segments, const Step *step, Map *map,
                               Diagnostics *diagnostics)
{
    if (step->reset_count > 0) {
        g_auto(Map) resets = map_of_resets(&segments->problem, step->resets, step->reset_count);
        follow(map, &resets);
    }
    const Segment *segment = segments_get(segments, &step->setting, diagnostics);
    if (segment)
        follow(map, &segment->advance);
    return segment;
}
