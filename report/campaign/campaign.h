/* A campaign for people: the coverage first, then what escaped, and last how it was set up. */
#ifndef REPORT_CAMPAIGN_CAMPAIGN_H
#define REPORT_CAMPAIGN_CAMPAIGN_H

#include "faults/outcome.h"
#include "report/document.h"

typedef enum {
    LISTS_WHOLE,
    LISTS_SHORT /* with plots, for a page that has a table of all the faults */
} Lists;

/* It borrows from the outcome. */
Document *campaign_document(const Outcome *outcome, Lists lists);

#endif
