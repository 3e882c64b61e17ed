#include "faults/tester.h"

#include "engine/algebra/kernels.h"
#include "engine/measurement.h"
#include "models/meter.h"

#include <string.h>

/* A band is never narrower than this part of the signal, or it would detect rounding. */
static const double ROUNDING_FLOOR = 1e-9;

/* A default band is at least this part of the waveform that a measure is taken from. Otherwise the
 * mean of a sinusoid would detect the errors of integration. */
static const double MEASURE_FLOOR = 1e-3;

/* A fault can set off an oscillation, which takes many more steps to follow. */
enum {
    STEPS_OVER_NOMINAL = 1000,
    FURTHER_STEPS = 1000000
};

int64_t tester_step_limit(const Tester *tester)
{
    return STEPS_OVER_NOMINAL * tester->nominal_steps + FURTHER_STEPS;
}

static bool is_waveform(const Tester *tester, int check)
{
    return analysis_output_is_waveform(tester->plan->analysis, check);
}

static bool needs_waveform(const Tester *tester, int check)
{
    return is_waveform(tester, check) && tester->gauges[check].limits.kind != LIMITS_FIXED &&
           tester->gauges[check].limits.sigmas == 0;
}

static void make_room(Tester *tester, size_t *room)
{
    double needed = 0;
    for (int i = 0; i < tester->check_count; i++)
        needed += needs_waveform(tester, i) ? (double)tester->plan->point_count : 0;
    tester->reruns_nominal = needed > (double)*room;
    if (tester->reruns_nominal)
        return;
    *room -= (size_t)needed;
    for (int i = 0; i < tester->check_count; i++)
        if (needs_waveform(tester, i))
            tester->waveforms[i] = g_new(double, (size_t)tester->plan->point_count);
}

static Reading finish(const Tester *tester, int check, Tally *tally)
{
    Reading reading = tally_finish(tally);
    if (is_waveform(tester, check) && !isnan(reading.value))
        reading.at = plan_abscissa(tester->plan, tally->worst_point);
    return reading;
}

/* What is learnt of one check from the fault-free run. */
typedef struct {
    Tally tally;
    Summary summary;
    double peak; /* the finite value of the largest magnitude */
    Measured measured;
} Survey;

static void survey_block(Survey *survey, const double *values, size_t count)
{
    const Gauge *gauge = survey->tally.gauge;
    double placed[BLOCK_POINTS];
    const bool is_arc = gauge->limits.kind == LIMITS_FIXED && gauge->turn > 0;
    for (size_t i = 0; is_arc && i < count; i++)
        placed[i] = gauge_place(gauge, values[i], (Band){0});
    kernels()->summarize(&survey->summary, is_arc ? placed : values, count);
    if (gauge->limits.kind == LIMITS_FIXED) {
        tally_add(&survey->tally, values, (Band){0}, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]) && fabs(values[i]) > fabs(survey->peak))
            survey->peak = values[i];
}

static bool survey_nominal(Tester *tester, Survey *surveys, Diagnostics *diagnostics)
{
    g_autoptr(Measurement) measurement =
        measurement_new(tester->plan, tester->circuit, DETAIL_NONE);
    for (size_t done = 0, count = 1; count > 0; done += count) {
        if (!measurement_next(measurement, BLOCK_POINTS, &count, diagnostics))
            return false;
        for (int i = 0; i < tester->check_count && count > 0; i++) {
            if (is_waveform(tester, i))
                survey_block(&surveys[i], measurement_block(measurement, i), count);
            if (tester->waveforms[i])
                memcpy(tester->waveforms[i] + done, measurement_block(measurement, i),
                       count * sizeof(double));
        }
    }
    for (int i = 0; i < tester->check_count; i++) {
        surveys[i].measured = measurement_measured(measurement, i);
        if (!is_waveform(tester, i))
            survey_block(&surveys[i], &surveys[i].measured.value, 1);
    }
    double growth = 1;
    const bool good = measurement_growth(measurement, &growth, diagnostics);
    tester->nominal_is_unstable = growth > 1;
    tester->highest_fprime = measurement_highest_fprime(measurement);
    return good;
}

static double rounding_floor(const Tester *tester, int check, double peak)
{
    const Analysis *analysis = tester->plan->analysis;
    const bool is_voltage =
        formula_is_voltage(&analysis->formula, analysis_output(analysis, check)->term);
    return ROUNDING_FLOOR * fmax(fabs(peak), is_voltage ? tester->plan->stimulus.amplitude
                                                        : tester->gauges[check].turn / 2);
}

static void warn_if_whole_circle(const Tester *tester, int check, double width,
                                 Diagnostics *diagnostics)
{
    const Output *output = analysis_output(tester->plan->analysis, check);
    const double turn = tester->gauges[check].turn;
    if (turn > 0 && width >= turn / 2)
        diagnose_warning(diagnostics, output->where,
                         "%s is a phase, and its band of %.3g to each side is the whole circle, so "
                         "no phase can fail it",
                         output->label, width);
}

