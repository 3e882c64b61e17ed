#include "parser/loader.h"

#include "models/limits.h"
#include "parser/languages.h"
#include "parser/spice/spice.h"
#include "parser/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Each file is parsed once however often it is included, and the size of the whole is known
 * before anything is copied. */
typedef struct {
    GPtrArray *statements;
    GPtrArray *included; /* of LoadedFile, one for each .include, NULL if it failed */
    double expanded;     /* statements, with those of its includes */
    bool is_open;
} LoadedFile;

typedef struct {
    Deck *deck;
    Diagnostics *diagnostics;
    GHashTable *files; /* by real path */
    size_t bytes;
    int depth;
    const Syntax *include; /* whose file is being opened, or NULL for an input */
} Loader;

static LoadedFile *load_path(Loader *loader, const char *path, Location asked);

static bool is_include(const Syntax *statement)
{
    return syntax_is_word(statement, ".include") || syntax_is_word(statement, ".inc");
}

static LoadedFile *load_include(Loader *loader, const Syntax *statement, const char *parent)
{
    const Syntax *name = statement->next;
    if (!name || syntax_count(name) > (statement->where.file->language == LANGUAGE_SPICE ? 2 : 1)) {
        diagnose_error(loader->diagnostics, statement->where, ".include takes one file name");
        return NULL;
    }
    if (!parent) {
        diagnose_error(loader->diagnostics, statement->where,
                       "this text is in no file, so it can include none");
        return NULL;
    }
    g_autofree char *folder = g_path_get_dirname(parent);
    const bool stands_alone = g_path_is_absolute(name->text) ||
                              (strcmp(folder, ".") == 0 && strcmp(name->text, "-") != 0);
    g_autofree char *path =
        stands_alone ? g_strdup(name->text) : g_build_filename(folder, name->text, NULL);
    struct stat status;
    if (stat(path, &status) != 0) {
        g_strdelimit(path, "\\", '/'); /* as written on Windows */
    } else if (!S_ISREG(status.st_mode)) {
        diagnose_error(loader->diagnostics, name->where, "%s is not a regular file", path);
        return NULL;
    }
    loader->include = statement;
    return load_path(loader, path, name->where);
}

static const char *wanted_section(const Loader *loader)
{
    const Syntax *section = loader->include ? loader->include->next->next : NULL;
    return section ? section->text : NULL;
}

/* What a SPICE deck includes is SPICE too, unless its ending says that it is native. */
static void choose_language(const Loader *loader, SourceFile *file)
{
    const bool is_inherited = loader->include &&
                              loader->include->where.file->language == LANGUAGE_SPICE &&
                              !g_str_has_suffix(file->name, ".sc");
    file->language = recognize_language(file);
    if (file->language == LANGUAGE_NATIVE &&
        (is_inherited || is_spice_deck(file->name) || is_spice_library(file->name)))
        spice_tidy(
            file,
            (SpicePart){!loader->include && is_spice_deck(file->name), wanted_section(loader)},
            loader->deck->arena, loader->diagnostics);
}

static void load_text(Loader *loader, LoadedFile *loaded, SourceFile *file, const char *path)
{
    Parse parse = {.file = file,
                   .arena = loader->deck->arena,
                   .diagnostics = loader->diagnostics,
                   .statements = loaded->statements};
    choose_language(loader, file);
    const int errors = loader->diagnostics->errors;
    read_statements(&parse);
    if (loaded->statements->len == 0 && loader->diagnostics->errors == errors)
        diagnose_warning(loader->diagnostics, NOWHERE, "%s holds no statement", file->name);
    loaded->is_open = true;
    loader->depth++;
    for (guint i = 0; i < loaded->statements->len && !diagnostics_full(loader->diagnostics); i++) {
        const Syntax *statement = loaded->statements->pdata[i];
        loaded->expanded++;
        if (!is_include(statement))
            continue;
        LoadedFile *child = load_include(loader, statement, path);
        g_ptr_array_add(loaded->included, child);
        loaded->expanded += child ? child->expanded : 0;
        if (child && loaded->expanded > LIMIT_STATEMENTS && child->expanded <= LIMIT_STATEMENTS) {
            diagnose_error(loader->diagnostics, statement->next->where,
                           "with its includes the deck is past the limit of %d statements",
                           LIMIT_STATEMENTS);
            break;
        }
    }
    loader->depth--;
    loaded->is_open = false;
}

