/* The processes that a launcher such as mpirun has started for one command. scfault is linked with
 * alone.c, which hands such a run over to scfault-mpi; that is linked with mpi/ instead. */
#ifndef CLI_CLUSTER_H
#define CLI_CLUSTER_H

#include "cli/options.h"
#include "faults/runner.h"

typedef struct {
    int rank, size; /* rank 0 leads: it alone prints, and writes files */
    bool has_joined, has_met;
} Cluster;

/* How many processes the launcher says that it started for this command; 1 if there is none, or if
 * the command is to run by itself. */
int launched_processes(const CommandLine *line);

bool cluster_join(Cluster *cluster, const CommandLine *line, char **argv, Diagnostics *diagnostics);

/* Each process comes here once its work is ready. False, with an error, unless all do so with the
 * same campaign. */
bool cluster_meet(Cluster *cluster, Identity identity, Diagnostics *diagnostics);

/* The leader hands out the faults, and has all their results when it returns. */
void cluster_work(const Cluster *cluster, Work *work);

/* Stands in for the meeting, if this process never came to it. */
void cluster_leave(Cluster *cluster);

#endif
