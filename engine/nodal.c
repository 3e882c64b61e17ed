#include "engine/nodal.h"

#include "engine/algebra/schur.h"
#include "engine/differences.h"
#include "engine/explain.h"

/* Where a volt somewhere puts a floating capacitor at more than the first, the step is refined.
 * Past the second, even the rounding of the right values shows. */
static const double HIGHEST_PLATE = 100;
static const double HIGHEST_TRUSTED_PLATE = 1e8;

/* A linear form in the columns of the system. */
typedef struct {
    int count;
    int columns[MIX_TERMS + 2];
    double weights[MIX_TERMS + 2];
} Form;

/* One pass over the branches. A phasor takes four, one for each block of [Re -Im; Im Re]. */
typedef struct {
    const System *system;
    const Stimulus *stimulus;
    const Setting *setting;
    const ForestNode *forest;
    MatrixBuilder *matrix;
    Weights weights;
    int first_row;
    int first_unknown;   /* columns */
    int first_state;     /* or -1 to leave the states out */
    int first_generator; /* or -1 to leave the sources out */
    GArray *differences; /* to which the terms are added, or NULL */
} Pass;

static inline void add_term(Form *form, int column, double weight)
{
    form->columns[form->count] = column;
    form->weights[form->count++] = weight;
}

static inline void add_voltage(const Pass *pass, Form *form, int p, int n, double weight)
{
    if (p != GROUND && p != n)
        add_term(form, pass->first_unknown + p - 1, weight);
    if (n != GROUND && p != n)
        add_term(form, pass->first_unknown + n - 1, -weight);
}

static inline void add_state(const Pass *pass, Form *form, const Branch *branch, double weight)
{
    if (pass->first_state >= 0)
        add_term(form, pass->first_state + branch->state, weight);
}

static void add_cause(const Pass *pass, Form *form, const Cause *cause, double weight)
{
    const Network *network = pass->system->network;
    if (cause->kind == CAUSE_VOLTAGE) {
        add_voltage(pass, form, cause->p, cause->n, weight);
    } else if (cause->kind == CAUSE_CURRENT) {
        const Branch *sensed = &network->branches[network->carrier[cause->index]];
        add_term(form, pass->first_unknown + sensed->unknown, weight);
    } else if (pass->first_generator >= 0) {
        const Mix *mix = &pass->stimulus->inputs[cause->index];
        for (int i = 0; i < mix->count; i++)
            add_term(form, pass->first_generator + mix->generators[i], weight * mix->weights[i]);
    }
}

/* What a voltage or a current branch is set to, times a weight. */
static void add_value(const Pass *pass, Form *form, const Branch *branch, double weight)
{
    const Regime regime = branch_regime(branch, pass->setting);
    if (regime == REGIME_LINEAR) {
        add_cause(pass, form, &branch->cause, weight * branch->value);
        return;
    }
    const Limiter *limiter =
        &g_array_index(pass->system->network->limiters, Limiter, branch->limiter);
    const bool has_pole = limiter->pole >= 0;
    const double values[] = {[REGIME_HIGH] = has_pole ? 0 : limiter->high,
                             [REGIME_LOW] = has_pole ? 0 : limiter->low,
                             [REGIME_RISING] = limiter->most_drive,
                             [REGIME_FALLING] = -limiter->most_drive};
    add_cause(pass, form, &(Cause){.kind = CAUSE_INPUT, .index = INPUT_UNITY},
              weight * values[regime]);
}

static inline void add_noise(const Pass *pass, Form *form, const Branch *branch, double weight)
{
    if (branch->noise >= 0 && pass->first_state >= 0)
        add_term(form, pass->first_state + pass->system->dynamic_count + branch->noise, weight);
}

static void list_differences(const Pass *pass, int row, const Form *form, double factor)
{
    const int unknowns = pass->system->unknown_count;
    for (int i = 0; i < form->count; i++) {
        const bool is_pair = i + 1 < form->count && form->columns[i + 1] < unknowns &&
                             form->weights[i + 1] == -form->weights[i];
        if (form->columns[i] >= unknowns)
            continue;
        const Difference term = {row, form->columns[i], is_pair ? form->columns[i + 1] : -1,
                                 factor * form->weights[i]};
        g_array_append_val(pass->differences, term);
        i += is_pair;
    }
}

static inline void stamp(const Pass *pass, int row, const Form *form, double factor)
{
    if (pass->differences)
        list_differences(pass, row, form, factor);
    for (int i = 0; i < form->count; i++)
        matrix_add(pass->matrix, row, form->columns[i], factor * form->weights[i]);
}

