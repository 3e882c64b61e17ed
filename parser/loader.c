#include "parser/loader.h"

#include "models/limits.h"
#include "models/name.h"
#include "parser/languages.h"
#include "parser/load/paths.h"
#include "parser/load/point_files.h"
#include "parser/load/sections.h"
#include "parser/spice/cards.h"
#include "parser/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Each file is parsed once however often it is included, and the size of the whole is known
 * before anything is copied. */
typedef struct {
    const SourceFile *text;
    const char *path;     /* NULL if the text is in no file */
    GHashTable *sections; /* lists of statements by name; "" is what stands outside them */
    GHashTable *parts;    /* of Part, for the sections that have been asked for */
} ParsedFile;

/* A file or one of its sections. */
typedef struct {
    const GPtrArray *statements;
    GPtrArray *included; /* of Part, one for each include, NULL if it gives nothing */
    double expanded;     /* statements, with those of its includes */
    bool is_open;
} Part;

typedef struct {
    const DeckSource *source;
    Deck *deck;
    Diagnostics *diagnostics;
    GHashTable *files; /* by real path */
    size_t bytes;
    int depth;
    const Input *input; /* that is being loaded */
} Loader;

static Part *load_part(Loader *loader, ParsedFile *file, const Syntax *section, Location asked);

static bool is_include(const Syntax *statement)
{
    return statement->text[0] == '.' &&
           (syntax_is_word(statement, ".include") || syntax_is_word(statement, ".inc") ||
            (statement->where.file->language == LANGUAGE_SPICE &&
             (syntax_is_word(statement, ".lib") || syntax_is_word(statement, ".incl"))));
}

/* What a SPICE deck includes is SPICE too, unless its ending says that it is native. With a dialect
 * given, only a native file beside the deck stays native. */
static Language choose_language(const Loader *loader, const SourceFile *file, Location asked)
{
    const bool ends_native = g_str_has_suffix(file->name, ".sc");
    if (loader->source->dialect && !asked.file &&
        (loader->input == loader->source->inputs || !ends_native))
        return LANGUAGE_SPICE;
    const Language shown = recognize_language(file);
    if (ends_native)
        return shown;
    if (loader->source->suspects_spice && !asked.file && may_be_spice(file))
        return LANGUAGE_SPICE;
    const bool is_named = (asked.file && asked.file->language == LANGUAGE_SPICE) ||
                          is_spice_deck(file->name) || is_spice_library(file->name);
    return (is_named && shown == LANGUAGE_NATIVE) || has_spice_marks(file) ? LANGUAGE_SPICE : shown;
}

/* Of files with other endings, one that opens with a dot card is a library. */
static bool has_title(const SourceFile *file, Location asked)
{
    return file->language == LANGUAGE_SPICE && !asked.file && !is_spice_library(file->name) &&
           (is_spice_deck(file->name) || file->text[strspn(file->text, " \t")] != '.');
}

static ParsedFile *parse_file(const Loader *loader, SourceFile *text, const char *path,
                              Location asked)
{
    Arena *arena = loader->deck->arena;
    Parse parse = {.file = text,
                   .arena = arena,
                   .diagnostics = loader->diagnostics,
                   .statements = arena_list(arena)};
    const int errors = loader->diagnostics->errors;
    text->language = choose_language(loader, text, asked);
    const Dialect dialect = loader->source->dialect;
    parse.reads_past_end = text->language == LANGUAGE_SPICE &&
                           (dialect ? dialect == DIALECT_NGSPICE : is_for_ngspice(text));
    if (has_title(text, asked))
        read_title_line(&parse);
    read_statements(&parse);
    if (parse.statements->len == 0 && loader->diagnostics->errors == errors)
        diagnose_warning(loader->diagnostics, NOWHERE, "%s holds no statement", text->name);
    ParsedFile *file = ARENA_NEW(arena, ParsedFile, 1);
    const bool is_spice = text->language == LANGUAGE_SPICE;
    *file = (ParsedFile){text, path ? arena_printf(arena, "%s", path) : NULL,
                         is_spice ? split_sections(parse.statements, arena, loader->diagnostics)
                                  : arena_names(arena),
                         arena_names(arena)};
    if (!is_spice)
        name_table_put(file->sections, "", parse.statements);
    return file;
}

static bool has_room(const Loader *loader, Location asked)
{
    if (loader->deck->paths->len >= LIMIT_FILES || loader->bytes > LIMIT_FILE_BYTES)
        return diagnose_error(loader->diagnostics, asked,
                              "the deck is past the limit of %d files or %d MiB in all",
                              LIMIT_FILES, LIMIT_FILE_BYTES >> 20);
    return true;
}

