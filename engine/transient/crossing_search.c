#include "engine/transient/crossing_search.h"

#include "models/meter.h"

enum {
    WATCH_LEVEL = 4, /* the guards are looked at every 2^-4 of an interval at least */
    FEWEST_LEVELS = 30,
    MOST_LEVELS = 60,
    /* An amplifier must not take even the fastest transient under the wrong law, but a comparator
     * need neither see nor follow one that is over in so small a part of the interval. */
    EARLIEST_COMPARISON = 18,
    MOST_RINGING_LOOKS = 256, /* in one product */
    MOST_FORCED_STEPS = 1000,
    CROSSINGS_WITHOUT_SLACK = 16,
    MOST_CROSSINGS = 200000
};

static const double RADIANS_BETWEEN_LOOKS = 0.1;

/* Behind a high gain, a comparator's input is known no better than this many volts. */
static const double MOST_SLACK = 1e-6;
static const double SLACK_OVER_ROUNDING = 4;

static const System *system_of(const Stepper *stepper)
{
    return stepper->segments.problem.system;
}

static Regime regime_wanted(const Stepper *stepper, int index, const double *guarded)
{
    const Limiter *limiter = &g_array_index(system_of(stepper)->network->limiters, Limiter, index);
    const double *pair = guarded + 2 * (size_t)index;
    return limiter_next_regime(limiter, (Regime)stepper->regimes[index], pair[0], pair[1]);
}

/* The logic's number for a guard, or -1 if it is a limiter. */
static int comparator_of(const Stepper *stepper, int guard)
{
    const int index = guard - (int)stepper->segments.limiters;
    return index < 0 ? -1 : stepper_comparator(stepper, index);
}

/* How far a comparator with no clock is past its threshold and its slack, or -1 if it is not. */
static double excess_of(const Stepper *stepper, int comparator, double difference)
{
    if (!logic_wants_flip(stepper->logic, comparator, difference))
        return -1;
    const double excess = fabs(difference - logic_threshold(stepper->logic, comparator)) -
                          stepper->slacks[comparator];
    return excess >= 0 ? excess : -1;
}

/* `guarded` holds the probes after the asked-for ones. Returns the first guard out of bounds. */
static int first_violation(const Stepper *stepper, const double *guarded)
{
    const System *system = system_of(stepper);
    const int limiters = (int)stepper->segments.limiters;
    for (int i = 0; i < limiters; i++)
        if (regime_wanted(stepper, i, guarded) != stepper->regimes[i])
            return i;
    for (int i = 0; i < system->probe_count - system->first_comparator_probe; i++)
        if (excess_of(stepper, stepper_comparator(stepper, i), guarded[2 * limiters + i]) >= 0)
            return limiters + i;
    return NO_GUARD;
}

static void change_regime(Stepper *stepper, int guard, Regime regime)
{
    const Network *network = system_of(stepper)->network;
    const Limiter *limiter = &g_array_index(network->limiters, Limiter, guard);
    stepper->regimes[guard] = (unsigned char)regime;
    if (limiter->pole >= 0 && (regime == REGIME_HIGH || regime == REGIME_LOW))
        stepper->state[network->branches[limiter->pole].state] =
            regime == REGIME_HIGH ? limiter->high : limiter->low;
}

static int level_for(double radians, int least)
{
    const double level = radians > ldexp(1, least) ? ceil(log2(radians)) : least;
    return (int)fmin(level, MOST_LEVELS);
}

SearchGrid search_grid(const Stepper *stepper, const Setting *clocks)
{
    const Problem *problem = &stepper->segments.problem;
    const bool has_limiters = stepper->segments.limiters > 0;
    const double looks = clocks->duration / RADIANS_BETWEEN_LOOKS;
    const int coarsest = level_for(problem->highest_frequency * looks, WATCH_LEVEL);
    const int finer = level_for(system_resonance(problem->system) * looks, coarsest) - WATCH_LEVEL;
    const int finest = level_for(has_limiters ? 1e3 * stepper->natural_rate * clocks->duration : 0,
                                 MIN(FEWEST_LEVELS + finer, MOST_LEVELS));
    return (SearchGrid){.clocks = clocks,
                        .coarsest = coarsest,
                        .finest = finest,
                        .earliest =
                            has_limiters ? finest : MIN(finest, EARLIEST_COMPARISON + finer),
                        .patience = 8 + 4 * problem->system->probe_count,
                        .length = clocks->duration > 0 ? INT64_C(1) << finest : 1};
}

