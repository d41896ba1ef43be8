/* The model mipick-tcp: in full, and as the device alone. */
#include "mipick/controller/tcp.h"
#include "mipick/device/operator.h"
#include "mipick/device/options.h"
#include "mipick/device/tcp.h"
#include "mipick/family.h"

/* What both forms share. Nothing here may lead to a monitor or a controller. */
#define DEVICE_MEMBERS                                                                             \
    .name = "mipick-tcp",                                                                          \
    .title = "microSYST mipick distribution unit for Ethernet, with R225 and R324 displays",       \
    .options = {bp_mipick_options}, .check = bp_mipick_check_settings,                             \
    .device = &bp_mipick_tcp_unit, .control_help = bp_mipick_operator_help

static const bp_model device_model = {DEVICE_MEMBERS};

static const bp_channel channels[] = {{"messages", &bp_mipick_tcp_controller}, {NULL, NULL}};

const bp_model bp_mipick_tcp_model = {
    DEVICE_MEMBERS,
    .protocol = &bp_mipick_protocol,
    .channels = channels,
    .workload = bp_mipick_workload,
};

const bp_model *bp_model_mipick_tcp(void) { return &bp_mipick_tcp_model; }

const bp_model *bp_device_mipick_tcp(void) { return &device_model; }