static void stamp_unknown(const Pass *pass, int row, int unknown, double weight)
{
    stamp(pass, row, &(Form){1, {pass->first_unknown + unknown}, {weight}}, 1);
}

/* A rigid branch whose current is not an unknown gives an empty form. */
static void current_of(const Pass *pass, const Branch *branch, Form *form)
{
    const double admittance = branch_admittance(branch, pass->setting, pass->weights);
    form->count = 0;
    if (isinf(admittance)) {
        if (branch->unknown >= 0)
            add_term(form, pass->first_unknown + branch->unknown, pass->weights.conductive);
    } else if (branch->kind == BRANCH_CURRENT) {
        add_value(pass, form, branch, pass->weights.conductive);
    } else if (admittance != 0) {
        add_voltage(pass, form, branch->p, branch->n, admittance);
        add_noise(pass, form, branch, admittance);
        if (branch->kind == BRANCH_CAPACITANCE)
            add_state(pass, form, branch, -admittance);
        else if (branch->kind == BRANCH_INDUCTANCE)
            add_state(pass, form, branch, 1 / system_impedance(pass->system, branch));
    }
}

static void stamp_constraint(const Pass *pass, int row, const Branch *branch)
{
    Form form;
    form.count = 0;
    add_voltage(pass, &form, branch->p, branch->n, 1);
    if (branch->kind == BRANCH_VOLTAGE) {
        add_value(pass, &form, branch, -1);
        add_noise(pass, &form, branch, -1);
    }
    stamp(pass, pass->first_row + row, &form, pass->weights.conductive);
}

static bool is_rigid(const Pass *pass, const Branch *branch)
{
    return isinf(branch_admittance(branch, pass->setting, pass->weights));
}

typedef enum {
    LAW_CURRENT,
    LAW_CONSTRAINT,
    LAW_FLOATING
} Law;

/* What each node's row says. The current law of a group joined by a rigid branch would only give
 * that branch's current, so unless that is wanted the row holds the branch's constraint. */
static Law *choose_laws(const Pass *pass)
{
    const Network *network = pass->system->network;
    Law *laws = g_new0(Law, (size_t)network->node_count);
    for (int node = 0; node < network->node_count; node++) {
        const ForestNode *place = &pass->forest[node];
        if (place->branch < 0) {
            laws[node] = place->is_driven ? LAW_CURRENT : LAW_FLOATING;
            continue;
        }
        const Branch *branch = &network->branches[place->branch];
        laws[node] = branch->unknown < 0 && is_rigid(pass, branch) ? LAW_CONSTRAINT : LAW_CURRENT;
    }
    return laws;
}

/* A current leaves every group that holds p but not n, and enters every one that holds only n. */
static void stamp_current(const Pass *pass, const Law *laws, int p, int n, const Form *form)
{
    const ForestNode *forest = pass->forest;
    while (p != n) {
        const bool at_roots = forest[p].order == forest[n].order;
        if (forest[p].order <= forest[n].order) {
            if (laws[p] == LAW_CURRENT)
                stamp(pass, pass->first_row + p - 1, form, 1);
            p = forest[p].parent;
            if (!at_roots)
                continue;
        }
        if (laws[n] == LAW_CURRENT)
            stamp(pass, pass->first_row + n - 1, form, -1);
        n = at_roots ? p : forest[n].parent;
    }
}

/* A floating group keeps the sum of its remembered voltages. One that nothing watches has none, and
 * its root is put at zero. */
static void stamp_floating(const Pass *pass, const Law *laws)
{
    const Network *network = pass->system->network;
    const double weight = pass->weights.conductive;
    g_autofree bool *remembers = g_new0(bool, (size_t)network->node_count);
    for (int i = network->branch_count; i-- > 0 && network->branches[i].kind == BRANCH_MEMORY;) {
        const Branch *branch = &network->branches[i];
        const int root = forest_root(pass->forest, branch->p);
        if (root == GROUND || laws[root] != LAW_FLOATING)
            continue;
        Form form = {0};
        add_voltage(pass, &form, branch->p, GROUND, 1);
        add_state(pass, &form, branch, -1);
        stamp(pass, pass->first_row + root - 1, &form, weight);
        remembers[root] = true;
    }
    for (int node = GROUND + 1; node < network->node_count; node++)
        if (laws[node] == LAW_FLOATING && !remembers[node])
            stamp_unknown(pass, pass->first_row + node - 1, node - 1, weight);
}

