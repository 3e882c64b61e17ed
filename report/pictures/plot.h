/* A chart as SVG. Its series differ in dashes or marks, and not in colour alone. */
#ifndef REPORT_PICTURES_PLOT_H
#define REPORT_PICTURES_PLOT_H

#include "report/chart.h"

#include <stdio.h>

enum {
    PLOT_WIDTH = 720
};

int plot_height(const Chart *chart);

/* One <svg> element, whose top is so far down in its parent. */
void plot_write(FILE *stream, const Chart *chart, int top);

#endif
