#include "parser/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    CONTROL_Z = 0x1a,
    ZERO_WIDTH_SPACE = 0x200b,
    BYTE_ORDER_MARK = 0xfeff
};

typedef struct {
    const char *name;
    const char *mark;
    size_t mark_size;
} Encoding;

static const Encoding MARKED[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4}, {"UTF-32BE", "\0\0\xfe\xff", 4}, {"UTF-8", "\xef\xbb\xbf", 3},
    {"UTF-16LE", "\xff\xfe", 2},     {"UTF-16BE", "\xfe\xff", 2},
};

static Encoding detect_encoding(const char *bytes, size_t size)
{
    for (size_t i = 0; i < G_N_ELEMENTS(MARKED); i++)
        if (size >= MARKED[i].mark_size && memcmp(bytes, MARKED[i].mark, MARKED[i].mark_size) == 0)
            return MARKED[i];
    /* A deck is mostly ASCII, which in UTF-16 leaves every other byte zero. */
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (zeros[0] + zeros[1] > size / 4 && MIN(zeros[0], zeros[1]) <= size / 50)
        return (Encoding){zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE", "", 0};
    const bool is_utf8 = zeros[0] + zeros[1] > 0 || g_utf8_validate_len(bytes, size, NULL);
    return (Encoding){is_utf8 ? "UTF-8" : "WINDOWS-1252", "", 0};
}

/* Turns CR LF and CR into LF, and drops a closing Ctrl-Z. Returns the new size. */
static size_t normalize_lines(char *text, size_t size)
{
    size_t end = size;
    while (end > 0 && (text[end - 1] == CONTROL_Z || g_ascii_isspace(text[end - 1])))
        end--;
    const char *closing = memchr(text + end, CONTROL_Z, size - end);
    size = closing ? (size_t)(closing - text) : size;
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (i + 1 == size || text[i + 1] != '\n')
            text[kept++] = '\n';
    }
    text[kept] = '\0';
    return kept;
}

/* The offset of the first byte that no text holds, or `size`. */
static size_t first_unreadable(const char *text, size_t size)
{
    const char *invalid = NULL;
    g_utf8_validate_len(text, size, &invalid);
    size_t offset = 0;
    while (text + offset < invalid &&
           (!g_ascii_iscntrl(text[offset]) || strchr("\t\n\f", text[offset])))
        offset++;
    return offset;
}

static SourceFile *checked_text(const char *name, const char *utf8, size_t size, Arena *arena,
                                Diagnostics *diagnostics)
{
    char *text = arena_text(arena, utf8, size);
    size = normalize_lines(text, size);
    SourceFile *file = ARENA_NEW(arena, SourceFile, 1);
    *file = (SourceFile){name, text, LANGUAGE_NATIVE};
    const size_t bad = first_unreadable(text, size);
    if (bad == size)
        return file;
    const unsigned byte = (unsigned char)text[bad];
    text[bad] = '\0';
    diagnose_error(diagnostics, (Location){file, (int)bad, 0},
                   "byte 0x%02x is not text; is this the right file?", byte);
    return NULL;
}

SourceFile *text_decode(const char *name, const char *bytes, size_t size, Arena *arena,
                        Diagnostics *diagnostics)
{
    g_autofree char *printable = g_utf8_make_valid(name, -1);
    name = arena_printf(arena, "%s", printable);
    const Encoding encoding = detect_encoding(bytes, size);
    bytes += encoding.mark_size;
    size -= encoding.mark_size;
    if (strcmp(encoding.name, "UTF-8") == 0)
        return checked_text(name, bytes, size, arena, diagnostics);

    /* Old tools append their Ctrl-Z as one byte, whatever the encoding. */
    if (size % 2 != 0 && bytes[size - 1] == CONTROL_Z)
        size--;
    size_t converted = 0;
    g_autofree char *utf8 =
        g_convert(bytes, (gssize)size, "UTF-8", encoding.name, NULL, &converted, NULL);
    if (!utf8) {
        diagnose_error(diagnostics, NOWHERE, "%s is neither UTF-8 nor valid %s; save it as UTF-8",
                       name, encoding.name);
        return NULL;
    }
    return checked_text(name, utf8, converted, arena, diagnostics);
}

/* Reads until the end, or just past the limit. Returns 0 or an errno. */
static int read_bytes(FILE *stream, size_t most_bytes, GString *bytes)
{
    char block[1 << 14];
    size_t count = 0;
    while (bytes->len <= most_bytes && (count = fread(block, 1, sizeof block, stream)) > 0)
        g_string_append_len(bytes, block, (gssize)count);
    return ferror(stream) ? errno : 0;
}

SourceFile *text_read(const char *path, size_t most_bytes, Location asked, Arena *arena,
                      Diagnostics *diagnostics)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "<stdin>" : path;
    g_autoptr(GString) bytes = g_string_new(NULL);
    FILE *stream = is_stdin ? stdin : fopen(path, "rb");
    const int problem = stream ? read_bytes(stream, most_bytes, bytes) : errno;
    if (stream && !is_stdin)
        (void)fclose(stream);
    if (problem != 0) {
        diagnose_error(diagnostics, asked, "cannot read %s: %s", name, g_strerror(problem));
        return NULL;
    }
    if (bytes->len > most_bytes) {
        diagnose_error(diagnostics, asked, "%s is larger than the limit of %zu MiB", name,
                       most_bytes >> 20);
        return NULL;
    }
    return text_decode(name, bytes->str, bytes->len, arena, diagnostics);
}

char *text_with_plain_blanks(const SourceFile *file)
{
    char *copy = g_strdup(file->text);
    for (char *place = copy; *place;) {
        char *next = g_utf8_next_char(place);
        const gunichar character = next - place == 1 ? (gunichar)*place : g_utf8_get_char(place);
        if (character == '\t' || character == '\f' || character == ZERO_WIDTH_SPACE ||
            character == BYTE_ORDER_MARK || (character > 0x7f && g_unichar_isspace(character)))
            memset(place, ' ', (size_t)(next - place));
        place = next;
    }
    return copy;
}
