#include "parser/load/point_files.h"

#include "models/name.h"

#include <string.h>

void find_point_files(Syntax *first, GPtrArray *names)
{
    for (Syntax *item = first; item; item = item->next)
        if (item->kind != SYNTAX_ASSIGNMENT)
            find_point_files(item->child, names);
        else if (name_equal(item->text, "file") && item->child->kind <= SYNTAX_STRING)
            g_ptr_array_add(names, item->child);
}

Syntax *read_points(const SourceFile *file, Arena *arena)
{
    static const char separators[] = " \t\n,()";
    SyntaxList words = {0};
    for (const char *next = file->text; *(next += strspn(next, separators));) {
        const bool is_comment = strchr("*;#", *next) != NULL;
        const size_t length = strcspn(next, is_comment ? "\n" : " \t\n,();");
        const Location where = {file, (int)(next - file->text), (int)length};
        if (!is_comment)
            words = syntax_append(words, syntax_word(arena, arena_text(arena, next, length), where),
                                  SEPARATOR_BLANK);
        next += length;
    }
    return words.first;
}
