#include "engine/lines.h"

#include <math.h>
#include <stdlib.h>

/* A product below this part of a block's strongest input is left out: -180 dB. */
static const double NEGLIGIBLE = 1e-9;

void lines_clear(Lines *lines)
{
    g_free(lines->items);
}

static double power_of(double complex amplitude)
{
    return creal(amplitude) * creal(amplitude) + cimag(amplitude) * cimag(amplitude);
}

void lines_add(Lines *lines, double frequency, double complex amplitude)
{
    lines->is_too_many |= lines->count == MOST_PRODUCTS;
    if (amplitude == 0 || lines->is_too_many)
        return;
    if (lines->count == lines->capacity) {
        lines->capacity = MAX(2 * lines->capacity, 16);
        lines->items = g_renew(Line, lines->items, lines->capacity);
    }
    lines->items[lines->count++] =
        fabs(frequency) <= lines->resolution
            ? (Line){0, creal(amplitude)}
            : (Line){fabs(frequency), frequency < 0 ? conj(amplitude) : amplitude};
}

static int compare_lines(const void *left, const void *right)
{
    const Line *a = left;
    const Line *b = right;
    return (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

void lines_merge(Lines *lines)
{
    if (lines->count < 2)
        return;
    Line *items = lines->items;
    qsort(items, lines->count, sizeof(Line), compare_lines);
    size_t last = 0;
    for (size_t i = 1; i < lines->count; i++) {
        if (items[i].frequency - items[last].frequency <= lines->resolution)
            items[last].amplitude += items[i].amplitude;
        else
            items[++last] = items[i];
    }
    lines->count = last + 1;
}

/* Adds factor a b, less the products whose power is below `least`. */
static void add_product(Lines *sum, double factor, const Lines *a, const Lines *b, double least)
{
    sum->is_too_many |= a->is_too_many || b->is_too_many ||
                        (double)a->count * (double)b->count > 500.0 * MOST_PRODUCTS;
    for (size_t i = 0; factor != 0 && i < a->count && !sum->is_too_many; i++) {
        const Line left = {a->items[i].frequency, factor / 2 * a->items[i].amplitude};
        const double needed = least / power_of(left.amplitude);
        for (size_t k = 0; k < b->count; k++) {
            const Line *right = &b->items[k];
            if (power_of(right->amplitude) < needed)
                continue;
            lines_add(sum, left.frequency + right->frequency, left.amplitude * right->amplitude);
            lines_add(sum, left.frequency - right->frequency,
                      left.amplitude * conj(right->amplitude));
        }
    }
}

static void add_scaled(Lines *sum, double factor, const Lines *lines, double least)
{
    sum->is_too_many |= lines->is_too_many;
    for (size_t i = 0; i < lines->count; i++)
        if (power_of(factor * lines->items[i].amplitude) >= least)
            lines_add(sum, lines->items[i].frequency, factor * lines->items[i].amplitude);
}

/* The peak of one tone of the same power, squared. */
static double peak_squared(const Lines *lines)
{
    double sum = 0;
    for (size_t i = 0; i < lines->count; i++)
        sum += power_of(lines->items[i].amplitude) * (lines->items[i].frequency == 0 ? 2 : 1);
    return sum;
}

/* A mixer limits its oscillator, so only the strongest tone's frequency and phase count. */
static void add_mixed(Lines *sum, const RadioLaw *law, const Lines *signal, const Lines *oscillator)
{
    Line carrier = {0};
    for (size_t i = 0; i < oscillator->count; i++)
        if (oscillator->items[i].frequency > 0 &&
            power_of(oscillator->items[i].amplitude) > power_of(carrier.amplitude))
            carrier = oscillator->items[i];
    if (carrier.frequency == 0)
        return;
    carrier.amplitude = 2 * cexp(CMPLX(0, carg(carrier.amplitude) + law->phase));
    add_product(sum, law->gain * law->drive, signal, &(Lines){.items = &carrier, .count = 1}, 0);
}

bool lines_through(const Element *block, Lines *input, const Lines *oscillator, Lines *output)
{
    const RadioLaw law = radio_law(block);
    const double incident = law.incidence * sqrt(peak_squared(input));
    const double peak = fmin(incident, law.saturation);
    const double least = pow(NEGLIGIBLE * peak, 2);
    for (size_t i = 0; incident > 0 && i < input->count; i++) {
        input->items[i].amplitude *= law.incidence * peak / incident;
        if (block->kind->radio == RADIO_FILTER)
            input->items[i].amplitude *= radio_filter_response(block, input->items[i].frequency);
    }
    g_auto(Lines) square = {.resolution = input->resolution};
    g_auto(Lines) odd = {.resolution = input->resolution};
    const double weight = fmax(law.second, fabs(law.third) * peak);
    if (weight > 0)
        add_product(&square, 1, input, input, least / (weight * weight));
    lines_merge(&square);
    add_scaled(&odd, 1 + law.fifth * pow(peak, 4), input, least);
    add_product(&odd, law.third, &square, input, least);
    if (block->kind->radio == RADIO_MIXER)
        add_mixed(output, &law, &odd, oscillator);
    else
        add_scaled(output, law.gain * law.drive, &odd, 0);
    /* A mixer's even distortion leaks through unmixed, which is what harms direct conversion. */
    add_scaled(output, law.gain * law.drive * law.second, &square, 0);
    lines_add(output, 0, law.offset * law.drive);
    lines_merge(output);
    return incident > law.saturation;
}
