/* A circuit's run through a tester. */
#include "faults/tester.h"

#include "engine/measurement.h"

#include <math.h>

typedef struct {
    const Tester *tester;
    const Plan *plan;
    Judgement *judgement;
    Measurement *measurement;
    Measurement *nominal; /* if the fault-free circuit runs beside it */
    Tally *tallies;
    bool *is_watched; /* for each check: a summary that may yet be known to fail before the end */
    int failed;       /* the check that ended the run, or -1 */
    Diagnostics *diagnostics;
} Judging;

static bool is_waveform(const Judging *judging, int check)
{
    return analysis_output_is_waveform(judging->plan->analysis, check);
}

/* From the first point, unless the fault-free circuit runs again. */
static Band stored_band(const Judging *judging, int check)
{
    const Tester *tester = judging->tester;
    if (tester->widths[check] || is_waveform(judging, check))
        return (Band){tester->waveforms[check], tester->widths[check]};
    return (Band){&tester->nominal[check].value, NULL};
}

/* The fault-free run's blocks need not end where the faulty run's do. */
static bool tally_block(const Judging *judging, size_t first, size_t count)
{
    for (size_t done = 0, part = count; done < count; done += part) {
        if (judging->nominal &&
            !measurement_next(judging->nominal, count - done, &part, judging->diagnostics))
            return false;
        for (int i = 0; i < judging->tester->check_count; i++) {
            if (!is_waveform(judging, i))
                continue;
            Band band = band_from(stored_band(judging, i), first + done);
            if (judging->nominal && !band.centres)
                band.centres = measurement_block(judging->nominal, i);
            tally_add(&judging->tallies[i], measurement_block(judging->measurement, i) + done, band,
                      part);
        }
    }
    return true;
}

/* What is known of a scalar check after that many points of the block, or all of them for 0. */
typedef enum {
    SUMMARY_OPEN,
    SUMMARY_FAILED, /* a summary that can only grow is too high, or likewise downwards */
    SUMMARY_LOST    /* it is not a number, or no summary of that kind */
} SummaryState;

static SummaryState summary_after(const Judging *judging, int check, size_t points,
                                  Reading *reading)
{
    const Bound bound = measurement_bound(judging->measurement, check, points);
    if (bound.direction == 0 || isnan(bound.value))
        return SUMMARY_LOST;
    *reading = gauge_read(judging->tallies[check].gauge, bound.value, stored_band(judging, check));
    return reading->excursion > 1 && reading->deviation * bound.direction > 0 ? SUMMARY_FAILED
                                                                              : SUMMARY_OPEN;
}

/* How many points of the block come before the summary reaches that state, as it has after `count`.
 * It passes through the states in their order. */
