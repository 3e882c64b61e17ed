#include "engine/couplings.h"

#include "engine/nodal.h"

bool couplings_open(Couplings *couplings, const System *system, Diagnostics *diagnostics)
{
    const int inputs = system->network->input_count;
    couplings->system = system;
    couplings->is_high = g_new0(bool, circuit_control_count(system->network->circuit) + 1);
    if (system->state_count > 0) {
        couplings->solved = g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
                                                  (GDestroyNotify)g_bytes_unref, g_free);
        return true;
    }
    g_autofree Mix *mixes = g_new(Mix, (size_t)inputs);
    for (int i = 0; i < inputs; i++)
        mixes[i] = (Mix){1, {i}, {1}};
    Matrix *step = nodal_step(system, &(Stimulus){.size = inputs, .inputs = mixes},
                              &(Setting){.is_high = couplings->is_high}, 1, diagnostics);
    if (step && step->storage != STORAGE_DENSE)
        matrix_replace(&step, matrix_as(STORAGE_DENSE, step));
    couplings->resistive = step;
    return step != NULL;
}

void couplings_clear(Couplings *couplings)
{
    matrix_free(couplings->resistive);
    g_clear_pointer(&couplings->solved, g_hash_table_unref);
    g_free(couplings->is_high);
}

bool coupling_at(const Couplings *couplings, int probe, int input, double frequency,
                 double complex *gain, Diagnostics *diagnostics)
{
    const System *system = couplings->system;
    const int inputs = system->network->input_count;
    if (couplings->resistive) {
        *gain = matrix_row(couplings->resistive, inputs + probe)[input];
        return true;
    }
    const double place[] = {input, frequency};
    g_autoptr(GBytes) key = g_bytes_new(place, sizeof place);
    double complex *phasors = g_hash_table_lookup(couplings->solved, key);
    if (!phasors) {
        g_autofree Mix *mixes = g_new0(Mix, (size_t)inputs);
        mixes[input] = (Mix){1, {0}, {1}};
        phasors = g_new0(double complex, (size_t)system->probe_count + 1);
        g_hash_table_insert(couplings->solved, g_bytes_ref(key), phasors);
        if (!nodal_phasors(system, &(Stimulus){.size = 2, .inputs = mixes},
                           &(Setting){.is_high = couplings->is_high}, 2 * G_PI * frequency, phasors,
                           diagnostics))
            return false;
    }
    *gain = phasors[probe];
    return true;
}
