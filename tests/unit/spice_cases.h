/* Small SPICE decks, each with one number or one message to show. */
#ifndef TESTS_SPICE_CASES_H
#define TESTS_SPICE_CASES_H

#include "tests/unit/harness.h"

/* Lines that only one dialect has. */
#define NGSPICE ".control\n.endc\n"
#define LTSPICE ".backanno\n"
#define HSPICE ".option post\n"

typedef struct {
    const char *text; /* below the title */
    double value;
    const char *message; /* that it must draw; if NULL, it may draw no warning */
    int point;
    int analysis;
    const char *label; /* of the output; v(o) if NULL */
} SpiceCase;

/* Each deck, with `ending` below it, must give its value, and so must its native translation. */
void expect_cases(const SpiceCase *cases, size_t count, const char *ending);
#define EXPECT_CASES(cases, ending) expect_cases(cases, G_N_ELEMENTS(cases), ending)

/* Pairs of a deck and a part of its error. */
void expect_refusals(const char *const (*cases)[2], size_t count, const char *ending);
#define EXPECT_REFUSALS(cases, ending) expect_refusals(cases, G_N_ELEMENTS(cases), ending)

/* Reads the text below a title. */
Trial *read_spice(const char *text, const char *ending);

/* The tests of test_spice_commands.c, which are part of the suite in test_spice.c. */
void sources_take_their_defaults(void);
void analyses_are_read_in_each_dialect(void);
void outputs_are_named_as_spice_does(void);
void control_blocks_are_data(void);
void an_altered_circuit_is_not_run_as_written(void);

/* Likewise those of test_spice_extras.c. */
void rare_forms_are_obeyed(void);
void rare_forms_are_refused_with_their_cause(void);
void hspice_names_the_times_of_a_transient(void);
void rand_holds_a_draw_for_each_whole_argument(void);
void white_joins_its_draws_smoothly(void);

/* And those of test_spice_keys.c. */
void device_keys_have_their_effect(void);
void rare_words_are_understood(void);
void tests_use_any_analysis(void);
void transistor_classes_take_faults(void);
void sensitivities_sweep_by_octaves(void);

#endif
