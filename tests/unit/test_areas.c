/* Critical areas against closed forms, thrown defects, and a raster. */
#include "tests/unit/extracting.h"

#include <math.h>

static double density_of_radii(double r, double peak)
{
    return r < peak ? r / (peak * peak) : peak * peak / (r * r * r);
}

/* By the midpoint rule, in the logarithm of r. */
static void the_closed_form_is_the_integral(void)
{
    for (int k = 0; k < 6; k++) {
        const double gap = 0.1 * (1 << k);
        const double step = 1e-4;
        double sum = 0;
        for (int i = 0; i < 250000; i++) {
            const double r = gap / 2 * exp((i + 0.5) * step);
            sum += (2 * r - gap) * density_of_radii(r, 0.3) * r * step;
        }
        EXPECT_NEAR(critical_width(gap, 0.3), sum, 1e-7);
    }
}

/* Where the gap is above twice x0, the area is 2 L x0^2 / S. */
static void parallel_wires_bridge_only_their_neighbours(void)
{
    g_auto(Extracted) wires = extract("NETS 3 ;\n- a + ROUTED m1 ( 0 0 ) ( 10000 * ) ;\n"
                                      "- B + ROUTED m1 ( 0 600 ) ( 6000 * ) ;\n"
                                      "- c + ROUTED m1 ( 10000 1600 0 ) ( 0 * ) ;\nEND NETS",
                                      0.1e-6);
    const double areas[] = {2 * 6.2 * 0.01 / 0.4, 2 * 6.2 * 0.01 / 0.8, 2 * 3.9 * 0.01 / 1.4};
    const char *const ids[] = {"bridge:a,B", "bridge:B,c", "bridge:a,c"};
    EXPECT(wires.extraction->sites->len == 3);
    for (guint i = 0; i < 3; i++) {
        const Site *site = wires.extraction->sites->pdata[i];
        EXPECT_NEAR(area_of(&wires, ids[i], MECHANISM_BRIDGE), areas[i], 1e-12);
        EXPECT_NEAR(site->weight, areas[i] / (areas[0] + areas[1] + areas[2]), 1e-12);
    }
}

/* A rule of 0.6 um, which a taper lifts, and a special wire, whose ends are flush. */
static void widths_follow_rules_and_special_nets(void)
{
    g_auto(Extracted) wires =
        extract("NONDEFAULTRULES 1 ; - fat + HARDSPACING + LAYER m1 WIDTH 600 SPACING 1 ; END "
                "NONDEFAULTRULES\n"
                "SPECIALNETS 1 ; - s + ROUTED m2 1000 + SHAPE STRIPE ( 3000 -5000 ) ( * 0 ) + USE "
                "POWER ; END SPECIALNETS\n"
                "NETS 3 ; - a + ROUTED m1 ( 0 0 ) ( 9000 * ) + NONDEFAULTRULE fat ;\n"
                "- b + NONDEFAULTRULE fat + ROUTED m1 TAPER ( 0 1000 ) ( 9000 * ) ;\n"
                "- c + ROUTED m3 ( 0 -100 ) ( 9000 * ) ; END NETS",
                0.1e-6);
    EXPECT_NEAR(area_of(&wires, "bridge:a,b", MECHANISM_BRIDGE), 2 * 9.2 * 0.01 / 0.6, 1e-12);
    EXPECT_NEAR(area_of(&wires, "bridge:a,s", MECHANISM_CROSSING), 1 * 0.3, 1e-12);
    EXPECT_NEAR(area_of(&wires, "bridge:c,s", MECHANISM_CROSSING), 1 * 0.2, 1e-12);
    EXPECT_NEAR(area_of(&wires, "bridge:a,c", MECHANISM_CROSSING), 0, 0);
}

static double thrown_radius(GRand *random, double peak)
{
    const double u = g_rand_double(random);
    return u < 0.5 ? peak * sqrt(2 * u) : peak / sqrt(2 * (1 - u));
}

/* Three wires of 400 um, at y = 0, 0.5 and 1.5 um. A disc is thrown anywhere that it could reach
 * them from, and counts with the area that it was thrown on. It bridges two wires that it touches,
 * and breaks one that it spans. */
