/* The six models, and the family that the registry knows. */
#include "core/family.h"
#include "devicenet/profile.h"
#include "profibus/profile.h"
#include "siebert/codec/charset.h"
#include "siebert/codec/handshake.h"
#include "siebert/device/unit.h"
#include "siebert/machines.h"
#include "siebert/monitor/layer.h"

#define BUSY_OPTION                                                                                \
    {                                                                                              \
        "busy", BP_OPTION_NUMBER, "1", "cycles that the model takes for a segment", NULL, 0,       \
            BP_SX_MOST_BUSY_CYCLES                                                                 \
    }
#define TOGGLE_OPTION                                                                              \
    {                                                                                              \
        "toggle", BP_OPTION_CHOICE, "with-data", "when the master toggles TxHS",                   \
            "with-data|after-data|never", 0, 0                                                     \
    }
#define DP_ADDRESS_OPTION                                                                          \
    { "address", BP_OPTION_NUMBER, "3", "its station address", NULL, 0, 99 }
#define DP_OUTPUTS_OPTION                                                                          \
    { "outputs", BP_OPTION_NUMBER, "16", "output bytes, with the TxHS byte", NULL, 2, 244 }

static const bp_option serial_options[] = {
    {"dialect", BP_OPTION_CHOICE, "dp", "the bus that the unit is built for", "dp|dn", 0, 0},
    {0},
};

static const bp_option sx402_bus_options[] = {
    DP_ADDRESS_OPTION, DP_OUTPUTS_OPTION, TOGGLE_OPTION, BUSY_OPTION, {0},
};

static const bp_option sx602_dp_options[] = {
    DP_ADDRESS_OPTION,
    DP_OUTPUTS_OPTION,
    {"mode", BP_OPTION_CHOICE, "handshake", "the module that the master configures",
     "handshake|quick-call", 0, 0},
    TOGGLE_OPTION,
    BUSY_OPTION,
    {0},
};

static const bp_option sx602_dn_options[] = {
    {"outputs", BP_OPTION_NUMBER, "20", "output bytes, with the TxHS byte", NULL, 2, BP_MAX_AREA},
    TOGGLE_OPTION,
    BUSY_OPTION,
    {0},
};

/* Takes a telegram in UTF-8, and adds the ending unless it has one. */
static bool parse(const bp_model *model, const char *text, uint8_t *bytes, size_t capacity,
                  size_t *size, bp_text *why) {
    static const uint8_t ending[] = {BP_SX_CR, BP_SX_LF};
    const bp_sx_variant *variant = model->variant;
    bp_writer codes = bp_writer_in(bytes, capacity);
    uint8_t code = 0;
    for (bp_word rest = bp_word_of(text); rest.size > 0; bp_write_u8(&codes, code))
        if (!bp_sx_encode_sent(&bp_sx_dialects[variant->dialect], &rest, &code, why))
            return false;
    if (!bp_sx_is_ending(code))
        bp_write_bytes(&codes, ending, model->profile ? 1 : 2);
    if (codes.full)
        bp_text_add(why, "more than %zu bytes", capacity);
    *size = codes.size;
    return !codes.full;
}

static bp_areas areas(const bp_model *model, const bp_settings *settings) {
    (void)model;
    if (bp_settings_is(settings, "mode", "quick-call"))
        return (bp_areas){.outputs = BP_SX_QUICK_BYTES};
    return (bp_areas){.outputs = (uint16_t)bp_settings_number(settings, "outputs"), .inputs = 1};
}

/* We lack the GSD files, so any identifiers will do that add up. */
static bool accepts(const bp_model *model, bp_areas sizes, const uint8_t *identifiers,
                    size_t count) {
    (void)identifiers;
    (void)count;
    const bp_sx_variant *variant = model->variant;
    return (sizes.inputs == 1 && sizes.outputs >= 2) ||
           bp_sx_is_quick_call(&bp_sx_dialects[variant->dialect], sizes);
}

static bool check_dp(const bp_model *model, const bp_settings *settings, bp_text *why) {
    return bp_dp_check(model, settings, why) && bp_sx_check_settings(model, settings, why);
}

static bool check_dn(const bp_model *model, const bp_settings *settings, bp_text *why) {
    return bp_dnet_check(model, settings, why) && bp_sx_check_settings(model, settings, why);
}