static LoadedFile *new_file(Arena *arena)
{
    LoadedFile *loaded = ARENA_NEW(arena, LoadedFile, 1);
    *loaded = (LoadedFile){.statements = arena_list(arena), .included = arena_list(arena)};
    return loaded;
}

static bool has_room(const Loader *loader, Location asked)
{
    if (loader->depth > LIMIT_INCLUDE_DEPTH)
        return diagnose_error(loader->diagnostics, asked,
                              "includes are nested deeper than the limit of %d",
                              LIMIT_INCLUDE_DEPTH);
    if (g_hash_table_size(loader->files) >= LIMIT_FILES || loader->bytes > LIMIT_FILE_BYTES)
        return diagnose_error(loader->diagnostics, asked,
                              "the deck is past the limit of %d files or %d MiB in all",
                              LIMIT_FILES, LIMIT_FILE_BYTES >> 20);
    return true;
}

static LoadedFile *load_path(Loader *loader, const char *path, Location asked)
{
    Arena *arena = loader->deck->arena;
    char *resolved = strcmp(path, "-") == 0 ? NULL : realpath(path, NULL);
    char *identity = arena_printf(arena, "%s", resolved ? resolved : path);
    free(resolved);
    char *key = wanted_section(loader)
                    ? arena_printf(arena, "%s\n%s", identity, wanted_section(loader))
                    : identity;
    LoadedFile *loaded = g_hash_table_lookup(loader->files, key);
    if (loaded && loaded->is_open) {
        diagnose_error(loader->diagnostics, asked, "%s includes itself: the includes form a cycle",
                       path);
        return NULL;
    }
    if (loaded || !has_room(loader, asked))
        return loaded;
    SourceFile *file = text_read(path, LIMIT_FILE_BYTES, asked, arena, loader->diagnostics);
    if (!file)
        return NULL;
    loader->bytes += strlen(file->text);
    if (!has_room(loader, asked))
        return NULL;
    loaded = new_file(arena);
    g_hash_table_insert(loader->files, key, loaded);
    g_ptr_array_add(loader->deck->paths, identity);
    g_ptr_array_add(loader->deck->texts, (gpointer)file->text);
    load_text(loader, loaded, file, path);
    return loaded;
}

static LoadedFile *load_input(Loader *loader, const Input *input)
{
    loader->include = NULL;
    if (!input->bytes)
        return load_path(loader, input->path, NOWHERE);
    Arena *arena = loader->deck->arena;
    SourceFile *file =
        text_decode(input->path, input->bytes, input->size, arena, loader->diagnostics);
    if (!file)
        return NULL;
    LoadedFile *loaded = new_file(arena);
    load_text(loader, loaded, file, NULL);
    return loaded;
}

static void splice(const LoadedFile *loaded, GPtrArray *statements)
{
    guint next_include = 0;
    for (guint i = 0; loaded && i < loaded->statements->len; i++) {
        if (!is_include(loaded->statements->pdata[i]))
            g_ptr_array_add(statements, loaded->statements->pdata[i]);
        else if (next_include < loaded->included->len)
            splice(loaded->included->pdata[next_include++], statements);
    }
}

GPtrArray *load_statements(const Input *inputs, int count, Deck *deck, Diagnostics *diagnostics)
{
    g_autoptr(GHashTable) files = g_hash_table_new(g_str_hash, g_str_equal);
    Loader loader = {.deck = deck, .diagnostics = diagnostics, .files = files};
    GPtrArray *statements = arena_list(deck->arena);
    for (int i = 0; i < count; i++) {
        const LoadedFile *loaded = load_input(&loader, &inputs[i]);
        if (loaded && statements->len + loaded->expanded <= LIMIT_STATEMENTS)
            splice(loaded, statements);
        else if (loaded && diagnostics->errors == 0)
            diagnose_error(diagnostics, NOWHERE,
                           "%s takes the deck past the limit of %d statements", inputs[i].path,
                           LIMIT_STATEMENTS);
    }
    return spice_translate(statements, deck->arena, diagnostics);
}