double search_time(const SearchGrid *grid, int64_t left)
{
    return grid->clocks->start +
           (double)(grid->length - left) * ldexp(grid->clocks->duration, -grid->finest);
}

int64_t search_next_change(const SearchGrid *grid, const Logic *logic, int64_t left)
{
    const double due = logic_next_due(logic);
    if (isinf(due) || grid->clocks->duration == 0)
        return 0;
    const double step = ldexp(grid->clocks->duration, -grid->finest);
    const double now = search_time(grid, left);
    if (due < now + fmax(step, SAME_TIME * now))
        return left;
    const double end = grid->clocks->start + grid->clocks->duration;
    return due < end * (1 - SAME_TIME) - step ? left - CLAMP(llround((due - now) / step), 1, left)
                                              : 0;
}

void search_restart(Search *search)
{
    const Setting setting = stepper_setting(search->stepper, search->grid->clocks);
    search->interval = segments_part(&search->stepper->segments, &setting);
    search->level = search->grid->finest;
    search->restarted = search->left;
    search->crossed = search->failure.guard = NO_GUARD;
}

Search search_new(Stepper *stepper, const SearchGrid *grid, Diagnostics *diagnostics)
{
    Search search = {stepper, grid, diagnostics, .left = grid->length};
    search_restart(&search);
    return search;
}

/* The coarsest level that follows the interval's ringing, a time after it began. Between looks that
 * are x radians apart a peak can hide by x^2 / 8 of its height. */
static int ringing_level(const SearchGrid *grid, const Modes *modes, int64_t elapsed)
{
    if (modes->count == 0)
        return 0;
    const double duration = grid->clocks->duration;
    const double time = ldexp((double)elapsed * duration, -grid->finest);
    const double step = modes_longest_step(modes, time, RADIANS_BETWEEN_LOOKS, 2);
    return MIN(level_for(duration / step, 0), grid->finest);
}

/* The levels of the steps that follow the ringing until even steps do. Stops one past the most. */
static GArray *ringing_steps(const SearchGrid *grid, const Modes *modes)
{
    GArray *levels = g_array_new(FALSE, FALSE, sizeof(int));
    for (int64_t elapsed = 0; elapsed < grid->length && levels->len <= MOST_RINGING_LOOKS;) {
        const int level = ringing_level(grid, modes, elapsed);
        elapsed += INT64_C(1) << (grid->finest - level);
        if (level <= WATCH_LEVEL || elapsed > grid->length)
            break;
        g_array_append_val(levels, level);
    }
    return levels;
}

static Matrix *guarded_rows(const System *system, const Segment *rung)
{
    return matrix_block(rung->read.state, system->asked_count, 0,
                        system->probe_count - system->asked_count, rung->advance.state->rows);
}

/* Moves the rows on by a rung, and adds them to the watch. */
static void watch_after(const Segment *rung, Matrix **rows, Matrix **watch)
{
    matrix_replace(rows, matrix_product(*rows, rung->advance.state));
    matrix_replace(watch, *watch ? matrix_stack(*watch, *rows) : matrix_copy(*rows));
}

/* The rows that give the guarded voltages from the state at the start: at times that double from
 * the first instant, where fast modes act, then at even steps, and along the ringing. */
static bool make_watch(const Search *search, const GArray *ringing)
{
    Interval *interval = search->interval;
    Segments *segments = &search->stepper->segments;
    const System *system = segments->problem.system;
    g_autoptr(Matrix) rows = NULL;
    const Segment *rung = NULL;
    for (int level = search->grid->earliest; level >= WATCH_LEVEL;
         level -= level > 3 * WATCH_LEVEL ? 2 : 1) {
        if (!(rung = segments_rung(segments, interval, level, search->diagnostics)))
            return false;
        matrix_replace(&rows, guarded_rows(system, rung));
        watch_after(rung, &rows, &interval->watch);
    }
    g_assert(rung);
    for (int i = 1; i < 1 << WATCH_LEVEL; i++)
        watch_after(rung, &rows, &interval->watch);
    matrix_replace(&rows, guarded_rows(system, rung));
    for (guint i = 0; i < ringing->len; i++) {
        if (!(rung = segments_rung(segments, interval, g_array_index(ringing, int, i),
                                   search->diagnostics)))
            return false;
        watch_after(rung, &rows, &interval->watch);
    }
    segments->bytes += matrix_bytes(interval->watch);
    return true;
}

