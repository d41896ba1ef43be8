#include "core/family.h"

#include "mipick/layer.h"
#include "mipick/monitor.h"
#include "mipick/tcp.h"
#include "mipick/unit.h"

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
    .control_help = bp_mipick_control_help,
    .channels = (const bp_channel[]){{"messages", &bp_mipick_tcp_controller}, {0}},
    .workload = workload,
};

const bp_family bp_mipick_family = {
    .protocols = (const bp_protocol *const[]){&bp_mipick_protocol, NULL},
    .layers = (const bp_layer *const[]){&bp_mipick_layer, NULL},
    .models = (const bp_model *const[]){&mipick_tcp, NULL},
};
