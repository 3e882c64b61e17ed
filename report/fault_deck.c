/* A layout's faults as a deck, to stand beside its circuit. */
#include "report/report.h"

enum {
    LINE_WIDTH = 90
};

static void write_terminals(FILE *stream, const Net *net)
{
    int column = fprintf(stream, ".terminals %s", net->name);
    for (guint i = 0; i < net->terminals->len; i++) {
        if (column > LINE_WIDTH)
            column = fprintf(stream, "\n+");
        column += fprintf(stream, " %s", g_array_index(net->terminals, NetTerminal, i).name);
    }
    fputc('\n', stream);
}

void write_fault_deck(FILE *stream, const Extraction *extraction)
{
    const Layout *layout = extraction->layout;
    g_autofree bool *is_broken = g_new0(bool, layout->nets->len);
    fprintf(stream,
            "* The %u faults of a layout, the likeliest first, for x0 = %s. The weights sum to "
            "1.\n.layout %s\n",
            extraction->sites->len, quantity_text(extraction->peak_radius, "m").text,
            layout->design);
    for (guint i = 0; i < extraction->sites->len && !ferror(stream); i++) {
        const Site *site = extraction->sites->pdata[i];
        g_autofree char *words = fault_id_words(site->id);
        fprintf(stream, ".fault %s weight=%.12g\n", words, site->weight);
        is_broken[site->nets[0]] |= site->nets[1] == NO_NET;
    }
    for (guint i = 0; i < layout->nets->len; i++)
        if (is_broken[i])
            write_terminals(stream, layout_net(layout, (int)i));
    fputs(".endlayout\n", stream);
}