static bool stays_in_bounds(const Stepper *stepper, const Interval *interval)
{
    const int count = system_of(stepper)->probe_count - system_of(stepper)->asked_count;
    g_autofree double *guarded = g_new(double, (size_t)interval->watch->rows);
    matrix_apply(interval->watch, stepper->state, guarded);
    for (int i = 0; i < interval->watch->rows; i += count)
        if (first_violation(stepper, guarded + i) >= 0)
            return false;
    return true;
}

bool search_preview(Search *search, bool *is_clear)
{
    Stepper *stepper = search->stepper;
    Interval *interval = search->interval;
    const System *system = system_of(stepper);
    *is_clear = system->probe_count == system->asked_count;
    if (*is_clear || search->grid->clocks->duration == 0 || search->grid->coarsest > WATCH_LEVEL)
        return true;
    const bool is_new = !interval->watch;
    if (is_new) {
        const Modes *modes = segments_modes(&stepper->segments, interval, search->diagnostics);
        g_autoptr(GArray) ringing = modes ? ringing_steps(search->grid, modes) : NULL;
        if (!ringing || ringing->len > MOST_RINGING_LOOKS)
            return ringing != NULL;
        if (!make_watch(search, ringing))
            return false;
    }
    *is_clear = stays_in_bounds(stepper, interval);
    if (is_new && *is_clear) /* most intervals are never walked */
        segments_forget_rungs(&stepper->segments, interval);
    return true;
}

static bool refuse_chatter(const Search *search, int guard)
{
    const Stepper *stepper = search->stepper;
    const Network *network = system_of(stepper)->network;
    const int comparator = comparator_of(stepper, guard);
    const Element *part =
        comparator >= 0
            ? stepper->logic->parts[comparator]
            : &network->circuit->elements[g_array_index(network->limiters, Limiter, guard).element];
    return diagnose_error(
        search->diagnostics, part->where, "%s changes over without end after %s; give it %s",
        part->name, quantity_text(search->grid->clocks->start, "s").text,
        comparator < 0              ? "a gbw"
        : part->kind == &COMPARATOR ? "a clock or hysteresis"
                                    : "hysteresis, or a time constant in its loop");
}

/* At the inputs of the guard's amplifier or comparator. */
static double guarded_difference(const Stepper *stepper, int guard)
{
    return stepper->probes[system_of(stepper)->asked_count + guard +
                           MIN(guard, (int)stepper->segments.limiters)];
}

/* A comparator that rounding turns over is made deaf to as much from then on. */
static void widen_slack(const Stepper *stepper, int guard, double rounding)
{
    const int comparator = comparator_of(stepper, guard);
    if (comparator >= 0 && SLACK_OVER_ROUNDING * rounding < MOST_SLACK)
        stepper->slacks[comparator] =
            fmax(stepper->slacks[comparator], SLACK_OVER_ROUNDING * rounding);
}

/* If shorter steps pass the place where a longer one failed, the two differ by rounding, and the
 * guard is at its bound as nearly as can be told. Without this, ever shorter steps would
 * creep along it. Returns the guard that has so been reached. */
static int reached_within_rounding(Search *search)
{
    const int guard = search->failure.guard;
    if (guard == NO_GUARD || search->left > search->failure.left)
        return NO_GUARD;
    search->failure.guard = NO_GUARD;
    const double rounding =
        fabs(guarded_difference(search->stepper, guard) - search->failure.difference);
    widen_slack(search->stepper, guard, rounding);
    return SLACK_OVER_ROUNDING * rounding < MOST_SLACK ? guard : NO_GUARD;
}

/* Changing one guard at a time, always the first, keeps coupled amplifiers from going round in
 * circles. */