static char *identity_of(const char *path, Arena *arena)
{
    char *resolved = strcmp(path, "-") == 0 ? NULL : realpath(path, NULL);
    char *identity = arena_printf(arena, "%s", resolved ? resolved : path);
    free(resolved);
    return identity;
}

static SourceFile *read_file(Loader *loader, const char *path, char *identity, Location asked)
{
    if (!has_room(loader, asked))
        return NULL;
    SourceFile *text =
        text_read(path, LIMIT_FILE_BYTES, asked, loader->deck->arena, loader->diagnostics);
    if (!text)
        return NULL;
    loader->bytes += strlen(text->text);
    if (!has_room(loader, asked))
        return NULL;
    g_ptr_array_add(loader->deck->paths, identity);
    g_ptr_array_add(loader->deck->texts, (gpointer)text->text);
    return text;
}

static ParsedFile *open_path(Loader *loader, const char *path, Location asked)
{
    char *identity = identity_of(path, loader->deck->arena);
    ParsedFile *file = g_hash_table_lookup(loader->files, identity);
    SourceFile *text = file ? NULL : read_file(loader, path, identity, asked);
    if (!text)
        return file;
    file = parse_file(loader, text, path, asked);
    g_hash_table_insert(loader->files, identity, file);
    return file;
}

/* LTspice names its own libraries of parts in every deck that has a diode or a transistor. */
static bool is_ltspice_standard(const char *name)
{
    return g_regex_match_simple("(^|cmp[/\\\\])standard\\.(dio|bjt|mos|jft|cap|ind|res|bead)$",
                                name, G_REGEX_CASELESS, 0);
}

/* A name with blanks needs no quotes after .include. */
static char *whole_line_path(const Loader *loader, const Syntax *name, const char *parent)
{
    g_autoptr(GString) text = g_string_new(name->text);
    for (const Syntax *word = name->next; word; word = word->next)
        g_string_append_printf(text, " %s", word->text);
    g_autofree char *path = find_included_path(text->str, parent, loader->source->folders);
    return g_file_test(path, G_FILE_TEST_EXISTS) ? g_steal_pointer(&path) : NULL;
}

