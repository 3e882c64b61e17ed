#include "cli/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool refuse(const char *name, int problem, Diagnostics *diagnostics)
{
    return diagnose_error(diagnostics, NOWHERE, "cannot write %s: %s", name, g_strerror(problem));
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_an_input(const struct stat *output, const GPtrArray *inputs)
{
    for (guint i = 0; i < inputs->len && S_ISREG(output->st_mode); i++) {
        struct stat input;
        const char *path = inputs->pdata[i];
        const int problem =
            strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(path, &input);
        if (problem == 0 && same_file(&input, output))
            return true;
    }
    return false;
}

bool sink_check(const char *path, const GPtrArray *inputs, Diagnostics *diagnostics)
{
    struct stat status;
    const bool is_stdout = strcmp(path, "-") == 0;
    const bool exists = (is_stdout ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) == 0;
    if (exists && is_an_input(&status, inputs))
        return diagnose_error(diagnostics, NOWHERE, "%s is an input, and will not be overwritten",
                              is_stdout ? "standard output" : path);
    if (is_stdout)
        return true;
    if (exists && (S_ISDIR(status.st_mode) || access(path, W_OK) != 0))
        return refuse(path, S_ISDIR(status.st_mode) ? EISDIR : errno, diagnostics);
    g_autofree char *folder = g_path_get_dirname(path);
    if ((!exists || S_ISREG(status.st_mode)) && access(folder, W_OK | X_OK) != 0)
        return refuse(path, errno, diagnostics);
    return true;
}

/* Beside the file that the path leads to, so that a symbolic link stays one, and with that file's
 * permissions. */
static FILE *open_temporary(Sink *sink, const char *path, const struct stat *old)
{
    char *resolved = old ? realpath(path, NULL) : NULL;
    sink->target = g_strdup(resolved ? resolved : path);
    free(resolved);
    g_autofree char *folder = g_path_get_dirname(sink->target);
    sink->temporary = g_build_filename(folder, ".scfault-XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(sink->temporary, O_WRONLY, 0666);
    if (descriptor >= 0 && old)
        (void)fchmod(descriptor, old->st_mode & 0777);
    return descriptor < 0 ? NULL : fdopen(descriptor, "w");
}

static void release(Sink *sink)
{
    g_clear_pointer(&sink->target, g_free);
    g_clear_pointer(&sink->temporary, g_free);
}

bool sink_open(Sink *sink, const char *path, Diagnostics *diagnostics)
{
    *sink = (Sink){.stream = stdout, .name = "standard output"};
    struct stat status;
    struct stat standard;
    const bool exists = stat(path, &status) == 0;
    if (strcmp(path, "-") == 0 ||
        (exists && fstat(STDOUT_FILENO, &standard) == 0 && same_file(&status, &standard)))
        return true;
    sink->name = path;
    sink->stream = exists && !S_ISREG(status.st_mode)
                       ? fopen(path, "w")
                       : open_temporary(sink, path, exists ? &status : NULL);
    if (sink->stream)
        return true;
    refuse(path, errno, diagnostics);
    release(sink);
    return false;
}

bool sink_close(Sink *sink, Diagnostics *diagnostics)
{
    int problem = 0;
    if (fflush(sink->stream) != 0 || ferror(sink->stream) ||
        (sink->temporary && fsync(fileno(sink->stream)) != 0 && errno != EINVAL))
        problem = errno != 0 ? errno : EIO;
    if (sink->stream != stdout && fclose(sink->stream) != 0 && problem == 0)
        problem = errno;
    if (sink->temporary && problem == 0 && rename(sink->temporary, sink->target) != 0)
        problem = errno;
    if (sink->temporary && problem != 0)
        g_unlink(sink->temporary);
    release(sink);
    return problem == 0 || refuse(sink->name, problem, diagnostics);
}

bool sink_write(const char *path, const char *text, Diagnostics *diagnostics)
{
    Sink sink;
    if (!sink_open(&sink, path, diagnostics))
        return false;
    fputs(text, sink.stream);
    return sink_close(&sink, diagnostics);
}
