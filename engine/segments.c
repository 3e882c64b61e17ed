#include "engine/segments.h"

#include <float.h>
#include <string.h>

/* Clocks that never repeat bring a new length with every interval. */
enum {
    MOST_BYTES = 4 << 20,
    ALWAYS_KEPT = 64
};

typedef struct {
    int64_t length;
    size_t controls;
    const bool *is_high;
} SegmentKey;

typedef struct {
    SegmentKey key;
    Segment segment;
    bool is_high[];
} Entry;

static guint hash_key(gconstpointer pointer)
{
    const SegmentKey *key = pointer;
    guint hash = g_int64_hash(&key->length);
    for (size_t i = 0; i < key->controls; i++)
        hash = hash * 31 + key->is_high[i];
    return hash;
}

static gboolean keys_equal(gconstpointer left, gconstpointer right)
{
    const SegmentKey *a = left;
    const SegmentKey *b = right;
    return a->length == b->length && memcmp(a->is_high, b->is_high, a->controls) == 0;
}

static void entry_free(gpointer pointer)
{
    Entry *entry = pointer;
    segment_clear(&entry->segment);
    g_free(entry);
}

Segments segments_new(Problem problem, double latest)
{
    return (Segments){problem, g_hash_table_new_full(hash_key, keys_equal, NULL, entry_free),
                      8 * DBL_EPSILON * latest, 0};
}

void segments_clear(Segments *segments)
{
    g_clear_pointer(&segments->table, g_hash_table_unref);
}

static const Entry *find(const Segments *segments, SegmentKey key)
{
    const Entry *entry = g_hash_table_lookup(segments->table, &key);
    /* Rounding may have put the same length on the other side of a boundary. */
    const int64_t length = key.length;
    for (int64_t side = -1; side <= 1 && !entry && length > 2; side += 2) {
        key.length = length + side;
        entry = g_hash_table_lookup(segments->table, &key);
    }
    return entry;
}

const Segment *segments_get(Segments *segments, const Setting *setting, Diagnostics *diagnostics)
{
    const size_t controls = 2 * (size_t)segments->problem.system->network->circuit->clock_count;
    const SegmentKey key = {(int64_t)ceil(setting->duration / segments->resolution), controls,
                            setting->is_high};
    const Entry *known = find(segments, key);
    if (known)
        return &known->segment;
    if (segments->bytes > MOST_BYTES && g_hash_table_size(segments->table) > ALWAYS_KEPT) {
        g_hash_table_remove_all(segments->table);
        segments->bytes = 0;
    }
    Entry *entry = g_malloc0(sizeof(Entry) + controls);
    entry->key = key;
    entry->key.is_high = memcpy(entry->is_high, setting->is_high, controls);
    if (!interval_segment(&segments->problem, setting, &entry->segment, diagnostics)) {
        entry_free(entry);
        return NULL;
    }
    segments->bytes += map_bytes(&entry->segment.advance) + map_bytes(&entry->segment.read);
    g_hash_table_insert(segments->table, &entry->key, entry);
    return &entry->segment;
}

static void follow(Map *map, const Map *next)
{
    map_replace(map, map->state ? map_product(next, map) : map_shifted(1, next, 0));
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
