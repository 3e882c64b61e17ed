#include "models/arena.h"

#include "models/name.h"

#include <stddef.h>
#include <string.h>

enum {
    CHUNK_BYTES = 1 << 14
};

struct Arena {
    GPtrArray *chunks;
    GPtrArray *arrays;
    GPtrArray *lists;
    GPtrArray *tables;
    char *next;
    size_t left;
};

Arena *arena_new(void)
{
    Arena *arena = g_new0(Arena, 1);
    arena->chunks = g_ptr_array_new_with_free_func(g_free);
    arena->arrays = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    arena->lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    arena->tables = g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
    return arena;
}

void arena_free(Arena *arena)
{
    if (!arena)
        return;
    g_ptr_array_unref(arena->tables);
    g_ptr_array_unref(arena->lists);
    g_ptr_array_unref(arena->arrays);
    g_ptr_array_unref(arena->chunks);
    g_free(arena);
}

static char *new_chunk(Arena *arena, size_t bytes)
{
    char *chunk = g_malloc0(bytes);
    g_ptr_array_add(arena->chunks, chunk);
    return chunk;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    const size_t alignment = _Alignof(max_align_t);
    size_t bytes = 0;
    if (!g_size_checked_mul(&bytes, MAX(count, 1), size))
        g_error("an array of %zu items does not fit in memory", count);
    if (bytes > CHUNK_BYTES / 4)
        return new_chunk(arena, bytes);
    bytes = (bytes + alignment - 1) / alignment * alignment;
    if (bytes > arena->left) {
        arena->next = new_chunk(arena, CHUNK_BYTES);
        arena->left = CHUNK_BYTES;
    }
    char *block = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    return block;
}

char *arena_text(Arena *arena, const char *text, size_t length)
{
    return memcpy(ARENA_NEW(arena, char, length + 1), text, length);
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    char *kept = arena_text(arena, text, strlen(text));
    g_free(text);
    return kept;
}

GArray *arena_array(Arena *arena, size_t element_size)
{
    /* With room for one, its data is never NULL, to which not even zero may be added. */
    GArray *array = g_array_sized_new(FALSE, TRUE, (guint)element_size, 1);
    g_ptr_array_add(arena->arrays, array);
    return array;
}

GPtrArray *arena_list(Arena *arena)
{
    GPtrArray *list = g_ptr_array_new();
    g_ptr_array_add(arena->lists, list);
    return list;
}

GHashTable *arena_names(Arena *arena)
{
    GHashTable *table = name_table_new();
    g_ptr_array_add(arena->tables, table);
    return table;
}
