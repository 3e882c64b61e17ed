/* scfault convert */
#include "cli/command.h"
#include "cli/injection.h"
#include "cli/messages.h"
#include "cli/sink.h"
#include "report/export.h"

typedef struct {
    const char *name;
    GString *(*export)(const Export *export, Diagnostics *diagnostics);
} Target;

static const Target TARGETS[] = {
    {"sc", export_native}, {"switcap", export_switcap}, {"spice", export_spice}};

static const Target *find_target(const char *name, Diagnostics *diagnostics)
{
    for (size_t i = 0; name && i < G_N_ELEMENTS(TARGETS); i++)
        if (g_ascii_strcasecmp(name, TARGETS[i].name) == 0)
            return &TARGETS[i];
    diagnose_error(diagnostics, NOWHERE,
                   "'scfault convert' needs --to sc, --to spice or --to switcap");
    return NULL;
}

ExitStatus command_convert(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{
    static const char *const standard_output[] = {"-", NULL};
    const char *const *paths = line->outputs ? (const char *const *)line->outputs : standard_output;
    const Target *target = find_target(line->target, diagnostics);
    for (const char *const *path = paths; *path; path++)
        sink_check(*path, deck->paths, diagnostics);
    g_auto(Injection) injection = {0};
    if (!injection_prepare(&injection, line->inject, false, deck, diagnostics) ||
        diagnostics->errors > 0)
        return EXIT_BAD_INPUT;
    if (target->export != export_native && injection.fault.spec && injection.fault.element < 0) {
        diagnose_error(diagnostics, injection.fault.where, "set this parameter with -D instead");
        return EXIT_BAD_INPUT;
    }
    const Export export = {
        deck, injection_faulty(&injection, injection_fault_free(&injection, deck->circuit)),
        injection.fault.id ? &injection.fault : NULL};
    g_autoptr(GString) text = target->export(&export, diagnostics);
    if (!text)
        return EXIT_BAD_INPUT;
    print_messages(diagnostics);
    bool good = true;
    for (const char *const *path = paths; *path; path++)
        good &= sink_write(*path, text->str, diagnostics);
    return good ? EXIT_DONE : EXIT_FAILED;
}
