/* .tones, and .op as its case with no tone. The linear parts carry each sinusoid from the sources
 * and the RF blocks' outputs to the blocks' inputs, and each block multiplies its input's
 * sinusoids out. Signals flow one way through the blocks, so each is solved once. */
#include "engine/couplings.h"
#include "engine/lines.h"
#include "engine/simulation.h"

#include <math.h>

static const double FREQUENCY_ROUNDING = 1e-13;
static const double NO_POWER_DBM = -300;
static const double ANY_FREQUENCY = 1234567.89; /* at which no coupling vanishes by design */

typedef enum {
    FEED_WAITING,
    FEED_SOLVING,
    FEED_KNOWN
} FeedState;

/* One input of the network. */
typedef struct {
    const Element *element; /* NULL for the constant 1 */
    FeedState state;
    int probe; /* at a block's input; its oscillator's follows */
    Lines lines;
} Feed;

typedef struct {
    Simulation base;
    double *figures; /* for each term that is one */
} TonesRun;

typedef struct {
    const Analysis *analysis;
    Couplings couplings;
    Feed *feeds;
    int feed_count;
    double resolution;
    Diagnostics *diagnostics;
} Chain;

static void add_source(const Chain *chain, const Element *element, Lines *lines)
{
    const Source *source = element->source;
    if (chain->analysis->kind == ANALYSIS_OP) {
        lines_add(lines, 0, source_operating_value(source));
        return;
    }
    if (source->wave == WAVE_SIN) {
        const double *a = source->arguments;
        lines_add(lines, 0, a[SIN_OFFSET]);
        lines_add(lines, a[SIN_FREQUENCY],
                  a[SIN_AMPLITUDE] * cexp(CMPLX(0, (a[SIN_PHASE] - 90) * (G_PI / 180))));
        return;
    }
    lines_add(lines, 0, source->dc);
    const double rout = element->keys[SOURCE_ROUT];
    for (const Tone *tone = source->tones; tone; tone = tone->next) {
        const double peak = sqrt(8 * watts_of_dbm(tone->dbm) *
                                 (element->kind == &VOLTAGE_SOURCE ? rout : 1 / rout));
        lines_add(lines, tone->frequency, peak * cexp(CMPLX(0, tone->degrees * (G_PI / 180))));
    }
}

static void find_feeds(Chain *chain, const Circuit *circuit)
{
    int probe = (int)chain->analysis->formula.probes->len;
    chain->feeds[0].state = FEED_KNOWN;
    lines_add(&chain->feeds[0].lines, 0, 1);
    for (int i = 0, count = 1; i < circuit->element_count; i++) {
        const Element *element = &circuit->elements[i];
        if (!element->source && !element->kind->radio)
            continue;
        Feed *feed = &chain->feeds[count++];
        *feed = (Feed){element, element->source ? FEED_KNOWN : FEED_WAITING, probe, {0}};
        if (element->source)
            add_source(chain, element, &feed->lines);
        else
            probe += element->kind->terminals - 1;
        for (size_t k = 0; k < feed->lines.count; k++)
            chain->resolution =
                fmax(chain->resolution, FREQUENCY_ROUNDING * feed->lines.items[k].frequency);
    }
}

static bool solve_block(const Chain *chain, Feed *feed);

static bool gather(const Chain *chain, int probe, Lines *lines)
{
    for (int i = 0; i < chain->feed_count; i++) {
        Feed *feed = &chain->feeds[i];
        double complex gain = 0;
        if (!coupling_at(&chain->couplings, probe, i, ANY_FREQUENCY, &gain, chain->diagnostics) ||
            (gain != 0 && !solve_block(chain, feed)))
            return false;
        const size_t count = gain != 0 ? feed->lines.count : 0;
        for (size_t k = 0; k < count; k++) {
            const Line *line = &feed->lines.items[k];
            if (!coupling_at(&chain->couplings, probe, i, line->frequency, &gain,
                             chain->diagnostics))
                return false;
            lines_add(lines, line->frequency, gain * line->amplitude);
        }
    }
    lines_merge(lines);
    return true;
}

