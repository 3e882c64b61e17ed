/* Hands out a campaign's faults. Each thread of each other process sends the records of its last
 * few faults, and gets the next few in return: as many as keep it busy for a moment, so that quick
 * faults cost few messages and slow ones are still spread evenly. */
#include "cli/cluster.h"
#include "faults/trial.h"
#include "report/stored/record.h"

#include <mpi.h>
#include <omp.h>
#include <string.h>

enum {
    LEADER = 0,
    TAG_DONE = 0, /* any other is how many faults are asked for */
    MOST_AT_ONCE = 256,
    MOMENT = 20000, /* these three are microseconds */
    SHORTEST_PAUSE = 20,
    LONGEST_PAUSE = 1000
};

/* MPI's own waiting spins, and would take a core from the faults. */
static MPI_Status await_message(int source, Work *shown)
{
    MPI_Status status;
    int has_come = 0;
    for (gulong pause = SHORTEST_PAUSE;; pause = MIN(2 * pause, LONGEST_PAUSE)) {
        MPI_Iprobe(source, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, &status);
        if (shown)
            work_show_progress(shown);
        if (has_come)
            return status;
        g_usleep(pause);
    }
}

static void take_records(Work *work, GHashTable *index, const MPI_Status *status)
{
    int size = 0;
    MPI_Get_count(status, MPI_CHAR, &size);
    g_autofree char *lines = g_new0(char, (size_t)size + 1);
    MPI_Recv(lines, size, MPI_CHAR, status->MPI_SOURCE, status->MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    for (const char *line = lines, *end = NULL; (end = strchr(line, '\n')); line = end + 1) {
        int fault = 0;
        if (record_read(line, (size_t)(end - line), work->rig->outcome, index, &fault) ==
            RECORD_TAKEN)
            work_report(work, fault);
    }
}

static void deal(const Cluster *cluster, Work *work)
{
    g_autoptr(GHashTable) index = record_index_new(work->rig->outcome);
    for (int working = cluster->size - 1; working > 0;) {
        const MPI_Status status = await_message(MPI_ANY_SOURCE, work);
        take_records(work, index, &status);
        if (status.MPI_TAG == TAG_DONE) {
            working--;
            continue;
        }
        const int fair = (int)work_left(work) / (2 * cluster->size * work->rig->options.jobs) + 1;
        int faults[MOST_AT_ONCE];
        int count = 0;
        while (count < MIN(MIN(status.MPI_TAG, fair), MOST_AT_ONCE) &&
               (faults[count] = work_take(work)) >= 0)
            count++;
        MPI_Send(faults, count, MPI_INT, status.MPI_SOURCE, 0, MPI_COMM_WORLD);
    }
}

static int exchange(const GString *records, int wanted, int *faults)
{
    int count = 0;
#pragma omp critical(mpi)
    {
        MPI_Send(records->str, (int)records->len, MPI_CHAR, LEADER, wanted, MPI_COMM_WORLD);
        MPI_Status status = await_message(LEADER, NULL);
        MPI_Recv(faults, MOST_AT_ONCE, MPI_INT, LEADER, 0, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_INT, &count);
    }
    return count;
}

static void serve(const Rig *rig)
{
    g_autoptr(GString) records = g_string_new(NULL);
    int faults[MOST_AT_ONCE];
    bool goes_on = true;
    for (int wanted = 1, count = 0; (count = exchange(records, wanted, faults)) > 0 && goes_on;) {
        const gint64 start = g_get_monotonic_time();
        g_string_truncate(records, 0);
        for (int i = 0; i < count && (goes_on = run_fault(rig, faults[i])); i++)
            record_append(records, rig->outcome, &rig->outcome->faults[faults[i]]);
        const gint64 fitting = (gint64)count * MOMENT / (g_get_monotonic_time() - start + 1);
        wanted = (int)CLAMP(fitting, 1, MIN(2 * wanted, MOST_AT_ONCE));
    }
}

void cluster_work(const Cluster *cluster, Work *work)
{
    if (cluster->size > 1 && cluster->rank != LEADER) {
#pragma omp parallel num_threads(work->rig->options.jobs)
        serve(work->rig);
        MPI_Send("", 0, MPI_CHAR, LEADER, TAG_DONE, MPI_COMM_WORLD);
        return;
    }
    if (cluster->size > 1) {
#pragma omp parallel num_threads(work->rig->options.jobs + 1)
        if (omp_get_thread_num() == 0)
            deal(cluster, work);
        else
            work_on(work);
        /* What a process gave back unfinished is left to this one. */
        work->next = 0;
    }
    work_through(work);
}
