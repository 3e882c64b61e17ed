#include "report/pictures/markup.h"

#include "report/stored/stored.h"

#include <stdlib.h>
#include <string.h>

void markup_text(FILE *stream, const char *text)
{
    for (const char *next = text; *text; text = next) {
        next = g_utf8_next_char(text);
        const gunichar character = g_utf8_get_char(text);
        if (character < ' ' || character == 0xfffe ||
            character == 0xffff) /* XML has none of these */
            fputc(' ', stream);
        else if (character < 0x80 && strchr("<>&\"'", (int)character))
            fprintf(stream, "&#%u;", character);
        else
            fwrite(text, 1, (size_t)(next - text), stream);
    }
}

void draw_from_json(MemoryStream *json, const Format *format, FILE *stream)
{
    const SourceFile file = {"result", memory_stream_close(json), LANGUAGE_NATIVE};
    g_auto(Diagnostics) diagnostics = {0};
    g_auto(Stored) stored = stored_open(&file, &diagnostics);
    g_autoptr(Document) document = stored_document(&stored);
    if (!document)
        g_error("a result could not be drawn: %s", diagnostics_first_error(&diagnostics));
    format->document(stream, document);
    free(json->text);
}
