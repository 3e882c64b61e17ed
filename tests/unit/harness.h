/* What the unit tests share: suites, comparisons, and decks given as text. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "faults/runner.h"
#include "parser/reader.h"
#include "report/report.h"

#include <CUnit/CUnit.h>

/* A suite is an array of these that ends with an empty one. */
typedef struct {
    const char *name;
    void (*run)(void);
} TestCase;

#define TEST(function)      \
    {                       \
#function, function \
    }

#define EXPECT(condition) expect_true(condition, #condition, __FILE__, __LINE__)
#define EXPECT_NEAR(actual, expected, tolerance) \
    expect_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define EXPECT_TEXT(text, part) expect_text(text, part, __FILE__, __LINE__)

bool expect_true(bool condition, const char *what, const char *file, int line);
bool expect_near(double complex actual, double complex expected, double tolerance, const char *what,
                 const char *file, int line);
bool expect_text(const char *text, const char *part, const char *file, int line);

/* A deck and what came of it. */
typedef struct {
    Deck *deck;

    Diagnostics diagnostics;
    bool is_good;
    GPtrArray *results; /* of Waveforms */
    Outcome *outcome;
    char *messages; /* "LINE:COLUMN: text", a line each */
} Trial;

void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* These stop at the first error; is_good tells whether there was one. */
Trial *try_inputs(const Input *inputs, int count);
Trial *try_files(const char *const *texts); /* NULL ends them */
Trial *try_reading(const char *text);
Trial *try_campaign_on(Trial *trial, int jobs); /* goes on from reading */
Trial *try_campaign_with(Trial *trial, RunOptions options);
Trial *simulate_read(Trial *trial); /* likewise */
Trial *try_simulating(const char *text);
Trial *try_campaign(const char *text, int jobs);

/* These end the test program if the deck fails, as nothing after that could be checked. */
Trial *simulate(const char *format, ...) G_GNUC_PRINTF(1, 2);
Trial *campaign(const char *format, ...) G_GNUC_PRINTF(1, 2);

Outcome *run_campaign(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics);

const Waveforms *waveforms_of(const Trial *trial, int analysis);

/* An output of the first analysis, at a point if it is a waveform. */
double value_at(const Trial *trial, int output, int point);
double value_named(const Trial *trial, const char *label, int point);

/* Two neighbouring outputs as one complex number. */
double complex phasor_at(const Trial *trial, int output, int point);

/* Over every point of every output of two simulations of the same shape. */
double largest_difference(const Trial *a, const Trial *b);

const FaultOutcome *fault_named(const Trial *trial, const char *id);

/* "LINE:COLUMN: text", a line each. */
char *messages_of(const Diagnostics *diagnostics);

/* Its campaign, or else its first analysis. */
char *written(const Format *format, const Trial *trial);

/* The text of a file of the source tree. */
char *source_file(const char *path);

extern const TestCase NEWTON_ROUTE_TESTS[], STABILITY_TESTS[];

/* Two-phase clocks at 1 MHz, with a gap between the phases. */
#define CLOCKS ".clock p1 freq=1meg high=(0 0.4)\n.clock p2 freq=1meg high=(0.5 0.9)\n"

/* Every combination of solver and storage, as .option lines. */
enum {
    VARIANTS = 4
};
const char *variant_options(int variant);

extern const TestCase VERDICT_TESTS[], VERDICT_ROUTE_TESTS[], PHASE_TESTS[];

extern const TestCase INTEGRAL_TESTS[];

extern const TestCase ALGEBRA_TESTS[], LANGUAGE_TESTS[], MISTAKE_TESTS[], ELEMENT_TESTS[],
    SWITCHED_TESTS[], TOPOLOGY_TESTS[], PROPERTY_TESTS[], CAMPAIGN_TESTS[], CHECK_TESTS[],
    BIQUAD_TESTS[], REPORT_TESTS[], SWITCAP_TESTS[], SWITTEST_TESTS[], EXPORT_TESTS[],
    SAVED_TESTS[], LOGIC_TESTS[], SATURATION_TESTS[], SPECTRUM_TESTS[], NOISE_TESTS[],
    DESIGN_TESTS[], VARIATION_TESTS[], RADIO_TESTS[], COVER_TESTS[], NONLINEAR_TESTS[],
    LAYOUT_TESTS[], AREA_TESTS[], WEIGHT_TESTS[], STORED_TESTS[], SPICE_TESTS[], DEVICES_TESTS[],
    MEASURES_TESTS[], CONTROLS_TESTS[], BEHAVIORAL_TESTS[], CODEMODELS_TESTS[], CONVERGENCE_TESTS[];

extern const TestCase PARTITION_TESTS[], ACCURACY_TESTS[], ROUTE_TESTS[];

#endif
