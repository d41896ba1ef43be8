/* Follows a slave's way into data exchange, and says why it does not get there. */
#include "profibus/monitor/stations.h"

static void come_to_rest(bp_dp_station *station, bp_dp_phase phase) {
    bp_dp_station_enter(station, phase);
    station->owner = station->offer.master = BP_DP_NOBODY;
    station->had_parameters = station->had_configuration = false;
}

static bool belongs_to_another(const bp_dp_station *station, uint8_t master) {
    return station->phase == BP_DP_EXCHANGING && station->owner != master;
}

void bp_dp_follow_parameters(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    const uint8_t master = station->request.master;
    const bp_dp_buffer *data = &station->request.data;
    bp_dp_parameters parameters;
    const bool whole = bp_dp_decode_parameters(data->bytes, data->size, &parameters);
    parameters.user = NULL; /* the offer outlives these bytes */
    if (whole && (parameters.flags & BP_DP_PRM_UNLOCK)) {
        if (station->owner == master)
            come_to_rest(station, BP_DP_WAITING);
        else if (station->offer.master == master)
            station->offer.master = BP_DP_NOBODY;
        return;
    }
    station->had_parameters = true;
    if (!whole || !(parameters.flags & BP_DP_PRM_LOCK))
        return;
    station->offer.master = master;
    station->offer.parameters = parameters;
    station->offer.has_configuration = false;
    station->offer.is_sure = !station->request.unproven;
    station->offer.from_rest = station->phase != BP_DP_EXCHANGING && !station->had_configuration;
    if (station->phase != BP_DP_EXCHANGING) {
        bp_dp_station_enter(station, BP_DP_STARTING);
    } else if (station->owner == master) {
        station->watchdog = bp_dp_watchdog(&parameters);
        station->groups = parameters.groups;
    } else {
        station->certain = false; /* it takes these if it has restarted unseen */
    }
}

void bp_dp_follow_configuration(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    const uint8_t master = station->request.master;
    station->had_configuration = true;
    if (station->offer.master == master) {
        station->offer.has_configuration = true;
        station->offer.is_sure &= !station->request.unproven;
        station->offer.configuration = station->request.data;
    }
    if (!belongs_to_another(station, master) && station->phase == BP_DP_EXCHANGING)
        bp_dp_station_enter(station, BP_DP_STARTING);
}

static void take_offer(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    const bp_dp_offer *offer = &station->offer;
    if (station->has_ident && event->judged && offer->is_sure)
        BP_JUDGE(event->m, RULE(IDENT_CHECK), offer->parameters.ident == station->ident,
                 "slave %u has the ident number %04X, but started with parameters for %04X",
                 station->address, station->ident, offer->parameters.ident);
    if (!station->has_ident)
        station->ident = offer->parameters.ident;
    station->has_ident = true;
    station->watchdog = bp_dp_watchdog(&offer->parameters);
    station->groups = offer->parameters.groups;
    station->has_areas =
        offer->has_configuration &&
        bp_dp_add_up(offer->configuration.bytes, offer->configuration.size, &station->areas);
    bp_exercise(event->m, RULE(WRONG_IDENT));
    bp_exercise(event->m, RULE(WRONG_PARAMETERS));
    if (station->has_areas)
        bp_exercise(event->m, RULE(WRONG_CONFIGURATION));
}

void bp_dp_begin_exchange(const bp_dp_event *event, uint8_t master) {
    bp_dp_station *station = event->station;
    const bool offered = station->offer.master == master;
    bp_dp_station_enter(station, BP_DP_STARTING);
    bp_dp_station_enter(station, BP_DP_EXCHANGING);
    station->owner = master;
    station->groups = -1;
    station->heard_at = event->m->wire.time;
    station->silence = 0;
    station->had_parameters = station->had_configuration = true;
    if (offered)
        take_offer(event);
    if (!station->has_areas)
        station->areas = (bp_areas){0};
    station->certain = station->has_areas && event->judged && station->offer.is_sure;
    station->profile_news |=
        station->has_areas && station->offer.from_rest ? BP_DP_NEWS_START : BP_DP_NEWS_GAP;
    if (station->profile_news & BP_DP_NEWS_START)
        station->profile_news &= ~(uint32_t)BP_DP_NEWS_GAP;
    station->offer.master = BP_DP_NOBODY;
    bp_dp_choose_profile(event, station->has_areas ? &station->offer.configuration : NULL);
}