#define HANDSHAKE                                                                                  \
    .areas = areas, .accepts = accepts, .device = &bp_sx_bus_device, .master = &bp_sx_bus_master,  \
    .monitor = &bp_sx_profile_monitor

static const bp_profile sx402_profile = {.ident = 0x0AD7, HANDSHAKE};
static const bp_profile sx602_dp_profile = {.ident = 0x08B1, HANDSHAKE};
static const bp_profile sx602_dn_profile = {.vendor = 90,
                                            .device_type = 12,
                                            .product_code = 12,
                                            .revision = {1, 1},
                                            .product_name = "AnyBus-S DeviceNet",
                                            HANDSHAKE};

static const char *const sx402_workload[] = {
    "Line 3 is running$CShift 2",
    "$L1Parts: 1280",
    "$L2$G040",
    "$F1",
    "$F0",
    "Oven 172 °C",
    "$E",
    NULL,
};

static const char *const sx602_workload[] = {
    "$M1Temp. $VS$VS$VS °C",
    "$VP0",
    "$VE172",
    "$SD200804",
    "$YLine 3 is running",
    "$A1$G0040",
    "$F1",
    "$F0",
    "$E",
    NULL,
};

#define SX402_MODEL(model_name, size, lines, characters)                                           \
    {                                                                                              \
        .name = (model_name), .title = "Siebert SX402, " size " characters, on PROFIBUS DP",       \
        .protocol = &bp_profibus_protocol,                                                         \
        .options = {bp_sx402_options, sx402_bus_options, bp_dp_options}, .check = check_dp,        \
        .device = &bp_dp_slave, .control_help = BP_SX_LOOK_HELP, .channels = bp_dp_channels,       \
        .parse = parse, .workload = sx402_workload, .profile = &sx402_profile,                     \
        .screen = &bp_sx_screen, .variant = &(const bp_sx_variant){BP_SX402, lines, characters},   \
    }

static const bp_model sx402_220 = SX402_MODEL("sx402-220", "2 x 20", 2, 20);
static const bp_model sx402_420 = SX402_MODEL("sx402-420", "4 x 20", 4, 20);
static const bp_model sx402_240 = SX402_MODEL("sx402-240", "2 x 40", 2, 40);

#define SX602(dialect)                                                                             \
    .control_help = BP_SX602_CONTROL_HELP, .parse = parse, .workload = sx602_workload,             \
    .screen = &bp_sx_screen, .variant = &(const bp_sx_variant) {                                   \
        dialect, 1, 0                                                                              \
    }

static const bp_model sx602_dp = {
    .name = "sx602-dp",
    .title = "Siebert SX602 on PROFIBUS DP",
    .protocol = &bp_profibus_protocol,
    .second_port = &bp_siebert_protocol,
    .options = {bp_sx602_options, sx602_dp_options, bp_dp_options},
    .check = check_dp,
    .device = &bp_dp_slave,
    .channels = bp_dp_channels,
    .profile = &sx602_dp_profile,
    SX602(BP_SX602_DP),
};

static const bp_model sx602_dn = {
    .name = "sx602-dn",
    .title = "Siebert SX602 on DeviceNet",
    .protocol = &bp_devicenet_protocol,
    .second_port = &bp_siebert_protocol,
    .options = {bp_sx602_options, sx602_dn_options, bp_dnet_options},
    .check = check_dn,
    .device = &bp_dnet_slave,
    .channels = bp_dnet_channels,
    .profile = &sx602_dn_profile,
    SX602(BP_SX602_DN),
};

static const bp_channel serial_channels[] = {{"messages", &bp_sx_serial_controller}, {0}};

const bp_model bp_sx602_rs232 = {
    .name = "sx602-rs232",
    .title = "Siebert SX602 on its RS232 port",
    .protocol = &bp_siebert_protocol,
    .options = {bp_sx602_options, serial_options},
    .check = bp_sx_check_settings,
    .device = &bp_sx_serial_device,
    .channels = serial_channels,
    SX602(BP_SX602_DP),
};

static const bp_protocol *const protocols[] = {&bp_siebert_protocol, NULL};

static const bp_layer *const layers[] = {&bp_siebert_layer, &bp_siebert_handshake_layer, NULL};

static const bp_model *const models[] = {
    &sx402_220, &sx402_420, &sx402_240, &sx602_dp, &sx602_dn, &bp_sx602_rs232, NULL,
};

const bp_family bp_siebert_family = {protocols, layers, models};
