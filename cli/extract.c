/* scfault extract */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/messages.h"
#include "models/limits.h"
#include "parser/layout/layout_reader.h"

static void note_defaults(const CommandLine *line, const Extraction *extraction,
                          Diagnostics *diagnostics)
{
    if (line->peak_radius == 0)
        diagnose_note(diagnostics, NOWHERE,
                      "no --x0 is given: using %s, half the narrowest wire's width",
                      quantity_text(extraction->peak_radius, "m").text);
    if (!line->densities)
        diagnose_note(diagnostics, NOWHERE,
                      "no --density is given: every layer and mechanism has the same");
    if (extraction->sites->len > LIMIT_FAULTS)
        diagnose_warning(diagnostics, NOWHERE,
                         "these %u faults are more than the %d that a campaign takes",
                         extraction->sites->len, LIMIT_FAULTS);
}

static ExitStatus extract(const CommandLine *line, Layout *layout, Diagnostics *diagnostics)
{
    const int count = (int)g_strv_length(line->libraries);
    Input *libraries = ARENA_NEW(layout->arena, Input, count);
    for (int i = 0; i < count; i++)
        libraries[i].path = line->libraries[i];
    const LayoutSource source = {
        libraries, count, {.path = line->design}, {.path = line->densities}};
    if (!read_layout(&source, layout, diagnostics))
        return EXIT_BAD_INPUT;
    const GArray *destinations =
        choose_destinations(line, RESULT_EXTRACTION, layout->paths, layout->arena, diagnostics);
    const Extraction *extraction =
        destinations ? extract_faults(layout, line->peak_radius, diagnostics) : NULL;
    if (!extraction)
        return EXIT_BAD_INPUT;
    note_defaults(line, extraction, diagnostics);
    print_messages(diagnostics);
    return write_result(destinations, (Result){RESULT_EXTRACTION, .extraction = extraction},
                        diagnostics)
               ? EXIT_DONE
               : EXIT_FAILED;
}

ExitStatus command_extract(const CommandLine *line, Diagnostics *diagnostics)
{
    g_autoptr(Layout) layout = layout_new();
    const ExitStatus status = extract(line, layout, diagnostics);
    print_messages(diagnostics); /* they point into the layout's files */
    return status;
}