/* Only for one of our models can the capture show that the master's offer was a good one. */
static void explain_configuration_fault(const bp_dp_event *event, const bp_model *model) {
    const bp_dp_station *station = event->station;
    const bp_dp_buffer *offered = &station->offer.configuration;
    bp_areas areas;
    const bool valid = bp_dp_add_up(offered->bytes, offered->size, &areas) && model &&
                       model->profile->accepts(model, areas, offered->bytes, offered->size);
    char buffer[64];
    bp_text identifiers = bp_text_in(buffer, sizeof buffer);
    bp_text_hex(&identifiers, offered->bytes, offered->size);
    bp_find(event->m, valid ? RULE(NO_START) : RULE(WRONG_CONFIGURATION),
            "slave %u does not start: it refuses the configuration %s%s (%u output and %u input "
            "bytes); compare the modules with its GSD file",
            station->address, buffer, identifiers.cut ? "..." : "", areas.outputs, areas.inputs);
}

static void explain_parameter_fault(const bp_dp_event *event, const bp_model *model) {
    const bp_dp_station *station = event->station;
    const bp_dp_parameters *offered = &station->offer.parameters;
    const bool no_factor = (offered->flags & BP_DP_PRM_WATCHDOG) && bp_dp_watchdog(offered) == 0;
    const bool valid =
        model && !no_factor && !(model->profile->refuses_user_parameters && offered->user_size > 0);
    bp_find(event->m, valid ? RULE(NO_START) : RULE(WRONG_PARAMETERS),
            "slave %u does not start: it refuses the parameters, although the ident number is "
            "right; they hold %s%zu user parameter byte%s",
            station->address, no_factor ? "a watchdog factor of 0 and " : "", offered->user_size,
            offered->user_size == 1 ? "" : "s");
}

static void explain_refusal(const bp_dp_event *event, const bp_dp_diagnosis *diagnosis) {
    const bp_dp_station *station = event->station;
    const bp_dp_offer *offer = &station->offer;
    const bool offered = offer->master == event->frame->da;
    const bool parameter_fault = diagnosis->status & BP_DP_DIAG_PRM_FAULT;
    const bool configuration_fault = diagnosis->status & BP_DP_DIAG_CFG_FAULT;
    if (offered && offer->parameters.ident != diagnosis->ident) {
        bp_exercise(event->m, RULE(IDENT_CHECK));
        bp_find(event->m, RULE(WRONG_IDENT),
                "slave %u does not start: its ident number is %04X, but master %u expects %04X "
                "(another device, or the wrong GSD file)",
                station->address, diagnosis->ident, offer->master, offer->parameters.ident);
    } else if (offered && parameter_fault) {
        explain_parameter_fault(event, bp_dp_model_of(station));
    } else if (offered && configuration_fault && offer->has_configuration) {
        explain_configuration_fault(event, bp_dp_model_of(station));
    } else if (offered && (diagnosis->status & BP_DP_DIAG_NOT_SUPPORTED)) {
        bp_find(event->m, RULE(NO_START),
                "slave %u does not start: it lacks a function that the parameters ask for, such "
                "as sync or freeze",
                station->address);
    } else if ((parameter_fault || configuration_fault) &&
               station->phase != BP_DP_PARAMETER_FAULT &&
               station->phase != BP_DP_CONFIGURATION_FAULT) {
        bp_find(event->m, RULE(NO_START), "slave %u does not start: it has refused %s",
                station->address, parameter_fault ? "parameters" : "a configuration");
    }
}

static void follow_rest(const bp_dp_event *event, const bp_dp_diagnosis *diagnosis) {
    bp_dp_station *station = event->station;
    if (station->phase == BP_DP_EXCHANGING)
        bp_find(event->m, RULE(DROPPED_OUT), "slave %u has left data exchange and wants parameters",
                station->address);
    explain_refusal(event, diagnosis);
    come_to_rest(station, diagnosis->status & BP_DP_DIAG_PRM_FAULT   ? BP_DP_PARAMETER_FAULT
                          : diagnosis->status & BP_DP_DIAG_CFG_FAULT ? BP_DP_CONFIGURATION_FAULT
                                                                     : BP_DP_WAITING);
    station->certain = event->judged && (diagnosis->status & BP_DP_DIAG_WANTS_PRM);
    station->reported_locked = BP_DP_NOBODY;
}

