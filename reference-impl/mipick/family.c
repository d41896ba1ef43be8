#include "core/family.h"

#include "mipick/codec/dp_area.h"
#include "mipick/device/tcp.h"
#include "mipick/device/unit.h"
#include "mipick/monitor/layer.h"
#include "mipick/monitor/monitor.h"
#include "profibus/profile.h"

static const char *const workload[] = {
    "FF 01 C0",
    "05 01 03",
    "05 06 49 31 32 00 03 00",
    "04 05 33 31 32 00 00",
    "06 02 04 01",
    "06 02 04 00",
    "05 01 05",
    "FF 01 02",
    NULL,
};

static const bp_model mipick_tcp = {
    .name = "mipick-tcp",
    .title = "microSYST mipick distribution unit for Ethernet, with R225 and R324 displays",
    .protocol = &bp_mipick_protocol,
    .options = {bp_mipick_options},
    .check = bp_mipick_check_settings,
    .device = &bp_mipick_tcp_unit,
    .control_help = bp_mipick_operator_help,
    .channels = (const bp_channel[]){{"messages", &bp_mipick_tcp_controller}, {0}},
    .workload = workload,
};

enum { DP_IDENT = 0x05D0, MOST_IDENTIFIERS = 30, MOST_IN_ALL = 300 };

static const bp_option dp_options[] = {
    {"outputs", BP_OPTION_NUMBER, "16", "output bytes that the master configures", NULL,
     MIPICK_LEAST_AREA, MIPICK_MOST_AREA},
    {"inputs", BP_OPTION_NUMBER, "32", "input bytes; the version's answer needs 18", NULL,
     MIPICK_LEAST_AREA, MIPICK_MOST_AREA},
    {"single-status", BP_OPTION_CHOICE, "off", "switch: one status message a handshake", "on|off",
     0, 0},
    {"fetch-delay", BP_OPTION_NUMBER, "0", "milliseconds that the master takes to set QBS", NULL, 0,
     60000},
    {0},
};

static bp_areas dp_areas(const bp_model *model, const bp_settings *settings) {
    (void)model;
    return (bp_areas){(uint16_t)bp_settings_number(settings, "outputs"),
                      (uint16_t)bp_settings_number(settings, "inputs")};
}

static bool dp_accepts(const bp_model *model, bp_areas areas, const uint8_t *identifiers,
                       size_t count) {
    (void)model;
    for (size_t i = 0; i < count; i++)
        if (identifiers[i] < 0x10 || identifiers[i] > 0x3F)
            return false;
    return count <= MOST_IDENTIFIERS && areas.outputs + areas.inputs <= MOST_IN_ALL &&
           bp_mipick_area_size(areas.outputs) == areas.outputs &&
           bp_mipick_area_size(areas.inputs) == areas.inputs;
}

static bool dp_check(const bp_model *model, const bp_settings *settings, bp_text *why) {
    const bp_areas areas = dp_areas(model, settings);
    if (areas.outputs + areas.inputs > MOST_IN_ALL) {
        bp_text_add(why, "outputs and inputs may be %d bytes together", MOST_IN_ALL);
        return false;
    }
    return bp_mipick_check_settings(model, settings, why) && bp_dp_check(model, settings, why);
}

static const bp_profile dp_profile = {
    .ident = DP_IDENT,
    .refuses_user_parameters = true,
    .areas = dp_areas,
    .accepts = dp_accepts,
    .device = &bp_mipick_dp_unit,
    .master = &bp_mipick_dp_master,
    .monitor = &bp_mipick_dp_monitor,
};

static const bp_model mipick_dp = {
    .name = "mipick-dp",
    .title = "microSYST mipick distribution unit for PROFIBUS DP, with R225 and R324 displays",
    .protocol = &bp_profibus_protocol,
    .options = {bp_mipick_options, dp_options, bp_dp_options},
    .check = dp_check,
    .device = &bp_dp_slave,
    .control_help = bp_mipick_operator_help,
    .channels = bp_dp_channels,
    .workload = workload,
    .profile = &dp_profile,
};

const bp_family bp_mipick_family = {
    .protocols = (const bp_protocol *const[]){&bp_mipick_protocol, NULL},
    .layers = (const bp_layer *const[]){&bp_mipick_layer, &bp_mipick_dp_layer, NULL},
    .models = (const bp_model *const[]){&mipick_tcp, &mipick_dp, NULL},
};
