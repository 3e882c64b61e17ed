/* Runs every suite, or the one named on the command line. */
#include "tests/unit/harness.h"

#include <CUnit/Basic.h>
#include <string.h>

typedef struct {
    const char *name;
    const TestCase *cases;
} Suite;

extern const TestCase DEFAULT_TESTS[];

static const Suite SUITES[] = {
    {"defaults", DEFAULT_TESTS},
    {"algebra", ALGEBRA_TESTS},
    {"language", LANGUAGE_TESTS},
    {"mistakes", MISTAKE_TESTS},
    {"elements", ELEMENT_TESTS},
    {"switched", SWITCHED_TESTS},
    {"topologies", TOPOLOGY_TESTS},
    {"properties", PROPERTY_TESTS},
    {"campaigns", CAMPAIGN_TESTS},
    {"checks", CHECK_TESTS},
    {"biquad", BIQUAD_TESTS},
    {"reports", REPORT_TESTS},
    {"switcap", SWITCAP_TESTS},
    {"swittest", SWITTEST_TESTS},
    {"exports", EXPORT_TESTS},
    {"saved", SAVED_TESTS},
    {"logic", LOGIC_TESTS},
    {"saturation", SATURATION_TESTS},
    {"spectra", SPECTRUM_TESTS},
    {"noise", NOISE_TESTS},
    {"integrals", INTEGRAL_TESTS},
    {"design", DESIGN_TESTS},
    {"variation", VARIATION_TESTS},
    {"radio", RADIO_TESTS},
    {"cover", COVER_TESTS},
    {"nonlinear", NONLINEAR_TESTS},
    {"newton_routes", NEWTON_ROUTE_TESTS},
    {"stability", STABILITY_TESTS},
    {"layout", LAYOUT_TESTS},
    {"areas", AREA_TESTS},
    {"weights", WEIGHT_TESTS},
    {"stored", STORED_TESTS},
    {"spice", SPICE_TESTS},
    {"devices", DEVICES_TESTS},
    {"measures", MEASURES_TESTS},
    {"controls", CONTROLS_TESTS},
    {"partitions", PARTITION_TESTS},
    {"routes", ROUTE_TESTS},
    {"accuracy", ACCURACY_TESTS},
    {"behavioral", BEHAVIORAL_TESTS},
    {"codemodels", CODEMODELS_TESTS},
    {"convergence", CONVERGENCE_TESTS},
    {"verdicts", VERDICT_TESTS},
    {"verdict_routes", VERDICT_ROUTE_TESTS},
    {"phases", PHASE_TESTS},
};

int main(int argc, char **argv)
{
    if (CU_initialize_registry() != CUE_SUCCESS)
        return 1;
    for (size_t i = 0; i < G_N_ELEMENTS(SUITES); i++) {
        if (argc > 1 && strcmp(argv[1], SUITES[i].name) != 0)
            continue;
        CU_pSuite suite = CU_add_suite(SUITES[i].name, NULL, NULL);
        for (const TestCase *test = SUITES[i].cases; test->name; test++)
            CU_add_test(suite, test->name, test->run);
    }
    CU_basic_run_tests();
    const bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_tests_run() > 0;
    CU_cleanup_registry();
    return passed ? 0 : 1;
}
