#include "engine/method.h"

#include <math.h>

/* A sinusoid at f looks to bilinear resistors like one at (2f'/pi) tan(pi f / 2f'). That is 0.3%
 * off at f'/16 and 10% off at f'/3. */
static const double ACCURATE_UP_TO = 1.0 / 16;
static const double USABLE_UP_TO = 1.0 / 3;

/* The error that an automatic f' may leave in one interval, and in all those of a transient. The
 * first leaves room for a filter to remember an error, or an amplifier to magnify it, 1000 times.
 */
static const double INTERVAL_TOLERANCE = 1e-8;
static const double RUN_TOLERANCE = 5e-6;

/* The rule of the SWITTEST paper, which keeps each bilinear resistor's capacitor below a quarter of
 * the smallest one. */
static double automatic_fprime(const Network *network, double clock)
{
    const double mincap = network->circuit->options.mincap;
    const double rate = 1 / (network->smallest_resistance *
                             (isnan(mincap) ? network->smallest_capacitance : mincap));
    /* The phase error of a resonance would add up over its cycles, and no RC product bounds it. */
    if (rate == 0 || isfinite(network->smallest_inductance))
        return 0;
    return clock > 0 ? clock * fmax(1, ceil(rate / clock * (1 - 1e-12))) : rate;
}

Method method_of(const Network *network)
{
    const Options *options = &network->circuit->options;
    const double clock = circuit_fastest_clock(network->circuit);
    Method method = {.tolerance = INTERVAL_TOLERANCE};
    if (options->solver == SOLVER_CONTINUOUS || isinf(network->smallest_resistance))
        return method;
    if (!isnan(options->fprime)) {
        method.fprime = options->fprime;
    } else if (!isnan(options->fi) && clock > 0) {
        method.fprime = options->fi * clock;
    } else {
        method.fprime = automatic_fprime(network, clock);
        method.is_automatic = isnan(options->mincap);
    }
    return method;
}

Method method_for_run(Method method, double intervals)
{
    method.tolerance = fmin(method.tolerance, RUN_TOLERANCE / intervals);
    return method;
}

Method method_for_signal(Method method, double omega)
{
    if (!method.is_automatic && omega > 2 * G_PI * method.fprime * USABLE_UP_TO)
        method.fprime = 0;
    return method;
}

SolverSummary solver_summary(const Circuit *circuit)
{
    g_autoptr(Network) network = network_new(circuit, (Effects){0});
    const double fprime = method_of(network).fprime;
    const double clock = circuit_fastest_clock(circuit);
    const double fi = clock > 0 ? fprime / clock : 0;
    const bool is_whole = fabs(fi - round(fi)) < 1e-12 * fi;
    return (SolverSummary){circuit->options.solver, is_whole ? round(fi) * clock : fprime,
                           is_whole ? round(fi) : fi, 0};
}

void method_advise(const Circuit *circuit, double omega, Location where, Diagnostics *diagnostics)
{
    g_autoptr(Network) network = network_new(circuit, (Effects){0});
    const Method method = method_of(network);
    if (!isnan(circuit->options.fi) && circuit->clock_count == 0)
        diagnose_warning(diagnostics, NOWHERE, "fi has no effect without a clock; set fprime");
    if (method.fprime == 0 || method.is_automatic)
        return;
    const NumberText fprime = quantity_text(method.fprime, "Hz");
    const double ratio =
        1 / (4 * method.fprime * network->smallest_resistance * network->smallest_capacitance);
    if (ratio > 1)
        diagnose_warning(
            diagnostics, NOWHERE,
            "at f' = %s the smallest resistance is a capacitor %.3g times the smallest "
            "one, so the discrete solver can overshoot",
            fprime.text, ratio);
    const double frequency = omega / (2 * G_PI);
    if (frequency > method.fprime * ACCURATE_UP_TO)
        diagnose_warning(diagnostics, where,
                         "f' = %s is too low to be accurate at %s; raise it, or use the continuous "
                         "solver",
                         fprime.text, quantity_text(frequency, "Hz").text);
    if (method_for_signal(method, omega).fprime == 0)
        diagnose_note(
            diagnostics, where,
            "signals above %s are too fast for f' = %s, and are solved in continuous time",
            quantity_text(method.fprime * USABLE_UP_TO, "Hz").text, fprime.text);
}