static bool solve_block(const Chain *chain, Feed *feed)
{
    const Element *block = feed->element;
    if (feed->state == FEED_KNOWN)
        return true;
    if (feed->state == FEED_SOLVING)
        return diagnose_error(chain->diagnostics, block->where,
                              "the output of %s comes back to its input, but RF blocks must form a "
                              "chain with no feedback",
                              block->name);
    feed->state = FEED_SOLVING;
    feed->lines.resolution = chain->resolution;
    g_auto(Lines) input = {.resolution = chain->resolution};
    g_auto(Lines) oscillator = {.resolution = chain->resolution};
    if (!gather(chain, feed->probe, &input) ||
        (block->kind->radio == RADIO_MIXER && !gather(chain, feed->probe + 1, &oscillator)))
        return false;
    if (lines_through(block, &input, &oscillator, &feed->lines))
        diagnose_warning(chain->diagnostics, block->where,
                         "%s is driven into saturation, where its output is held and its "
                         "distortion is only a guide",
                         block->name);
    feed->state = FEED_KNOWN;
    return !feed->lines.is_too_many ||
           diagnose_error(chain->diagnostics, block->where,
                          "%s makes more than the limit of %d products; use fewer or weaker tones",
                          block->name, MOST_PRODUCTS);
}

static bool find_figure(const Chain *chain, Figure figure, double *value)
{
    double complex sum = 0;
    for (int i = 0; i < chain->feed_count; i++) {
        const Lines *lines = &chain->feeds[i].lines;
        for (size_t k = 0; k < lines->count; k++) {
            double complex gain = 0;
            if (fabs(lines->items[k].frequency - figure.frequency) > chain->resolution)
                continue;
            if (!coupling_at(&chain->couplings, figure.index, i, figure.frequency, &gain,
                             chain->diagnostics))
                return false;
            sum += gain * lines->items[k].amplitude;
        }
    }
    if (sum == 0 && figure.kind != FIGURE_LEVEL)
        diagnose_warning(chain->diagnostics, chain->analysis->where,
                         "a node that is asked for has no tone at %.12g Hz; its power reads %g dBm",
                         figure.frequency, NO_POWER_DBM);
    const double watts = pow(cabs(sum), 2) / (figure.frequency > 0 ? 2 : 1) / figure.ohms;
    *value = figure.kind == FIGURE_LEVEL     ? creal(sum)
             : figure.kind == FIGURE_DEGREES ? carg(sum) * (180 / G_PI)
                                             : fmax(10 * log10(1e3 * watts), NO_POWER_DBM);
    return true;
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    TonesRun *run = (TonesRun *)simulation;
    const Network *network = simulation->system.network;
    const Formula *formula = &simulation->plan->analysis->formula;
    g_autofree Feed *feeds = g_new0(Feed, (size_t)network->input_count);
    Chain chain = {.analysis = simulation->plan->analysis,
                   .feeds = feeds,
                   .feed_count = network->input_count,
                   .diagnostics = diagnostics};
    find_feeds(&chain, network->circuit);
    bool good = couplings_open(&chain.couplings, &simulation->system, diagnostics);
    for (int i = 0; good && i < chain.feed_count; i++)
        good = solve_block(&chain, &feeds[i]);
    for (int i = 0; good && i < (int)formula->terms->len; i++)
        if (formula_term(formula, i)->kind == TERM_FIGURE)
            good = find_figure(&chain, formula_term(formula, i)->figure, &run->figures[i]);
    for (int i = 0; i < chain.feed_count; i++)
        lines_clear(&feeds[i].lines);
    couplings_clear(&chain.couplings);
    *block = (ProbeBlock){0};
    return good;
}

static double figure_of(const Simulation *simulation, Figure figure)
{
    return ((const TonesRun *)simulation)->figures[figure.term];
}

static void rewind_run(Simulation *simulation)
{
    (void)simulation;
}

static void free_run(Simulation *simulation)
{
    system_clear(&simulation->system);
    g_free(((TonesRun *)simulation)->figures);
    g_free(simulation);
}

Simulation *tones_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    static const SimulationKind kind = {.next = next_block,
                                        .rewind = rewind_run,

                                        .figure = figure_of,
                                        .free = free_run};
    const Formula *formula = &plan->analysis->formula;
    g_autofree Probe *probes =
        g_new0(Probe, formula->probes->len + 2 * (size_t)circuit->element_count);
    int count = 0;
    for (; count < (int)formula->probes->len; count++)
        probes[count] = formula_probes(formula)[count];
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *element = &circuit->elements[i];
        for (int k = RADIO_INPUT; element->kind->radio && k < element->kind->terminals; k++)
            probes[count++] = (Probe){.kind = PROBE_VOLTAGE, .p = element->nodes[k]};
    }
    TonesRun *run = g_new(TonesRun, 1);
    (void)detail;
    *run = (TonesRun){{&kind, plan, .system = system_new(circuit, probes, count, (Effects){0})},
                      g_new0(double, formula->terms->len + 1)};
    return &run->base;
}