bool search_cross(Search *search, const GArray *companions)
{
    Stepper *stepper = search->stepper;
    const int guard = search->crossed;
    const int comparator = comparator_of(stepper, guard);
    if (++search->crossings > MOST_CROSSINGS)
        return refuse_chatter(search, guard);
    if (comparator >= 0 && search->crossings > CROSSINGS_WITHOUT_SLACK)
        widen_slack(stepper, guard,
                    excess_of(stepper, comparator, guarded_difference(stepper, guard)));
    search->crossings_here++;
    if (stepper->logic && search->grid->clocks->duration > 0)
        stepper->logic->now = search_time(search->grid, search->left);
    if (comparator < 0)
        change_regime(stepper, guard, search->failure.regime);
    else if (!logic_flip_among(stepper->logic, comparator, companions, search->diagnostics))
        return false;
    search_restart(search);
    return true;
}

/* Puts the state after a step in `trial`, and the guards there in `probes` unless that is NULL. */
static bool try_step(const Search *search, int level, double *probes)
{
    Stepper *stepper = search->stepper;
    return segments_advance(&stepper->segments, search->interval, level, stepper->state,
                            stepper->trial, probes, search->diagnostics);
}

bool search_read_guards(Search *search)
{
    return try_step(search, search->grid->finest, search->stepper->probes);
}

/* The level of the longest step that ends with at least `goal` left. */
static int level_within(const Search *search, int64_t goal)
{
    return search->grid->finest + 1 - (64 - __builtin_clzll((uint64_t)(search->left - goal)));
}

static void accept_step(Search *search, int level)
{
    stepper_accept(search->stepper, search->interval, level);
    search->left -= INT64_C(1) << (search->grid->finest - level);
}

bool search_skip(Search *search, int64_t goal)
{
    Stepper *stepper = search->stepper;
    if (search->left - goal == search->grid->length) {
        if (!segments_complete(&stepper->segments, search->interval, search->diagnostics))
            return false;
        matrix_apply(search->interval->whole.advance.state, stepper->state, stepper->trial);
        stepper_accept(stepper, search->interval, 0);
        search->left = 0;
    }
    while (search->left > goal) {
        const int level = level_within(search, goal);
        if (!try_step(search, level, NULL))
            return false;
        accept_step(search, level);
    }
    return true;
}

/* After a step that succeeded. Short of a failure, the rest of the way to it is halved. */
static int next_level(const Search *search, int level)
{
    const SearchGrid *grid = search->grid;
    if (search->failure.guard != NO_GUARD)
        return MIN(level + 1, grid->finest);
    return MAX(MIN(level - 1, grid->earliest), grid->coarsest);
}

static bool follow_ringing(const Search *search, int *level)
{
    const Modes *modes =
        segments_modes(&search->stepper->segments, search->interval, search->diagnostics);
    if (modes)
        *level = MAX(*level, ringing_level(search->grid, modes, search->restarted - search->left));
    return modes != NULL;
}

static void note_failure(Search *search, int guard, int level)
{
    const Stepper *stepper = search->stepper;
    search->failure.guard = guard;
    search->failure.left = search->left - (INT64_C(1) << (search->grid->finest - level));
    search->failure.difference = guarded_difference(stepper, guard);
    if (comparator_of(stepper, guard) < 0)
        search->failure.regime =
            regime_wanted(stepper, guard, stepper->probes + system_of(stepper)->asked_count);
}

bool search_step(Search *search, int64_t goal)
{
    const int finest = search->grid->finest;
    int level = MAX(search->level, level_within(search, goal));
    if (level < finest && !follow_ringing(search, &level))
        return false;
    double *probes = search->stepper->probes;
    if (!try_step(search, level, probes) || !meter_step(search->diagnostics))
        return false;
    const int guard =
        first_violation(search->stepper, probes + system_of(search->stepper)->asked_count);
    if (guard == NO_GUARD || search->crossings_here > search->grid->patience) {
        if (guard != NO_GUARD && ++search->forced_steps > MOST_FORCED_STEPS)
            return refuse_chatter(search, guard);
        accept_step(search, level);
        search->crossings_here = 0;
        search->crossed = reached_within_rounding(search);
        search->level = next_level(search, level);
    } else {
        note_failure(search, guard, level);
        search->crossed = level < finest ? NO_GUARD : guard;
        search->level = MIN(level + 1, finest);
    }
    return true;
}
