#include "parser/spice/spice.h"

#include <string.h>

static bool has_ending(const char *path, const char *const *endings)
{
    const char *ending = strrchr(path, '.');
    while (ending && *endings && g_ascii_strcasecmp(ending + 1, *endings) != 0)
        endings++;
    return ending && *endings;
}

bool is_spice_deck(const char *path)
{
    static const char *const endings[] = {"cir", "sp", "spice", "net", "ckt", NULL};
    return has_ending(path, endings);
}

bool is_spice_library(const char *path)
{
    static const char *const endings[] = {"lib", "mod", "sub", NULL};
    return has_ending(path, endings);
}

typedef struct {
    SourceFile *file;
    SpicePart part;
    Diagnostics *diagnostics;
    GString *text;
    bool has_sections, has_found_section;
    bool is_wanted; /* the present section, or the text outside them */
    bool is_in_control, is_in_param, is_in_model;
} Tidier;

static bool opens(const char *line, const char *keyword)
{
    const size_t length = strlen(keyword);
    return g_ascii_strncasecmp(line, keyword, length) == 0 &&
           (line[length] == '\0' || g_ascii_isspace(line[length]));
}

static void cut_comment(char *line)
{
    for (char *place = line; *place; place++) {
        const bool follows_blank = place == line || g_ascii_isspace(place[-1]);
        if (*place == ';' || (follows_blank && (*place == '$' || g_str_has_prefix(place, "//")))) {
            *place = '\0';
            break;
        }
    }
    g_strchomp(line);
}

/* 'x' is an expression, KiCad's Net-(R1-Pad1) a name, and the v(a)=1 of .ic an assignment to a. */
static void tidy_brackets(char *line)
{
    const bool is_ic = opens(line, ".ic") || opens(line, ".nodeset");
    bool is_quoted = false;
    for (char *place = line; *place; place++) {
        if (*place == '\'')
            *place = (is_quoted = !is_quoted) ? '{' : '}';
        const bool is_name = place > line && *place == '(' && !is_quoted && place - line > 4 &&
                             g_ascii_strncasecmp(place - 4, "net-", 4) == 0;
        char *closing = *place == '(' && (is_name || is_ic) ? strchr(place, ')') : NULL;
        if (closing)
            *place = *closing = is_name ? '_' : ' ';
        if (closing && !is_name && g_ascii_tolower(place[-1]) == 'v')
            place[-1] = ' ';
    }
}

/* Those of a model mean nothing to SPICE, and are often left unbalanced. */
static void drop_parentheses(char *line)
{
    for (bool is_in_braces = false; *line; line++) {
        is_in_braces = *line == '{' || (is_in_braces && *line != '}');
        if (!is_in_braces && strchr("()", *line))
            *line = ' ';
    }
}

/* Where the name of the next assignment begins, or the line ends. */
static const char *end_of_value(const char *value)
{
    const char *next = value;
    while (*next && (*next != '=' || strchr("=<>!", next[-1]) || next[1] == '='))
        next++;
    if (!*next)
        return next;
    while (next > value && g_ascii_isspace(next[-1]))
        next--;
    while (next > value && (g_ascii_isalnum(next[-1]) || next[-1] == '_'))
        next--;
    return next;
}

/* SPICE lets a parameter's expression go without braces. */
static void append_parameters(GString *text, const char *line)
{
    for (const char *sign; (sign = strchr(line, '='));) {
        const char *end = end_of_value(sign + 1);
        g_autofree char *value = g_strstrip(g_strndup(sign + 1, (size_t)(end - sign - 1)));
        if (g_str_has_suffix(value, ","))
            value[strlen(value) - 1] = '\0';
        const bool is_bare = !strchr(value, '{') && strpbrk(value, "+-*/(^");
        g_string_append_len(text, line, sign + 1 - line);
        g_string_append_printf(text, is_bare ? "{%s} " : "%s ", value);
        line = end;
    }
    g_string_append(text, line);
}

/* .lib NAME opens a section, .lib FILE NAME reads one, and LTspice's .lib FILE reads all. */
static void tidy_library(Tidier *tidier, const char *line)
{
    g_auto(GStrv) words = NULL;
    int count = 0;
    g_autofree char *plain = g_strdelimit(g_strdup(line), "\\", '/');
    if (!g_shell_parse_argv(plain, &count, &words, NULL) || count < 2 || count > 3) {
        g_string_append(tidier->text, line);
    } else if (count == 2 && tidier->has_sections) {
        tidier->is_wanted =
            tidier->part.section && g_ascii_strcasecmp(words[1], tidier->part.section) == 0;
        tidier->has_found_section |= tidier->is_wanted;
    } else if (tidier->is_wanted && !g_strrstr(words[1], "/cmp/standard.")) {
        g_string_append_printf(tidier->text,
                               count == 2 ? ".include \"%s\"" : ".include \"%s\" \"%s\"", words[1],
                               words[2]);
    }
}

static void tidy_line(Tidier *tidier, char *line)
{
    const bool is_control = opens(line, ".control");
    if (is_control && tidier->is_wanted)
        g_string_append(tidier->text, ".control");
    if (is_control || tidier->is_in_control) {
        tidier->is_in_control = !opens(line, ".endc");
        return;
    }
    cut_comment(line);
    if (*line == '*' || *line == '\0' || (tidier->is_in_model && g_str_equal(line, ")")))
        return;
    tidier->is_in_model = *line == '+' ? tidier->is_in_model : opens(line, ".model");
    tidier->is_in_param = *line == '+' ? tidier->is_in_param : opens(line, ".param");
    if (opens(line, ".endl")) {
        tidier->is_wanted = !tidier->part.section;
    } else if (opens(line, ".lib")) {
        tidy_library(tidier, line);
    } else if (tidier->is_wanted) {
        if (!opens(line, ".include") && !opens(line, ".inc") && !opens(line, ".title"))
            tidy_brackets(line);
        /* These would not fit the grammar, and only their names are needed to report them. */
        if (g_ascii_toupper(*line) == 'B' || opens(line, ".meas") || opens(line, ".measure") ||
            opens(line, ".func"))
            line[strcspn(line, " \t")] = '\0';
        if (tidier->is_in_model)
            drop_parentheses(line);
        if (tidier->is_in_param)
            append_parameters(tidier->text, line);
        else
            g_string_append(tidier->text, line);
    }
}

void spice_tidy(SourceFile *file, SpicePart part, Arena *arena, Diagnostics *diagnostics)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *lower = g_ascii_strdown(file->text, -1);
    Tidier tidier = {.file = file,
                     .part = part,
                     .diagnostics = diagnostics,
                     .text = text,
                     .has_sections = strstr(lower, ".endl") != NULL,
                     .is_wanted = !part.section};
    for (const char *start = file->text; *start; start += *start == '\n') {
        const bool is_title = part.has_title && start == file->text;
        const size_t length = strcspn(start, "\n");
        g_autofree char *line = g_strstrip(g_strndup(start, length));
        if (!is_title || opens(line, ".title"))
            tidy_line(&tidier, line);
        else if (*line && *line != '*')
            g_string_append_printf(text, ".title %s", g_strdelimit(line, "\"", '\''));
        g_string_append_c(text, '\n');
        start += length;
    }
    if (part.section && !tidier.has_found_section)
        diagnose_error(diagnostics, NOWHERE, "%s has no section '%s'", file->name, part.section);
    if (tidier.is_in_control)
        diagnose_error(diagnostics, NOWHERE, "in %s, a .control has no .endc", file->name);
    file->text = arena_text(arena, text->str, text->len);
    file->language = LANGUAGE_SPICE;
}
