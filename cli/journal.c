#include "config.h"

#include "cli/journal.h"

#include "report/stored/record.h"
#include "report/stored/stored.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    JOURNAL_FORMAT = 1,
    BETWEEN_SYNCS = G_USEC_PER_SEC /* a write outlasts the process, and a sync the machine */
};

static const char OPENING[] = "{\"scfault_journal\": ";

static bool append(Journal *journal, const char *bytes, size_t size)
{
    while (size > 0 && journal->problem == 0) {
        const ssize_t count = write(journal->descriptor, bytes, size);
        if (count < 0) {
            journal->problem = errno == EINTR ? 0 : errno;
            continue;
        }
        bytes += count;
        size -= (size_t)count;
    }
    return journal->problem == 0;
}

static void sync_to_disk(Journal *journal)
{
    if (journal->problem == 0 && fsync(journal->descriptor) != 0 && errno != EINVAL)
        journal->problem = errno;
    journal->next_sync = g_get_monotonic_time() + BETWEEN_SYNCS;
}

static bool record(Recorder *recorder, const Outcome *outcome, const FaultOutcome *fault)
{
    Journal *journal = (Journal *)recorder;
    record_append(g_string_truncate(journal->text, 0), outcome, fault);
    if (append(journal, journal->text->str, journal->text->len) &&
        g_get_monotonic_time() > journal->next_sync)
        sync_to_disk(journal);
    return journal->problem == 0;
}

