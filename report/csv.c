/* Comma-separated values, as in RFC 4180 but with LF line ends. */
#include "report/report.h"

#include <math.h>
#include <string.h>

/* A spreadsheet would run a cell that starts like a formula, so that gets a leading apostrophe. */
static void write_text(FILE *stream, const char *before, const char *text)
{
    const bool is_quoted = strpbrk(text, ",;\"\n\t") != NULL;
    const bool is_formula = text[0] && strchr("=+-@\t", text[0]);
    fprintf(stream, "%s%s%s", before, is_quoted ? "\"" : "", is_formula ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(is_quoted ? "\"" : "", stream);
}

/* A value that is not finite leaves its cell empty. */
static void write_number(FILE *stream, const char *before, double value)
{
    fputs(before, stream);
    if (isfinite(value))
        fprintf(stream, "%.15g", value + 0.0);
}

/* A scalar is a column that repeats its value; with scalars alone there is one row. So is the
 * name of a step, unless that is NULL. */
static void write_waveforms(FILE *stream, const Waveforms *waveforms, const char *step)
{
    const Analysis *analysis = waveforms->analysis;
    for (int64_t k = -1; k < MAX(waveforms->count, 1) && !ferror(stream); k++) {
        const char *before = waveforms->count > 0 ? "," : "";
        if (waveforms->count > 0 && k < 0)
            fputs(analysis_abscissa_name(analysis), stream);
        else if (waveforms->count > 0)
            write_number(stream, "", waveforms->abscissae[k]);
        for (int i = 0; i < analysis_output_count(analysis); i++) {
            if (analysis_output_is_spectrum(analysis, i))
                continue;
            if (k < 0)
                write_text(stream, before, analysis_output(analysis, i)->label);
            else
                write_number(stream, before,
                             waveforms->columns[i] ? waveforms->columns[i][k]
                                                   : waveforms->scalars[i]);
            before = ",";
        }
        if (step && *before)
            write_text(stream, ",", k < 0 ? "step" : step);
        fputs(*before ? "\n" : "", stream);
    }
}

static void write_spectra(FILE *stream, const Waveforms *waveforms)
{
    const Details *details = &waveforms->details;
    const int outputs = analysis_output_count(waveforms->analysis);
    bool is_alone = true;
    for (int i = 0; i < outputs; i++)
        is_alone &= details->spectra[i] != NULL;
    fputs(is_alone ? "frequency" : "\nfrequency", stream);
    for (int i = 0; i < outputs; i++)
        if (details->spectra[i])
            write_text(stream, ",", analysis_output(waveforms->analysis, i)->label);
    for (int bin = 0; bin < details->bin_count; bin++) {
        write_number(stream, "\n", bin * details->bin_width);
        for (int i = 0; i < outputs; i++)
            if (details->spectra[i])
                write_number(stream, ",", details->spectra[i][bin]);
    }
    fputc('\n', stream);
}

static void write_roots(FILE *stream, const char *kind, const GArray *roots)
{
    for (guint i = 0; i < roots->len; i++) {
        const Root *root = &g_array_index(roots, Root, i);
        const double values[] = {creal(root->z), cimag(root->z), root->f0, root->q};
        fputs(kind, stream);
        for (size_t k = 0; k < G_N_ELEMENTS(values); k++)
            write_number(stream, ",", values[k]);
        fputc('\n', stream);
    }
}

static void write_simulated(FILE *stream, const Simulated *simulated)
{
    for (int i = 0; i < simulated->count; i++) {
        const Waveforms *waveforms = simulated->analyses[i].waveforms;
        fputs(i > 0 ? "\n" : "", stream);
        write_waveforms(stream, waveforms,
                        simulated->analyses[i].is_step ? simulated->analyses[i].test : NULL);
        if (waveforms->details.spectra)
            write_spectra(stream, waveforms);
        if (waveforms->details.transfer) {
            fputs("\nroot,real,imaginary,f0,q\n", stream);
            write_roots(stream, "pole", waveforms->details.transfer->poles);
            write_roots(stream, "zero", waveforms->details.transfer->zeros);
        }
    }
}

static void write_fault(FILE *stream, const Outcome *outcome, const FaultOutcome *fault)
{
    g_autoptr(GString) tests = g_string_new(NULL);
    for (int i = 0; i < outcome->test_count; i++)
        if (fault_excursion(fault, checks_of(&outcome->tests[i])) > 1)
            g_string_append_printf(tests, "%s%s", tests->len > 0 ? " " : "",
                                   outcome->tests[i].name);
    write_text(stream, "", fault->id);
    write_text(stream, ",", status_name(fault->status));
    write_number(stream, ",", fault->weight);
    write_text(stream, ",", fault->is_unstable ? "true" : "false");
    write_text(stream, ",", tests->str);
    write_number(stream, ",", fault_excursion(fault, all_checks(outcome)));
    write_text(stream, ",", fault->cause ? fault->cause : "");
    for (int i = 0; i < outcome->check_count; i++)
        write_number(stream, ",", fault->readings[i].value);
    const double chances[] = {fault->detection.share, fault->detection.low, fault->detection.high};
    for (size_t i = 0; outcome->runs > 0 && i < G_N_ELEMENTS(chances); i++)
        write_number(stream, ",", fault->status == STATUS_UNSIMULATED ? NAN : chances[i]);
    if (outcome->corner_count > 0)
        write_text(stream, ",", fault->corner ? fault->corner : "");
    if (outcome->drops) {
        const Reading reading = fault->status == STATUS_DETECTED
                                    ? fault->readings[closest_check(fault, all_checks(outcome))]
                                    : NO_READING;
        write_number(stream, ",", reading.at);
        write_number(stream, ",", reading.value);
        write_number(stream, ",", reading.deviation);
    }
    if (outcome->skips_corners)
        write_text(stream, ",", fault_is_estimate(outcome, fault) ? "true" : "false");
    fputc('\n', stream);
}

static void write_outcome(FILE *stream, const Outcome *outcome)
{
    fputs("fault,status,weight,unstable,detected_by,excursion,cause", stream);
    for (int i = 0; i < outcome->check_count; i++)
        write_text(stream, ",", outcome->checks[i].name);
    fputs(outcome->runs > 0 ? ",probability,probability_low,probability_high" : "", stream);
    fputs(outcome->corner_count > 0 ? ",deciding_corner" : "", stream);
    fputs(outcome->drops ? ",detected_at,response,deviation" : "", stream);
    fputs(outcome->skips_corners ? ",estimate" : "", stream);
    fputc('\n', stream);
    for (int i = 0; i < outcome->fault_count && !ferror(stream); i++)
        write_fault(stream, outcome, &outcome->faults[i]);
}

static void write_fault_list(FILE *stream, const FaultList *list)
{
    fputs("fault,weight\n", stream);
    for (int i = 0; i < list->count; i++) {
        write_text(stream, "", list->faults[i].id);
        write_number(stream, ",", list->faults[i].weight);
        fputc('\n', stream);
    }
}

static void write_optimum(FILE *stream, const Optimum *optimum)
{
    const Outcome *outcome = optimum->rig->outcome;
    fputs("mutant,typical,specified,limit,rpc,faulty_ppm,escape_ppm,test\n", stream);
    for (guint i = 0; i < optimum->mutants->len; i++) {
        const Mutant *mutant = &g_array_index(optimum->mutants, Mutant, i);
        const double values[] = {
            mutant->fault->spec->typical, mutant->fault->limit,  mutant->limit, mutant->rpc,
            1e6 * mutant->faulty,         1e6 * mutant->escaping};
        write_text(stream, "", mutant->fault->id);
        for (size_t k = 0; k < G_N_ELEMENTS(values); k++)
            write_number(stream, ",", values[k]);
        write_text(stream, ",", mutant->test ? mutant->test : "");
        fputc('\n', stream);
    }
    fprintf(stream, "\nkept,frequency%s\n", outcome->skips_corners ? ",estimate" : "");
    for (int i = 0; i < outcome->test_count; i++) {
        const GArray *frequencies = optimum->tests[i].frequencies;
        for (guint k = 0; optimum->tests[i].is_kept && k < (frequencies ? frequencies->len : 1);
             k++) {
            write_text(stream, "", outcome->tests[i].name);
            write_number(stream, ",", frequencies ? g_array_index(frequencies, double, k) : NAN);
            fputs(outcome->skips_corners ? ",true\n" : "\n", stream);
        }
    }
}

static void write_extraction(FILE *stream, const Extraction *extraction)
{
    fputs("fault,weight", stream);
    for (Mechanism mechanism = 0; mechanism < MECHANISMS; mechanism++)
        fprintf(stream, ",%s_area", mechanism_name(mechanism));
    for (guint i = 0; i < extraction->sites->len; i++) {
        const Site *site = extraction->sites->pdata[i];
        write_text(stream, "\n", site->id);
        write_number(stream, ",", site->weight);
        for (Mechanism mechanism = 0; mechanism < MECHANISMS; mechanism++)
            write_number(stream, ",", site->areas[mechanism]);
    }
    fputc('\n', stream);
}

static void write_sheet(FILE *stream, const Sheet *sheet)
{
    for (guint i = 0; i < sheet->columns->len; i++)
        write_text(stream, i > 0 ? "," : "", sheet_column(sheet, i)->name);
    for (size_t row = 0; row < MAX(sheet->rows, 1); row++) {
        for (guint i = 0; i < sheet->columns->len; i++) {
            const Column *column = sheet_column(sheet, i);
            if (column->texts)
                write_text(stream, i > 0 ? "," : "\n", column->texts[row]);
            else
                write_number(stream, i > 0 ? "," : "\n",
                             column->values ? column->values[row] : column->scalar);
        }
    }
    fputc('\n', stream);
}

static void write_document(FILE *stream, const Document *document)
{
    for (guint i = 0, count = 0; i < document->sections->len; i++) {
        const Sheet *sheet = document_section(document, i)->sheet;
        if (!sheet)
            continue;
        fputs(count++ > 0 ? "\n" : "", stream);
        write_sheet(stream, sheet);
    }
}

const Format CSV_FORMAT = {
    "csv",         ".csv",           write_simulated, write_outcome, write_fault_list,
    write_optimum, write_extraction, write_document,  false};
