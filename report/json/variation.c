#include "report/json/variation.h"

#include "faults/coverage.h"

static json_t *interval_json(Proportion proportion)
{
    return json_pack("[ff]", proportion.low, proportion.high);
}

void json_write_variation(JsonStream *json, const Outcome *outcome)
{
    const Effort effort = outcome_effort(outcome);
    if (outcome->runs > 0)
        json_stream_value(json, "montecarlo",
                          json_pack("{si si sf sf so sf}", "runs", outcome->runs, "seed",
                                    (int32_t)outcome->seed, "detect", outcome->required,
                                    "yield_loss", outcome->yield_loss.share, "yield_loss_interval",
                                    interval_json(outcome->yield_loss), "mean_probability",
                                    effort.mean_detection));
    if (outcome->drops)
        json_stream_value(json, "drop",
                          json_pack("{sf sf}", "points", effort.points, "points_saved",
                                    effort.points_in_full - effort.points));
    if (outcome->corner_count == 0)
        return;
    json_t *kept = json_array();
    json_t *dropped = json_array();
    json_t *settings = json_object();
    for (const CornerOutcome *corner = outcome->corners;
         corner < outcome->corners + outcome->corner_count; corner++) {
        json_array_append_new(corner->is_kept ? kept : dropped, json_string(corner->name));
        json_object_set_new(settings, corner->name, json_string(corner->settings));
    }
    json_t *corners =
        json_pack("{so so so sI sI}", "kept", kept, "dropped", dropped, "settings", settings,
                  "simulations", (json_int_t)effort.corner_runs, "simulations_saved",
                  (json_int_t)(effort.corner_runs_in_full - effort.corner_runs));
    if (outcome->skips_corners)
        json_object_set_new(corners, "skip_corners", json_true());
    if (outcome->skips_corners || count_estimates(outcome) > 0)
        json_object_set_new(corners, "estimate", json_true());
    json_stream_value(json, "corners", corners);
}

void json_add_fault_variation(json_t *object, const Outcome *outcome, const FaultOutcome *fault)
{
    if (fault->status == STATUS_UNSIMULATED)
        return;
    if (outcome->corner_count > 0)
        json_object_set_new(object, "corners_run", json_integer(fault->corners_run));
    if (fault_is_estimate(outcome, fault))
        json_object_set_new(object, "estimate", json_true());
    if (outcome->drops)
        json_object_set_new(object, "points",
                            json_pack("[ff]", fault->points, fault->points_in_full));
    if (outcome->runs > 0) {
        json_object_set_new(object, "probability", json_real(fault->detection.share));
        json_object_set_new(object, "probability_interval", interval_json(fault->detection));
    }
    if (fault->run > 0)
        json_object_set_new(object, "deciding_run", json_integer(fault->run));
    if (fault->corner)
        json_object_set_new(object, "deciding_corner", json_string(fault->corner));
    if (!outcome->drops || fault->status != STATUS_DETECTED)
        return;
    const int check = closest_check(fault, all_checks(outcome));
    const Reading *reading = &fault->readings[check];
    json_object_set_new(object, "detection",
                        json_pack("{ss so so so}", "check", outcome->checks[check].name, "at",
                                  json_finite(reading->at), "response", json_finite(reading->value),
                                  "deviation", json_finite(reading->deviation)));
}