static size_t points_before(const Judging *judging, int check, size_t count, SummaryState state)
{
    size_t low = 0;
    for (size_t high = count - 1; low < high;) {
        const size_t middle = (low + high) / 2;
        if (summary_after(judging, check, middle + 1, &(Reading){0}) >= state)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* A failure stands whatever comes after it, so the full run must note it just as dropping does. */
static void watch_summary(const Judging *judging, int check, size_t first, size_t count)
{
    Tally *tally = &judging->tallies[check];
    Reading reading = NO_READING;
    SummaryState state = summary_after(judging, check, 0, &reading);
    if (state == SUMMARY_LOST) {
        judging->is_watched[check] = false;
        const bool has_begun = summary_after(judging, check, 1, &reading) != SUMMARY_LOST;
        count = has_begun ? points_before(judging, check, count, SUMMARY_LOST) : 0;
        state = count > 0 ? summary_after(judging, check, count, &reading) : state;
    }
    if (state != SUMMARY_FAILED)
        return;
    if (judging->judgement->drops) {
        count = points_before(judging, check, count, SUMMARY_FAILED) + 1;
        summary_after(judging, check, count, &reading);
    }
    tally->failure = reading;
    tally->failure_point = (int64_t)(first + count - 1);
}

static void find_failures(Judging *judging, size_t first, size_t count)
{
    const Tally *tallies = judging->tallies;
    for (int i = 0; i < judging->tester->check_count; i++) {
        if (judging->is_watched[i])
            watch_summary(judging, i, first, count);
        if (judging->judgement->drops && tallies[i].failure_point >= 0 &&
            (judging->failed < 0 ||
             tallies[i].failure_point < tallies[judging->failed].failure_point))
            judging->failed = i;
    }
}

static bool tally_run(Judging *judging)
{
    size_t done = 0;
    for (size_t count = 1; count > 0 && judging->failed < 0; done += count) {
        if (!measurement_next(judging->measurement, BLOCK_POINTS, &count, judging->diagnostics) ||
            !tally_block(judging, done, count))
            return false;
        if (judging->judgement->observer)
            judging->judgement->observer->see(judging->judgement->observer, judging->measurement,
                                              count);
        for (int i = 0; i < judging->judgement->trace_count; i++) {
            const Trace *trace = &judging->judgement->traces[i];
            trace_record(trace, judging->judgement->response, (int64_t)done,
                         measurement_term(judging->measurement, trace->term), count);
        }
        if (count > 0)
            find_failures(judging, done, count);
    }
    judging->judgement->points = judging->failed < 0
                                     ? MAX(judging->tester->plan->point_count, 1)
                                     : judging->tallies[judging->failed].failure_point + 1;
    for (int i = 0; judging->failed < 0 && i < judging->tester->check_count; i++) {
        const double scalar = measurement_scalar(judging->measurement, i);
        if (!is_waveform(judging, i))
            tally_add(&judging->tallies[i], &scalar, stored_band(judging, i), 1);
    }
    return true;
}

/* Of a check that cannot be read at its end: its failure if it had failed by then. */
static Reading reading_so_far(const Judging *judging, int check, Reading reading)
{
    const Tally *tally = &judging->tallies[check];
    if (tally->failure_point < 0)
        return NO_READING;
    if (is_waveform(judging, check))
        return reading;
    const Analysis *analysis = judging->plan->analysis;
    diagnose_warning(judging->diagnostics, analysis_output(analysis, check)->where,
                     "%s had failed by %s, and is read there, as it has no value at the end",
                     analysis_output(analysis, check)->label,
                     quantity_text(plan_abscissa(judging->plan, tally->failure_point),
                                   analysis_abscissa_unit(analysis))
                         .text);
    return tally->failure;
}

static Reading finish(const Judging *judging, int check, bool has_run)
{
    Tally *tally = &judging->tallies[check];
    Reading reading = tally_finish(tally);
    /* An event that only one of the two circuits has is as clear a difference as there can be. */
    if (has_run && judging->failed < 0 && !is_waveform(judging, check)) {
        const Measured measured = measurement_measured(judging->measurement, check);
        const bool should_miss = judging->tester->is_missing[check];
        if (measured.is_missing || (should_miss && !isnan(measured.value)))
            reading = (Reading){measured.value, NAN,
                                measured.is_missing == should_miss ? 0 : INFINITY, NAN};
    }
    if (judging->failed >= 0)
        reading = check == judging->failed ? tally->failure : NO_READING;
    else if (!has_run || isnan(reading.excursion))
        reading = reading_so_far(judging, check, reading);
    if (check == judging->failed)
        reading.at = plan_abscissa(judging->plan, tally->failure_point);
    else if (is_waveform(judging, check) && !isnan(reading.value))
        reading.at = plan_abscissa(judging->plan, tally->worst_point);
    return reading;
}

bool tester_judge(const Tester *tester, const Plan *plan, const Circuit *circuit,
                  Judgement *judgement, Diagnostics *diagnostics)
{
    if (!plan_has_points_of(plan, tester->plan, diagnostics))
        return false;
    g_autofree Tally *tallies = g_new(Tally, (size_t)tester->check_count);
    g_autofree bool *is_watched = g_new(bool, (size_t)tester->check_count);
    g_autoptr(Measurement) measurement = measurement_new(plan, circuit, DETAIL_NONE);
    g_autoptr(Measurement) nominal =
        tester->reruns_nominal ? measurement_new(tester->plan, tester->circuit, DETAIL_NONE) : NULL;
    if (judgement->trace_count > 0)
        measurement_keep_points(measurement);
    Judging judging = {tester,  plan,       judgement, measurement, nominal,
                       tallies, is_watched, -1,        diagnostics};
    for (int i = 0; i < tester->check_count; i++) {
        tallies[i] = tally_new(&tester->gauges[i]);
        tallies[i].marks = is_waveform(&judging, i) ? judgement->marks : NULL;
        /* A phase that goes on growing comes round to its limits again. */
        is_watched[i] = !is_waveform(&judging, i) && tester->gauges[i].turn == 0;
    }
    double growth = 1;
    const bool good = tally_run(&judging) && measurement_growth(measurement, &growth, diagnostics);
    judgement->is_unstable = growth > 1;
    for (int i = 0; i < tester->check_count; i++) {
        Reading *reading = &judgement->readings[i];
        *reading = finish(&judging, i, good);
        /* With no steady state there is no frequency response, and a transient that has grown
         * past all numbers is outside any limit. */
        const bool is_lost =
            analysis_is_sweep(plan->analysis) || (judging.failed < 0 && isnan(reading->excursion));
        if (good && judgement->is_unstable && is_lost)
            *reading = (Reading){NAN, NAN, INFINITY, NAN};
    }
    return good;
}