static void thrown_defects_agree(void)
{
    enum {
        THROWS = 3000000
    };
    const double peak = 0.2;
    g_auto(Extracted) wires = extract(
        "PINS 2 ; - p + NET a + LAYER m1 ( -100 -100 ) ( 100 100 ) + FIXED ( 0 0 ) N ;\n"
        "- q + NET a + LAYER m1 ( -100 -100 ) ( 100 100 ) + FIXED ( 400000 0 ) N ; END PINS\n"
        "NETS 3 ; - a + ROUTED m1 ( 0 0 ) ( 400000 * ) ; - b + ROUTED m1 ( 0 500 ) ( 400000 * ) ;\n"
        "- c + ROUTED m1 ( 0 1500 ) ( 400000 * ) ; END NETS",
        1e-6 * peak);
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    double sums[3] = {0};
    for (int i = 0; i < THROWS; i++) {
        const double r = thrown_radius(random, peak);
        const double x = g_rand_double_range(random, -r, 400 + r);
        const double y = g_rand_double_range(random, -r, 1.5 + r);
        const double area = (400 + 2 * r) * (1.5 + 2 * r) / THROWS;
        const double outside = fmax(fabs(x - 200) - 200, 0);
        const double reach = sqrt(fmax(r * r - outside * outside, 0));
        sums[0] += y - reach < 0.1 && y + reach > 0.4 ? area : 0;
        sums[1] += y - reach < 0.6 && y + reach > 1.4 ? area : 0;
        sums[2] += y - reach < -0.1 && y + reach > 0.1 ? area : 0;
    }
    EXPECT_NEAR(area_of(&wires, "bridge:a,b", MECHANISM_BRIDGE) / sums[0], 1, 0.02);
    EXPECT_NEAR(area_of(&wires, "bridge:b,c", MECHANISM_BRIDGE) / sums[1], 1, 0.03);
    EXPECT_NEAR(area_of(&wires, "break:a,PIN:q", MECHANISM_BREAK) / sums[2], 1, 0.02);
}

enum {
    SIDE = 48, /* micrometres, in cells of one */
    NETS = 4
};

/* Each cell has its net plus 1. */
typedef struct {
    int cells[2][SIDE][SIDE];
} Raster;

/* A net's rectangles may overlap one another, but not those of other nets. */
static void scatter_rectangle(GRand *random, Raster *raster, GString *def)
{
    const int net = g_rand_int_range(random, 1, NETS + 1);
    const int layer = g_rand_int_range(random, 0, 2);
    const bool is_tall = g_rand_boolean(random);
    const int width = g_rand_int_range(random, 1, is_tall ? 4 : 20);
    const int height = g_rand_int_range(random, 1, is_tall ? 20 : 4);
    const int left = g_rand_int_range(random, 0, SIDE - width);
    const int bottom = g_rand_int_range(random, 0, SIDE - height);
    for (int k = 0; k < width * height; k++) {
        const int other = raster->cells[layer][left + k % width][bottom + k / width];
        if (other != 0 && other != net)
            return;
    }
    for (int k = 0; k < width * height; k++)
        raster->cells[layer][left + k % width][bottom + k / width] = net;
    g_string_append_printf(def, "- n%d + RECT m%d ( %d %d ) ( %d %d ) ;\n", net, layer + 1,
                           1000 * left, 1000 * bottom, 1000 * (left + width),
                           1000 * (bottom + height));
}

/* Along every row and every column of both layers. */
static double gaps_between(const Raster *raster, int a, int b)
{
    double area = 0;
    for (int line = 0; line < 4 * SIDE; line++) {
        const int(*cells)[SIDE] = raster->cells[line % 2];
        for (int i = 0, last = 0, end = 0; i < SIDE; i++) {
            const int net = line / 2 % 2 ? cells[i][line / 4] : cells[line / 4][i];
            if (i > end && ((net == a && last == b) || (net == b && last == a)))
                area += 2 * 0.01 / (i - end);
            end = net != 0 ? i + 1 : end;
            last = net != 0 ? net : last;
        }
    }
    return area;
}

static double overlap_of(const Raster *raster, int a, int b)
{
    double area = 0;
    for (int k = 0; k < SIDE * SIDE; k++) {
        const int lower = raster->cells[0][k / SIDE][k % SIDE];
        const int upper = raster->cells[1][k / SIDE][k % SIDE];
        area += (lower == a && upper == b) || (lower == b && upper == a);
    }
    return area;
}

static void random_layouts_agree_with_a_raster(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(11);
    for (int trial = 0; trial < 60; trial++) {
        Raster raster = {0};
        g_autoptr(GString) def = g_string_new("SPECIALNETS 0 ;\n");
        for (int i = 0; i < 20 + 4 * trial; i++)
            scatter_rectangle(random, &raster, def);
        g_auto(Extracted) extracted = extract(g_string_append(def, "END SPECIALNETS")->str, 0.1e-6);
        for (int a = 1; a <= NETS; a++) {
            for (int b = a + 1; b <= NETS; b++) {
                g_autofree char *id = g_strdup_printf("bridge:n%d,n%d", a, b);
                EXPECT_NEAR(area_of(&extracted, id, MECHANISM_BRIDGE), gaps_between(&raster, a, b),
                            1e-9);
                EXPECT_NEAR(area_of(&extracted, id, MECHANISM_CROSSING), overlap_of(&raster, a, b),
                            1e-9);
            }
        }
    }
}

const TestCase AREA_TESTS[] = {
    TEST(the_closed_form_is_the_integral),      TEST(parallel_wires_bridge_only_their_neighbours),
    TEST(widths_follow_rules_and_special_nets), TEST(thrown_defects_agree),
    TEST(random_layouts_agree_with_a_raster),   {0}};