/* The frame count bit would show that a capture lacks one of the two steps, but not both. */
static void check_readiness(const bp_dp_event *event) {
    const bp_dp_station *station = event->station;
    if (event->judged && station->certain && station->phase != BP_DP_EXCHANGING &&
        (station->had_parameters || station->had_configuration))
        BP_JUDGE(event->m, RULE(DIAGNOSIS_STATE),
                 station->had_parameters && station->had_configuration,
                 "slave %u reports that it is ready without having had %s", station->address,
                 station->had_parameters ? "a configuration" : "parameters");
}

static void follow_owner(const bp_dp_event *event, const bp_dp_diagnosis *diagnosis,
                         bool learnt_ident) {
    bp_dp_station *station = event->station;
    const uint8_t asker = event->frame->da;
    if (diagnosis->master != asker && station->reported_locked != asker) {
        station->reported_locked = asker;
        bp_find(event->m, RULE(LOCKED),
                "slave %u is locked by master %u: master %u can read it but not start it",
                station->address, diagnosis->master, asker);
    }
    const bool runs = station->phase == BP_DP_EXCHANGING && station->owner == diagnosis->master;
    if (!runs && bp_dp_is_ready(diagnosis)) {
        check_readiness(event);
        bp_dp_begin_exchange(event, diagnosis->master);
    } else if (!runs) {
        bp_dp_station_enter(station, BP_DP_STARTING);
    } else if (learnt_ident && !station->model) {
        bp_dp_choose_profile(event, NULL);
    }
    station->owner = diagnosis->master;
    station->had_parameters = true;
    station->modes = diagnosis->status & (BP_DP_DIAG_SYNC | BP_DP_DIAG_FREEZE);
}

static bool check_format(const bp_dp_event *event, bp_dp_diagnosis *diagnosis) {
    const bp_dp_frame *frame = event->frame;
    if (!BP_JUDGE(event->m, RULE(DIAGNOSIS_FORMAT),
                  bp_dp_decode_diagnosis(frame->data, frame->size, diagnosis),
                  "the diagnosis has %zu bytes, not six or more", frame->size))
        return false;
    BP_JUDGE(event->m, RULE(DIAGNOSIS_FORMAT), diagnosis->status & BP_DP_DIAG_ALWAYS,
             "bit 2 of the second diagnosis byte is clear; it is always set");
    bp_reader blocks = bp_reader_of(frame->data, frame->size);
    for (size_t size = BP_DP_DIAG_SIZE; size > 0; size = bp_dp_next_block_size(&blocks))
        bp_read_bytes(&blocks, size);
    /* Slaves with a diagnosis of fixed length fill it up with zeros. */
    while (bp_remaining(&blocks) > 0 && bp_peek(&blocks, 0) == 0)
        bp_read_u8(&blocks);
    BP_JUDGE(event->m, RULE(DIAGNOSIS_BLOCKS), bp_remaining(&blocks) == 0,
             "the block with the header %02X does not fit the %zu bytes that are left",
             bp_peek(&blocks, 0), bp_remaining(&blocks));
    return true;
}

static void remark_on_problem(const bp_dp_event *event, const bp_dp_diagnosis *diagnosis) {
    if (!(diagnosis->status & (BP_DP_DIAG_EXTENDED | BP_DP_DIAG_STATIC)) ||
        (event->m->flags & BP_MESSAGE_ROUTINE))
        return;
    char buffer[BP_FINDING_BYTES];
    bp_text blocks = bp_text_in(buffer, sizeof buffer);
    bp_dp_say_blocks(&blocks, event->frame);
    bp_find(event->m, RULE(DIAGNOSIS), "slave %u reports %s%s", event->station->address,
            diagnosis->status & BP_DP_DIAG_STATIC ? "that it has no valid data" : "a problem",
            buffer);
}

void bp_dp_follow_diagnosis(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    bp_dp_diagnosis diagnosis;
    if (!check_format(event, &diagnosis))
        return;
    const bool learnt_ident = !station->has_ident;
    station->has_ident = true;
    station->ident = diagnosis.ident;
    remark_on_problem(event, &diagnosis);
    if (diagnosis.status & (BP_DP_DIAG_WANTS_PRM | BP_DP_DIAG_PRM_FAULT | BP_DP_DIAG_CFG_FAULT))
        follow_rest(event, &diagnosis);
    else if (diagnosis.master < BP_DP_BROADCAST)
        follow_owner(event, &diagnosis, learnt_ident);
}
