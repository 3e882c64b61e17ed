#include "tests/unit/harness.h"

#include <stdio.h>
#include <string.h>

bool expect_true(bool condition, const char *what, const char *file, int line)
{
    CU_assertImplementation(condition, (unsigned)line, what, file, "", CU_FALSE);
    return condition;
}

bool expect_near(double complex actual, double complex expected, double tolerance, const char *what,
                 const char *file, int line)
{
    const bool is_near = cabs(actual - expected) <= tolerance;
    g_autofree char *text =
        is_near ? NULL
                : g_strdup_printf("%s is %.15g%+.15gj, not %.15g%+.15gj", what, creal(actual),
                                  cimag(actual), creal(expected), cimag(expected));
    return expect_true(is_near, text ? text : what, file, line);
}

bool expect_text(const char *text, const char *part, const char *file, int line)
{
    g_autofree char *what = g_strdup_printf("'%s' is in '%s'", part, text ? text : "");
    return expect_true(text && strstr(text, part), what, file, line);
}

void trial_free(Trial *trial)
{
    outcome_free(trial->outcome);
    g_ptr_array_unref(trial->results);
    diagnostics_clear(&trial->diagnostics);
    deck_free(trial->deck);
    g_free(trial->messages);
    g_free(trial);
}

char *messages_of(const Diagnostics *diagnostics)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < diagnostics->count; i++) {
        const Diagnostic *item = &diagnostics->items[i];
        if (item->where.file)
            g_string_append_printf(text, "%d:%d: ", location_line(item->where).line,
                                   location_line(item->where).column);
        g_string_append_printf(text, "%s\n", item->message);
    }
    return g_string_free(text, FALSE);
}

static Trial *with_messages(Trial *trial)
{
    g_free(trial->messages);
    trial->messages = messages_of(&trial->diagnostics);
    trial->is_good = trial->diagnostics.errors == 0;
    return trial;
}

Trial *try_inputs(const Input *inputs, int count)
{
    Trial *trial = g_new0(Trial, 1);
    trial->deck = deck_new();
    trial->results = g_ptr_array_new_with_free_func((GDestroyNotify)waveforms_free);

    read_deck(&(DeckSource){.inputs = inputs, .input_count = count}, trial->deck,
              &trial->diagnostics);
    return with_messages(trial);
}

Trial *try_files(const char *const *texts)
{
    const int count = (int)g_strv_length((char **)texts);
    g_autofree Input *inputs = g_new0(Input, (size_t)count);
    for (int i = 0; i < count; i++)
        inputs[i] = (Input){"deck", texts[i], strlen(texts[i])};
    return try_inputs(inputs, count);
}

Trial *try_reading(const char *text)
{
    return try_files((const char *[]){text, NULL});
}

Trial *simulate_read(Trial *trial)
{
    Diagnostics *diagnostics = &trial->diagnostics;
    for (guint i = 0; i < trial->deck->analyses->len && diagnostics->errors == 0; i++) {
        const Experiment *experiment = experiment_at(trial->deck->analyses, i);
        g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, diagnostics);
        if (plan)
            g_ptr_array_add(trial->results, waveforms_new(plan, plan->circuit, NULL, diagnostics));
    }
    return with_messages(trial);
}

Outcome *run_campaign(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics)
{
    g_autoptr(Work) work = work_new(campaign, options, diagnostics);
    if (!work)
        return NULL;
    work_through(work);
    return work_finish(work);
}

Trial *try_campaign_with(Trial *trial, RunOptions options)
{
    g_autoptr(Campaign) planned =
        trial->is_good ? campaign_new(trial->deck, &trial->diagnostics) : NULL;
    if (planned)
        trial->outcome = run_campaign(planned, options, &trial->diagnostics);
    return with_messages(trial);
}

Trial *try_campaign_on(Trial *trial, int jobs)
{
    return try_campaign_with(trial, (RunOptions){.jobs = jobs});
}

Trial *try_campaign(const char *text, int jobs)
{
    return try_campaign_on(try_reading(text), jobs);
}

static Trial *required(Trial *trial, const char *text)
{
    if (!trial->is_good)
        g_error("this deck failed:\n%s\n%s", text, trial->messages);
    return trial;
}

Trial *simulate(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return required(try_simulating(text), text);
}

Trial *campaign(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return required(try_campaign(text, 2), text);
}

const Waveforms *waveforms_of(const Trial *trial, int analysis)
{
    g_assert(analysis < (int)trial->results->len);
    return trial->results->pdata[analysis];
}

double value_at(const Trial *trial, int output, int point)
{
    const Waveforms *waveforms = waveforms_of(trial, 0);
    g_assert(output < analysis_output_count(waveforms->analysis));
    if (!waveforms->columns[output])
        return waveforms->scalars[output];
    g_assert(point < waveforms->count);
    return waveforms->columns[output][point];
}

double complex phasor_at(const Trial *trial, int output, int point)
{
    return value_at(trial, output, point) + I * value_at(trial, output + 1, point);
}

double largest_difference(const Trial *a, const Trial *b)
{
    double largest = 0;
    g_assert(a->results->len == b->results->len);
    for (int i = 0; i < (int)a->results->len; i++) {
        const Waveforms *left = waveforms_of(a, i);
        const Waveforms *right = waveforms_of(b, i);
        g_assert(left->count == right->count &&
                 analysis_output_count(left->analysis) == analysis_output_count(right->analysis));
        for (int output = 0; output < analysis_output_count(left->analysis); output++) {
            for (int64_t k = 0; k < left->count; k++) {
                const double difference =
                    fabs(left->columns[output][k] - right->columns[output][k]);
                largest = isnan(difference) ? INFINITY : fmax(largest, difference);
            }
        }
    }
    return largest;
}

const FaultOutcome *fault_named(const Trial *trial, const char *id)
{
    for (int i = 0; i < trial->outcome->fault_count; i++)
        if (strcmp(trial->outcome->faults[i].id, id) == 0)
            return &trial->outcome->faults[i];
    g_error("there is no fault %s", id);
}

char *source_file(const char *path)
{
    const char *root = g_getenv("srcdir");
    g_autofree char *full = g_build_filename(root ? root : ".", path, NULL);
    char *text = NULL;
    if (!g_file_get_contents(full, &text, NULL, NULL))
        g_error("cannot read %s; set srcdir to the top of the source tree", full);
    return text;
}

const char *variant_options(int variant)
{
    static const char *const options[VARIANTS] = {
        ".option solver=continuous matrix=dense\n", ".option solver=continuous matrix=sparse\n",
        ".option solver=discrete matrix=dense\n", ".option solver=discrete matrix=sparse\n"};
    return options[variant];
}

double value_named(const Trial *trial, const char *label, int point)
{
    const GArray *outputs = waveforms_of(trial, 0)->analysis->outputs;
    guint i = 0;
    while (i < outputs->len && !g_str_equal(g_array_index(outputs, Output, i).label, label))
        i++;
    return value_at(trial, (int)i, point);
}

Trial *try_simulating(const char *text)
{
    return simulate_read(try_reading(text));
}

char *written(const Format *format, const Trial *trial)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (trial->outcome) {
        format->outcome(stream, trial->outcome);
    } else {
        const Circuit *circuit = trial->deck->circuit;
        const SimulatedAnalysis analysis = {NULL, waveforms_of(trial, 0)};
        format->simulated(stream, &(Simulated){trial->deck->title, NULL, circuit,
                                               solver_summary(circuit), &analysis, 1});
    }
    EXPECT(fclose(stream) == 0);
    char *copy = g_strdup(text);
    free(text);
    return copy;
}
