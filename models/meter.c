#include "models/meter.h"

enum {
    STEPS_BETWEEN_QUERIES = 64
};

bool meter_refuse(Meter *meter, Diagnostics *diagnostics)
{
    meter->was_stopped |= meter->should_stop && meter->should_stop();
    const bool is_spent = meter->steps > meter->most;
    meter->until_query = meter->was_stopped || is_spent ? 0 : STEPS_BETWEEN_QUERIES;
    if (meter->was_stopped)
        diagnose_error(diagnostics, NOWHERE, "the run was stopped");
    else if (is_spent)
        diagnose_error(diagnostics, NOWHERE,
                       "it is not done after the limit of %lld steps, which --max-steps raises",
                       (long long)meter->most);
    return meter->was_stopped || is_spent;
}
