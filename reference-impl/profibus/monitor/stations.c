#include "profibus/monitor/stations.h"

void bp_dp_station_init(bp_dp_station *station, uint8_t address, const bp_monitor_config *config) {
    memset(station, 0, offsetof(bp_dp_station, profile_state));
    station->address = address;
    station->calm = BP_DP_CALM;
    station->groups = -1;
    station->owner = station->reported_locked = BP_DP_NOBODY;
    station->offer.master = station->request.master = BP_DP_NOBODY;
    for (size_t i = 0; i < config->device_count; i++) {
        const bp_named_device *device = &config->devices[i];
        if (device->address == address && bp_dp_is_ours(device->model))
            station->named = device;
    }
}

void bp_dp_station_doubt(bp_dp_station *station) {
    station->certain = false;
    station->has_areas = false;
    station->watchdog = 0;
    station->groups = -1;
    station->offer.master = BP_DP_NOBODY;
    station->profile_news |= BP_DP_NEWS_GAP;
}

void bp_dp_station_doubt_start_up(bp_dp_station *station) {
    station->certain &= station->phase == BP_DP_EXCHANGING;
}

void bp_dp_station_enter(bp_dp_station *station, bp_dp_phase phase) {
    if (station->phase == BP_DP_EXCHANGING && phase != BP_DP_EXCHANGING) {
        station->profile_news = BP_DP_NEWS_END;
        station->has_areas = station->has_cycled = station->cleared = false;
        station->watchdog = 0;
        station->modes = station->unfetched = 0;
    }
    station->phase = phase;
}

void bp_dp_station_news(bp_dp_station *station, bp_message *m) {
    static const char *const names[] = {
        [BP_DP_UNHEARD] = "unknown",
        [BP_DP_ABSENT] = "absent",
        [BP_DP_PRESENT] = "present",
        [BP_DP_IS_MASTER] = "master",
        [BP_DP_WAITING] = "wants parameters",
        [BP_DP_PARAMETER_FAULT] = "parameter fault",
        [BP_DP_CONFIGURATION_FAULT] = "configuration fault",
        [BP_DP_STARTING] = "starting",
        [BP_DP_EXCHANGING] = "data exchange",
    };
    if (station->phase == station->reported_phase)
        return;
    station->reported_phase = station->phase;
    m->state = names[station->phase];
    m->flags &= ~(uint32_t)BP_MESSAGE_ROUTINE;
    bp_add_string(m, FIELD(STATE), 0, 0, m->state);
}