static bool hold(Journal *journal, Diagnostics *diagnostics)
{
    struct stat status;
    journal->descriptor =
        open(journal->path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666);
    if (journal->descriptor < 0 || fstat(journal->descriptor, &status) != 0)
        return diagnose_error(diagnostics, NOWHERE, "cannot open the journal %s: %s", journal->path,
                              g_strerror(errno));
    if (!S_ISREG(status.st_mode))
        return diagnose_error(diagnostics, NOWHERE, "the journal %s is not a regular file",
                              journal->path);
    if (flock(journal->descriptor, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return diagnose_error(diagnostics, NOWHERE, "another run holds the journal %s",
                              journal->path);
    diagnose_warning(diagnostics, NOWHERE,
                     "%s cannot be locked (%s), so see that no other run uses it", journal->path,
                     g_strerror(errno));
    return true;
}

/* A file that is no journal is not read to its end. */
static bool read_all(Journal *journal, Diagnostics *diagnostics)
{
    GString *text = journal->text;
    char block[1 << 16];
    for (ssize_t count = 1; count != 0;) {
        count = read(journal->descriptor, block, sizeof block);
        if (count < 0 && errno != EINTR)
            return diagnose_error(diagnostics, NOWHERE, "cannot read the journal %s: %s",
                                  journal->path, g_strerror(errno));
        g_string_append_len(text, block, MAX(count, 0));
        if (memcmp(text->str, OPENING, MIN(text->len, strlen(OPENING))) != 0)
            return diagnose_error(diagnostics, NOWHERE, "%s is no journal, and is left as it is",
                                  journal->path);
    }
    return true;
}

/* A journal that does not name its rule is from release 0.1.0, which always skipped corners. So it
 * may go on under either rule, and the result marks the faults that it skipped. */
static Identity identity_for(const json_t *heading, Identity identity, Arena *arena)
{
    if (json_object_get(heading, "corners"))
        return identity;
    g_autoptr(GString) options = g_string_new(" ");
    g_string_replace(g_string_append(options, identity.options), " --skip-corners", "", 1);
    return (Identity){identity.files, arena_printf(arena, "%s", g_strchug(options->str))};
}

static bool is_own(const Journal *journal, Identity identity, Diagnostics *diagnostics)
{
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *line = g_utf8_make_valid(journal->text->str, (gssize)journal->first_record);
    const SourceFile file = {journal->path, line, LANGUAGE_NATIVE};
    g_auto(Diagnostics) own = {0};
    g_auto(Stored) stored = stored_parse(&file, &own);
    const int format = stored_count(&stored, stored.root, "scfault_journal");
    if (!stored.has_failed && format != JOURNAL_FORMAT)
        return diagnose_error(diagnostics, NOWHERE,
                              "%s is a journal of format %d, and this release reads format %d",
                              journal->path, format, JOURNAL_FORMAT);
    const char *version = stored_text(&stored, stored.root, "version", arena);
    const char *difference =
        identity_difference(identity_for(stored.root, identity, arena),
                            stored_identity(&stored, stored.root, arena), arena);
    if (stored.has_failed)
        return diagnose_error(diagnostics, NOWHERE,
                              "the first line of the journal %s is damaged: %s", journal->path,
                              diagnostics_first_error(&own));
    if (difference)
        return diagnose_error(diagnostics, NOWHERE,
                              "the journal %s is from %s; remove it, or name another",
                              journal->path, difference);
    if (strcmp(version, PACKAGE_VERSION) != 0)
        diagnose_note(diagnostics, NOWHERE,
                      "scfault %s began the journal, and its results are taken as they are",
                      version);
    return true;
}

static void write_first_line(Journal *journal, Identity identity)
{
    json_t *line =
        json_pack("{si ss ss ss ss}", "scfault_journal", JOURNAL_FORMAT, "version", PACKAGE_VERSION,
                  "files", identity.files, "options", identity.options, "corners",
                  strstr(identity.options, "--skip-corners") ? "skipped" : "all");
    char *text = json_dumps(line, 0);
    append(journal, text, strlen(text));
    append(journal, "\n", 1);
    free(text);
    json_decref(line);
}

bool journal_open(Journal *journal, const char *path, Identity identity, Diagnostics *diagnostics)
{
    *journal = (Journal){{record},
                         path,
                         -1,
                         .text = g_string_new(NULL),
                         .next_sync = g_get_monotonic_time() + BETWEEN_SYNCS};
    if (!hold(journal, diagnostics) || !read_all(journal, diagnostics))
        return false;
    GString *text = journal->text;
    const char *end = memchr(text->str, '\n', text->len);
    journal->first_record = end ? (size_t)(end + 1 - text->str) : 0;
    if (!end && memchr(text->str, '\r', text->len))
        return diagnose_error(diagnostics, NOWHERE,
                              "the lines of the journal %s end in carriage returns, not line feeds",
                              path);
    if (end && !is_own(journal, identity, diagnostics))
        return false;
    /* A line with no end was being written when a run died. */
    size_t whole = text->len;
    while (whole > 0 && text->str[whole - 1] != '\n')
        whole--;
    if (whole < text->len && ftruncate(journal->descriptor, (off_t)whole) != 0)
        journal->problem = errno;
    g_string_truncate(text, whole);
    if (!end)
        write_first_line(journal, identity);
    return true;
}

void journal_resume(Journal *journal, Work *work, Diagnostics *diagnostics)
{
    Outcome *outcome = work->rig->outcome;
    g_autoptr(GHashTable) index = record_index_new(outcome);
    const GString *text = journal->text;
    int counts[RECORD_DAMAGED + 1] = {0};
    for (const char *line = text->str + journal->first_record; line < text->str + text->len;) {
        const char *end = memchr(line, '\n', (size_t)(text->str + text->len - line));
        size_t length = (size_t)(end - line);
        while (length > 0 && g_ascii_isspace(line[length - 1])) /* as a copy through Windows has */
            length--;
        if (length > 0)
            counts[record_read(line, length, outcome, index, &(int){0})]++;
        line = end + 1;
    }
    if (counts[RECORD_TAKEN] > 0)
        diagnose_note(diagnostics, NOWHERE, "%d of the %u faults to simulate are in the journal",
                      counts[RECORD_TAKEN], work->schedule.order->len);
    if (counts[RECORD_DAMAGED] > 0)
        diagnose_warning(diagnostics, NOWHERE,
                         "%d of the journal's records are damaged and passed over; any fault that "
                         "it lacks is simulated",
                         counts[RECORD_DAMAGED]);
    work->recorder = &journal->base;
    work->has_stopped = journal->problem != 0;
}

bool journal_flush(Journal *journal, Diagnostics *diagnostics)
{
    sync_to_disk(journal);
    return journal->problem == 0 || diagnose_error(diagnostics, NOWHERE,
                                                   "cannot write the journal %s: %s; once that is "
                                                   "mended, the same command goes on from here",
                                                   journal->path, g_strerror(journal->problem));
}

void journal_clear(Journal *journal)
{
    if (!journal->text)
        return;
    g_string_free(journal->text, TRUE);
    if (journal->descriptor >= 0)
        close(journal->descriptor);
}
