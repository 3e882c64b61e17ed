/* Which faults a campaign simulates, and in what order. */
#ifndef FAULTS_SCHEDULE_H
#define FAULTS_SCHEDULE_H

#include "faults/campaign.h"
#include "faults/outcome.h"

typedef struct {
    int *firsts;   /* for each fault, the one that is simulated for it */
    GArray *order; /* of those that are, the likeliest first */
} Schedule;

/* Follows the outcome's selection, and counts a sample's draws into its faults. */
Schedule schedule_new(const Campaign *campaign, Outcome *outcome);
void schedule_clear(Schedule *schedule);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Schedule, schedule_clear)

/* Deals the order round, so that every shard has likely and unlikely faults. */
void schedule_keep_shard(Schedule *schedule, const Selection *selection);

/* Gives each fault the result of the one that was simulated for it. */
void schedule_share_results(const Schedule *schedule, Outcome *outcome);

#endif
