/* Memory that lives as long as its owner and is released in one step. */
#ifndef MODELS_ARENA_H
#define MODELS_ARENA_H

#include <glib.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arena, arena_free)

/* Zeroed and aligned for any scalar type. */
void *arena_alloc(Arena *arena, size_t count, size_t size) G_GNUC_MALLOC;
#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc(arena, (size_t)(count), sizeof(Type)))

char *arena_text(Arena *arena, const char *text, size_t length);
char *arena_printf(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Containers that the arena destroys. The table is keyed by names, ignoring case. */
GArray *arena_array(Arena *arena, size_t element_size);
GPtrArray *arena_list(Arena *arena);
GHashTable *arena_names(Arena *arena);

#endif