/* ngspice and HSPICE also look in the folder that they are run from, which is the deck's. */
static char *named_path(const Loader *loader, const Syntax *name, const char *parent)
{
    g_autofree char *path = find_included_path(name->text, parent, loader->source->folders);
    if (name->where.file->language != LANGUAGE_SPICE || g_file_test(path, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&path);
    g_autofree char *other = find_included_path(name->text, loader->input->path, NULL);
    return g_file_test(other, G_FILE_TEST_EXISTS) ? g_steal_pointer(&other)
                                                  : g_steal_pointer(&path);
}

static Part *load_include(Loader *loader, const Syntax *statement, const char *parent)
{
    Diagnostics *diagnostics = loader->diagnostics;
    const Syntax *name = statement->next;
    const bool is_spice = statement->where.file->language == LANGUAGE_SPICE;
    g_autofree char *path =
        is_spice && parent && name && name->next ? whole_line_path(loader, name, parent) : NULL;
    if (!name || (!path && syntax_count(name) > 1 + is_spice)) {
        diagnose_error(diagnostics, statement->where, "%s takes one file name%s", statement->text,
                       is_spice ? ", and perhaps a section's" : "");
        return NULL;
    }
    const Syntax *section = path ? NULL : name->next;
    if (!path && parent)
        path = named_path(loader, name, parent);
    struct stat status;
    const bool exists = path && stat(path, &status) == 0;
    if (!exists && is_spice && is_ltspice_standard(name->text))
        return NULL;
    if (!parent)
        diagnose_error(diagnostics, statement->where,
                       "this text is in no file, so it can include none");
    else if (exists && !S_ISREG(status.st_mode))
        diagnose_error(diagnostics, name->where, "%s is not a regular file", path);
    else if (!exists && is_spice)
        diagnose_error(diagnostics, name->where,
                       "cannot read %s: there is no such file; -I names a folder to look in", path);
    else
        return load_part(loader, open_path(loader, path, name->where), section, name->where);
    return NULL;
}

/* The points of a source's file become the children of its name. A file that is missing is left to
 * the lowering, which knows whether the source is used. */
static void load_points(Loader *loader, const Syntax *source, const char *parent)
{
    Deck *deck = loader->deck;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    find_point_files(source->next, names);
    for (guint i = 0; i < names->len; i++) {
        Syntax *name = names->pdata[i];
        g_autofree char *path = named_path(loader, name, parent);
        if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
            continue;
        SourceFile *text = read_file(loader, path, identity_of(path, deck->arena), name->where);
        if (!text)
            return;
        text->language = LANGUAGE_SPICE;
        name->child = read_points(text, deck->arena);
    }
}

static void load_includes(Loader *loader, Part *part, const char *path)
{
    part->is_open = true;
    loader->depth++;
    for (guint i = 0; i < part->statements->len && !diagnostics_full(loader->diagnostics); i++) {
        const Syntax *statement = part->statements->pdata[i];
        part->expanded++;
        if (path && strchr("VvIi", statement->text[0]) &&
            statement->where.file->language == LANGUAGE_SPICE)
            load_points(loader, statement, path);
        if (!is_include(statement))
            continue;
        Part *child = load_include(loader, statement, path);
        g_ptr_array_add(part->included, child);
        part->expanded += child ? child->expanded : 0;
        if (child && part->expanded > LIMIT_STATEMENTS && child->expanded <= LIMIT_STATEMENTS) {
            diagnose_error(loader->diagnostics, statement->next->where,
                           "with its includes the deck is past the limit of %d statements",
                           LIMIT_STATEMENTS);
            break;
        }
    }
    loader->depth--;
    part->is_open = false;
}

static Part *load_part(Loader *loader, ParsedFile *file, const Syntax *section, Location asked)
{
    if (!file)
        return NULL;
    Diagnostics *diagnostics = loader->diagnostics;
    const char *name = section ? section->text : "";
    const GPtrArray *statements = g_hash_table_lookup(file->sections, name);
    Part *part = g_hash_table_lookup(file->parts, name);
    if (!statements) {
        const char *meant = name_nearest(file->sections, name);
        diagnose_error(diagnostics, section ? section->where : asked,
                       "%s has no section '%s'%s%s%s", file->text->name, name,
                       meant ? "; did you mean '" : "", meant ? meant : "", meant ? "'?" : "");
    } else if (part && part->is_open) {
        diagnose_error(diagnostics, asked, "%s%s%s includes itself: the includes form a cycle",
                       file->text->name, section ? ", section " : "", name);
    } else if (!part && loader->depth > LIMIT_INCLUDE_DEPTH) {
        diagnose_error(diagnostics, asked, "includes are nested deeper than the limit of %d",
                       LIMIT_INCLUDE_DEPTH);
    } else if (part) {
        return part;
    } else {
        if (statements->len == 0 && !section && g_hash_table_size(file->sections) > 1)
            diagnose_warning(diagnostics, asked,
                             "%s has nothing outside its sections; choose one by .lib FILE SECTION",
                             file->text->name);
        part = ARENA_NEW(loader->deck->arena, Part, 1);
        *part = (Part){.statements = statements, .included = arena_list(loader->deck->arena)};
        name_table_put(file->parts, name, part);
        load_includes(loader, part, file->path);
        return part;
    }
    return NULL;
}

static ParsedFile *open_input(Loader *loader, const Input *input)
{
    if (!input->bytes)
        return open_path(loader, input->path, NOWHERE);
    SourceFile *text = text_decode(input->path, input->bytes, input->size, loader->deck->arena,
                                   loader->diagnostics);
    return text ? parse_file(loader, text, NULL, NOWHERE) : NULL;
}

static void splice(const Part *part, GPtrArray *statements)
{
    guint next_include = 0;
    for (guint i = 0; part && i < part->statements->len; i++) {
        if (!is_include(part->statements->pdata[i]))
            g_ptr_array_add(statements, part->statements->pdata[i]);
        else if (next_include < part->included->len)
            splice(part->included->pdata[next_include++], statements);
    }
}

GPtrArray *load_statements(const DeckSource *source, GPtrArray *inputs, Deck *deck,
                           Diagnostics *diagnostics)
{
    g_autoptr(GHashTable) files = g_hash_table_new(g_str_hash, g_str_equal);
    Loader loader = {.source = source, .deck = deck, .diagnostics = diagnostics, .files = files};
    GPtrArray *statements = arena_list(deck->arena);
    for (int i = 0; i < source->input_count; i++) {
        loader.input = &source->inputs[i];
        ParsedFile *file = open_input(&loader, &source->inputs[i]);
        const Part *part = load_part(&loader, file, NULL, NOWHERE);
        if (file)
            g_ptr_array_add(inputs, (gpointer)file->text);
        if (part && statements->len + part->expanded <= LIMIT_STATEMENTS)
            splice(part, statements);
        else if (part && diagnostics->errors == 0)
            diagnose_error(diagnostics, NOWHERE,
                           "%s takes the deck past the limit of %d statements",
                           source->inputs[i].path, LIMIT_STATEMENTS);
    }
    return statements;
}