static void stamp_equations(const Pass *pass)
{
    const Network *network = pass->system->network;
    g_autofree Law *laws = choose_laws(pass);
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        Form form;
        current_of(pass, branch, &form);
        if (form.count > 0)
            stamp_current(pass, laws, branch->p, branch->n, &form);
        if (branch->unknown >= 0 && is_rigid(pass, branch))
            stamp_constraint(pass, branch->unknown, branch);
        else if (branch->unknown >= 0) /* not needed in this setting */
            stamp_unknown(pass, pass->first_row + branch->unknown, branch->unknown,
                          pass->weights.conductive);
    }
    for (int node = GROUND + 1; node < network->node_count; node++)
        if (laws[node] == LAW_CONSTRAINT)
            stamp_constraint(pass, node - 1, &network->branches[pass->forest[node].branch]);
    stamp_floating(pass, laws);
}

static void stamp_probes(const Pass *pass, int first_row)
{
    const Network *network = pass->system->network;
    for (int i = 0; i < pass->system->probe_count; i++) {
        const Probe *probe = &pass->system->probes[i];
        const Branch *branch = &network->branches[MAX(network->carrier[probe->element], 0)];
        Form form;
        form.count = 0;
        if (probe->kind == PROBE_VOLTAGE || probe->kind == PROBE_DELAY)
            add_voltage(pass, &form, probe->p, probe->n, pass->weights.conductive);
        else if (probe->kind == PROBE_CURRENT)
            current_of(pass, branch, &form);
        else if (probe->kind == PROBE_CHARGE)
            add_voltage(pass, &form, branch->p, branch->n,
                        branch->value * pass->weights.conductive);
        stamp(pass, first_row + i, &form, 1);
    }
}

static void stamp_states(const Pass *pass, int first_row)
{
    const Network *network = pass->system->network;
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        if (branch->state < 0)
            continue;
        Form form;
        form.count = 0;
        const bool is_current = branch->kind == BRANCH_INDUCTANCE;
        if (is_current)
            current_of(pass, branch, &form);
        else
            add_voltage(pass, &form, branch->p, branch->n, 1);
        stamp(pass, first_row + branch->state, &form,
              is_current ? system_impedance(pass->system, branch) : 1);
    }
    for (int i = pass->system->dynamic_count; i < pass->system->state_count; i++)
        matrix_add(pass->matrix, first_row + i, pass->first_state + i, 1);
}

static Matrix *solve(const Pass *pass, int order, Diagnostics *diagnostics)
{
    g_autoptr(Matrix) equations = matrix_finish(pass->matrix);
    int singular = -1;
    Matrix *result = schur_complement(equations, order, &singular);
    if (!result)
        explain_singular(pass->system->network, singular % pass->system->unknown_count,
                         pass->setting, diagnostics);
    return result;
}

/* A sum of the floating capacitors' plates, with weights that no symmetry cancels. */
static void stamp_plates(const Pass *pass, int row)
{
    const Network *network = pass->system->network;
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        if (branch->kind == BRANCH_CAPACITANCE && branch->p != GROUND && branch->n != GROUND)
            matrix_add(pass->matrix, row, branch->p - 1, 1 + i * G_SQRT2 - floor(i * G_SQRT2));
    }
}

/* The step's equations, with that many rows after them. */
static MatrixBuilder step_builder(const Pass *pass, int outputs)
{
    return matrix_builder(pass->system->storage, pass->system->unknown_count + outputs,
                          pass->first_generator + pass->stimulus->size);
}

/* The unknowns themselves. */
static Matrix *estimate_step(Pass pass, Diagnostics *diagnostics)
{
    const int order = pass.system->unknown_count;
    MatrixBuilder matrix = step_builder(&pass, order);
    pass.matrix = &matrix;
    stamp_equations(&pass);
    for (int i = 0; i < order; i++)
        stamp_unknown(&pass, order + i, i, 1);
    return solve(&pass, order, diagnostics);
}

/* Refines the estimate, if there is one. *height is the size of the sum of the plates. */
static Matrix *solve_step(Pass pass, const Matrix *estimate, double *height,
                          Diagnostics *diagnostics)
{
    const System *system = pass.system;
    const int order = system->unknown_count;
    const int size = system->state_count + pass.stimulus->size;
    MatrixBuilder matrix = step_builder(&pass, size + system->probe_count + 1);
    g_autoptr(GArray) differences = estimate ? g_array_new(FALSE, FALSE, sizeof(Difference)) : NULL;
    pass.matrix = &matrix;
    pass.differences = differences;
    stamp_equations(&pass);
    stamp_states(&pass, order);
    for (int i = 0; i < pass.stimulus->size; i++)
        matrix_add(&matrix, order + system->state_count + i, pass.first_generator + i, 1);
    stamp_probes(&pass, order + size);
    stamp_plates(&pass, matrix.rows - 1);
    if (estimate)
        differences_add(differences, estimate, &matrix, pass.first_state);
    Matrix *step = solve(&pass, order, diagnostics);
    if (step)
        *height = matrix_row_size(step, --step->rows, size);
    return step;
}

