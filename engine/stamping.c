#include "engine/stamping.h"

#include "engine/differences.h"

/* A linear form in the columns of the system. */
typedef struct {
    int count;
    int columns[MIX_TERMS + 2];
    double weights[MIX_TERMS + 2];
} Form;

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
        if (branch_is_on(branch, pass->setting))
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

void stamp_unknown(const Pass *pass, int row, int unknown, double weight)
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

void stamp_equations(const Pass *pass)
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

void stamp_probes(const Pass *pass, int first_row)
{
    const Network *network = pass->system->network;
    for (int i = 0; i < pass->system->probe_count; i++) {
        const Probe *probe = &pass->system->probes[i];
        Form form;
        form.count = 0;
        if (probe->kind == PROBE_VOLTAGE || probe->kind == PROBE_DELAY) {
            add_voltage(pass, &form, probe->p, probe->n, pass->weights.conductive);
        } else if (probe->kind == PROBE_CURRENT || probe->kind == PROBE_CHARGE) {
            const Branch *branch = &network->branches[MAX(network->carrier[probe->element], 0)];
            if (probe->kind == PROBE_CURRENT)
                current_of(pass, branch, &form);
            else
                add_voltage(pass, &form, branch->p, branch->n,
                            branch->value * pass->weights.conductive);
        }
        stamp(pass, first_row + i, &form, 1);
    }
}

void stamp_states(const Pass *pass, int first_row)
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

void stamp_plates(const Pass *pass, int row)
{
    const Network *network = pass->system->network;
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        if (branch->kind == BRANCH_CAPACITANCE && branch->p != GROUND && branch->n != GROUND)
            matrix_add(pass->matrix, row, branch->p - 1, 1 + i * G_SQRT2 - floor(i * G_SQRT2));
    }
}
