#include "faults/identity.h"

#include <string.h>

const char *deck_checksum(const Deck *deck)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (guint i = 0; i < deck->texts->len; i++)
        g_checksum_update(checksum, deck->texts->pdata[i],
                          (gssize)strlen(deck->texts->pdata[i]) + 1);
    return arena_printf(deck->arena, "%s", g_checksum_get_string(checksum));
}

const char *identity_difference(Identity a, Identity b, Arena *arena)
{
    if (strcmp(a.files, b.files) != 0)
        return "another deck, or one of its files or included files has changed";
    if (strcmp(a.options, b.options) != 0)
        return arena_printf(arena, "other options: '%s', not '%s'", b.options, a.options);
    return NULL;
}