Matrix *nodal_step(const System *system, const Stimulus *stimulus, const Setting *setting,
                   double length, Diagnostics *diagnostics)
{
    const Weights weights = {1, 1 / length, length};
    g_autofree ForestNode *forest = forest_new(system->network, setting, weights, diagnostics);
    if (!forest)
        return NULL;
    const int first_state = (int)padded((size_t)system->unknown_count);
    const Pass pass = {system,
                       stimulus,
                       setting,
                       forest,
                       .weights = weights,
                       .first_state = first_state,
                       .first_generator = first_state + system->state_count};
    double height = 0;
    g_autoptr(Matrix) step = solve_step(pass, NULL, &height, diagnostics);
    if (height <= HIGHEST_PLATE)
        return g_steal_pointer(&step);
    if (height > HIGHEST_TRUSTED_PLATE)
        diagnose_warning(diagnostics, NOWHERE,
                         "some node swings over 1e8 times as far as the signal, so the result may "
                         "have lost several digits; give the amplifiers a lower gain");
    g_autoptr(Matrix) estimate = estimate_step(pass, diagnostics);
    return estimate ? solve_step(pass, estimate, &height, diagnostics) : NULL;
}

static void stamp_phasor_blocks(Pass *pass, double omega, double inductive)
{
    const int order = pass->system->unknown_count;
    const bool are_wires = isinf(inductive);
    for (int block = 0; block < 4; block++) {
        const int row = block / 2;
        const int column = block % 2;
        const double sign = row - column; /* of the imaginary part in this block */
        pass->weights =
            (Weights){row == column, sign * omega, are_wires ? INFINITY : -sign * inductive};
        pass->first_row = row * order;
        pass->first_unknown = column * order;
        pass->first_generator = block == 0 ? (int)padded(2 * (size_t)order) : -1;
        stamp_equations(pass);
        stamp_probes(pass, 2 * order + row * pass->system->probe_count);
    }
}

static bool solve_phasors(Pass pass, double omega, double inductive, double complex *probes,
                          Diagnostics *diagnostics)
{
    const System *system = pass.system;
    g_autofree ForestNode *forest =
        forest_new(system->network, pass.setting, (Weights){1, omega, inductive}, diagnostics);
    if (!forest)
        return false;
    const int order = 2 * system->unknown_count;
    const int count = system->probe_count;
    MatrixBuilder matrix = matrix_builder(system->storage, order + 2 * count,
                                          (int)padded((size_t)order) + pass.stimulus->size);
    pass.forest = forest;
    pass.matrix = &matrix;
    stamp_phasor_blocks(&pass, omega, inductive);
    g_autoptr(Matrix) solved = solve(&pass, order, diagnostics);
    if (!solved)
        return false;
    g_autoptr(Matrix) parts = matrix_as(STORAGE_DENSE, solved);
    const int drive = stimulus_phasor(pass.stimulus);
    for (int i = 0; i < count; i++) {
        const double *real = matrix_row(parts, i) + drive;
        const double *imaginary = matrix_row(parts, count + i) + drive;
        probes[i] = CMPLX(real[0] - imaginary[1], imaginary[0] + real[1]);
    }
    return true;
}

bool nodal_phasors(const System *system, const Stimulus *stimulus, const Setting *setting,
                   double omega, double complex *probes, Diagnostics *diagnostics)
{
    const Pass pass = {
        .system = system, .stimulus = stimulus, .setting = setting, .first_state = -1};
    if (omega > 0)
        return solve_phasors(pass, omega, 1 / omega, probes, diagnostics);

    /* Zero is taken as a limit, so that capacitors in series still divide. The forest keeps
     * their tiny admittances apart from all others. What still grows on the way down is a pole. */
    const double nearly_zero = 1e-22;
    g_autofree double complex *higher = g_new0(double complex, (size_t)system->probe_count + 1);
    if (!solve_phasors(pass, nearly_zero, INFINITY, probes, diagnostics) ||
        !solve_phasors(pass, 1e4 * nearly_zero, INFINITY, higher, diagnostics))
        return false;
    for (int i = 0; i < system->probe_count; i++) {
        if (cabs(probes[i]) > 1e2 * cabs(higher[i]) && cabs(probes[i]) > 1)
            probes[i] = INFINITY;
        else if (cabs(probes[i]) < 1e-2 * cabs(higher[i]))
            probes[i] = 0;
    }
    return true;
}
