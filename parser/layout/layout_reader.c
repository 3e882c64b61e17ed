#include "parser/layout/layout_reader.h"

#include "models/limits.h"
#include "parser/layout/densities.h"
#include "parser/layout/reading.h"
#include "parser/text.h"

static const SourceFile *open_input(const Input *input, Layout *layout, Diagnostics *diagnostics)
{
    g_ptr_array_add(layout->paths, (gpointer)input->path);
    return input->bytes
               ? text_decode(input->path, input->bytes, input->size, layout->arena, diagnostics)
               : text_read(input->path, LIMIT_DATA_BYTES, NOWHERE, layout->arena, diagnostics);
}

static bool read_file(Reader *reader, const Input *input, LayoutLanguage language)
{
    Layout *layout = reader->layout;
    g_autoptr(Arena) scratch = arena_new(); /* a design's syntax is large, and none of it is kept */
    Arena *arena = language == LAYOUT_DEF ? scratch : layout->arena;
    Parse parse = {.file = open_input(input, layout, reader->diagnostics),
                   .arena = arena,
                   .diagnostics = reader->diagnostics,
                   .statements = arena_list(arena)};
    if (!parse.file || !layout_parse_file(&parse, language))
        return false;
    if (language == LAYOUT_LEF)
        return read_lef(reader, parse.statements);
    return read_def(reader, parse.statements, (Location){parse.file, parse.offset, 0});
}

bool read_layout(const LayoutSource *source, Layout *layout, Diagnostics *diagnostics)
{
    g_autoptr(GHashTable) layers = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) vias = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) macros = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) rules = g_hash_table_new(g_str_hash, g_str_equal);
    Reader reader = {layout, diagnostics, false, 0, layers, vias, macros, rules};
    for (int i = 0; i < source->library_count; i++)
        if (!read_file(&reader, &source->libraries[i], LAYOUT_LEF))
            return false;
    if (!read_file(&reader, &source->design, LAYOUT_DEF))
        return false;
    if (!source->densities.path)
        return true;
    const SourceFile *file = open_input(&source->densities, layout, diagnostics);
    return file && read_densities(file, layout, diagnostics);
}
