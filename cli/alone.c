/* A cluster of one, which needs no MPI. */
#include "cli/cluster.h"

#include <errno.h>
#include <unistd.h>

static const char PROGRAM[] = "scfault-mpi";

bool cluster_join(Cluster *cluster, const CommandLine *line, char **argv, Diagnostics *diagnostics)
{
    *cluster = (Cluster){.size = 1};
    if (launched_processes(line) == 1)
        return true;
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(self ? self : argv[0]);
    g_autofree char *beside = g_build_filename(folder, PROGRAM, NULL);
    execv(beside, argv);
    execvp(PROGRAM, argv);
    return diagnose_error(
        diagnostics, NOWHERE,
        "%d processes were started, and %s, which shares a campaign among them, cannot be run: %s; "
        "install it, or give --no-mpi to have each run by itself",
        launched_processes(line), PROGRAM, g_strerror(errno));
}

bool cluster_meet(Cluster *cluster, Identity identity, Diagnostics *diagnostics)
{
    (void)identity;
    (void)diagnostics;
    return cluster->has_met = true;
}

void cluster_work(const Cluster *cluster, Work *work)
{
    (void)cluster;
    work_through(work);
}

void cluster_leave(Cluster *cluster)
{
    (void)cluster;
}
