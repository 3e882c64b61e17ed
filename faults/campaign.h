/* Every fault of a deck against every one of its tests. */
#ifndef FAULTS_CAMPAIGN_H
#define FAULTS_CAMPAIGN_H

#include "engine/waveforms.h"
#include "faults/fault_list.h"
#include "faults/list/default_resistances.h"
#include "faults/specimen.h"

/* A test, with the defaults for a campaign applied. */
typedef struct {
    const char *name;
    const char *statement;
    const Limits *limits;
    const Circuit *as_written;
    Circuit *circuit; /* with the default resistances */
    Plan *plan;
    Subject subject;
} CampaignTest;

typedef struct {
    const Deck *deck;
    FaultList list;
    CampaignTest *tests;
    int test_count;
    SwitchDefaults switches;
} Campaign;

/* Lists the faults and plans the tests, and says which defaults that took. It simulates only
 * to choose those of ideal switches, so an error here is an error in the input. */
Campaign *campaign_new(const Deck *deck, Diagnostics *diagnostics);
void campaign_free(Campaign *campaign);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Campaign, campaign_free)

/* Finds the same errors, and the tests' switch settings that have no solution, without simulating.
 */
void campaign_check(const Deck *deck, Diagnostics *diagnostics);

#endif