static void settle_band(Tester *tester, int check, const Survey *survey, Diagnostics *diagnostics)
{
    const Analysis *analysis = tester->plan->analysis;
    const Output *output = analysis_output(analysis, check);
    Limits *limits = &tester->gauges[check].limits;
    const double peak = fabs(survey->peak);
    const bool is_default = limits->kind == LIMITS_OF_PEAK;
    const double rounding = rounding_floor(tester, check, peak);
    const double floor = fmax(rounding, is_default ? MEASURE_FLOOR * survey->measured.scale : 0);
    tester->is_missing[check] = limits->sigmas == 0 && survey->measured.is_missing;
    if (tester->is_missing[check])
        diagnose_warning(diagnostics, output->where,
                         "%s has no value without a fault, so it catches only the faults that "
                         "give it one",
                         output->label);
    else if (floor > fmax(rounding, limits->reltol * peak))
        diagnose_note(diagnostics, output->where,
                      "%s is near zero without a fault: its band is %.3g, which is %g%% of the "
                      "waveform",
                      output->label, floor, 100 * MEASURE_FLOOR);
    else if (limits->sigmas == 0 && limits->abstol == 0 && limits->reltol * peak <= floor &&
             !survey->measured.is_missing)
        diagnose_warning(diagnostics, output->where,
                         "%s is zero without a fault, so a band relative to it catches any change "
                         "above %.3g; check it with abstol or max",
                         output->label, floor);
    if (tester->is_missing[check])
        limits->kind = LIMITS_BAND;
    else if (is_default)
        *limits = (Limits){
            .kind = LIMITS_BAND, .abstol = fmax(limits->reltol * peak, floor), .hits = 1, .run = 1};
    else if (limits->sigmas == 0 && limits->abstol == 0 &&
             (is_waveform(tester, check) || limits->reltol * peak <= floor))
        limits->abstol = floor;
    warn_if_whole_circle(tester, check,
                         limits->abstol + (is_waveform(tester, check) ? 0 : limits->reltol * peak),
                         diagnostics);
    const double value = is_waveform(tester, check) ? survey->peak : survey->summary.max;
    tester->nominal[check] = tester->is_missing[check]        ? (Reading){NAN, NAN, 0, NAN}
                             : isnan(survey->summary.squares) ? NO_READING
                                                              : (Reading){value, NAN, 0, 0};
}

Tester *tester_new(const Plan *plan, const Limits *limits, int64_t most_steps, size_t *room,
                   Diagnostics *diagnostics)
{
    const int count = analysis_output_count(plan->analysis);
    g_autoptr(Tester) tester = g_new(Tester, 1);
    *tester = (Tester){.plan = plan,
                       .circuit = plan->design,
                       .check_count = count,
                       .gauges = g_new0(Gauge, (size_t)count),
                       .nominal = g_new0(Reading, (size_t)count),
                       .is_missing = g_new0(bool, (size_t)count),
                       .waveforms = g_new0(double *, (size_t)count),
                       .widths = g_new0(double *, (size_t)count)};
    g_autofree Survey *surveys = g_new0(Survey, (size_t)count);
    for (int i = 0; i < count; i++) {
        tester->gauges[i] =
            gauge_fixed(&limits[i], analysis_output_turn(plan->analysis, i), NAN, NAN);
        surveys[i] = (Survey){.tally = tally_new(&tester->gauges[i]), .summary = summary_empty()};
    }
    make_room(tester, room);
    Meter meter = meter_of(most_steps);
    diagnostics->meter = &meter;
    const bool good = survey_nominal(tester, surveys, diagnostics);
    diagnostics->meter = NULL;
    tester->nominal_steps = meter.steps;
    for (int i = 0; i < count; i++) {
        tester->nominal[i] = finish(tester, i, &surveys[i].tally);
        if (good && limits[i].kind == LIMITS_FIXED)
            tester->gauges[i] = gauge_fixed(&limits[i], tester->gauges[i].turn,
                                            surveys[i].summary.min, surveys[i].summary.max);
        else if (good)
            settle_band(tester, i, &surveys[i], diagnostics);
    }
    return good ? g_steal_pointer(&tester) : NULL;
}

void tester_free(Tester *tester)
{
    if (!tester)
        return;
    for (int i = 0; i < tester->check_count; i++) {
        g_free(tester->waveforms[i]);
        g_free(tester->widths[i]);
    }
    g_free(tester->widths);
    g_free(tester->waveforms);
    g_free(tester->gauges);
    g_free(tester->nominal);
    g_free(tester->is_missing);
    g_free(tester);
}

void tester_set_spread(Tester *tester, int check, const double *means, const double *sigmas,
                       Diagnostics *diagnostics)
{
    const Output *output = analysis_output(tester->plan->analysis, check);
    const Limits *limits = &tester->gauges[check].limits;
    const size_t count = is_waveform(tester, check) ? (size_t)tester->plan->point_count : 1;
    const double floor = rounding_floor(tester, check, tester->nominal[check].value);
    bool has_spread = false;
    tester->waveforms[check] = g_memdup2(means, count * sizeof(double));
    tester->widths[check] = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        tester->widths[check][i] = fmax(
            limits->sigmas * sigmas[i] + limits->abstol + limits->reltol * fabs(means[i]), floor);
        has_spread |= sigmas[i] > floor;
        if (!isfinite(means[i]))
            tester->nominal[check] = NO_READING;
    }
    if (count == 1) {
        warn_if_whole_circle(tester, check, tester->widths[check][0], diagnostics);
        tester->gauges[check].low_edge = means[0] - tester->widths[check][0];
        tester->gauges[check].high_edge = means[0] + tester->widths[check][0];
    }
    if (!has_spread)
        diagnose_warning(diagnostics, output->where,
                         "the spread of %s comes to zero, so sigma= allows it only rounding; a "
                         "global spread leaves ratios exact",
                         output->label);
}
