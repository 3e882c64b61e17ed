/* The parts of a campaign's document. */
#ifndef REPORT_CAMPAIGN_SECTIONS_H
#define REPORT_CAMPAIGN_SECTIONS_H

#include "report/campaign/campaign.h"

void add_headline(Document *document, const Outcome *outcome);
void add_groups(Document *document, const Outcome *outcome);
void add_missing_nets(Document *document, const Outcome *outcome);

void add_tests(Document *document, const Outcome *outcome);
void add_escapes(Document *document, const Outcome *outcome, guint most);
void add_remarks(Document *document, const Outcome *outcome);
void add_thresholds(Document *document, const Outcome *outcome);
void add_limits(Grid *grid, const CheckOutcome *check);

void add_variation(Document *document, const Outcome *outcome);
void add_probabilities(Document *document, const Outcome *outcome);
void add_detections(Document *document, const Outcome *outcome);

#endif
