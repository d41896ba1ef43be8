/* The model mipick-tcp. */
#include "mipick/controller/tcp.h"
#include "mipick/device/operator.h"
#include "mipick/device/options.h"
#include "mipick/device/tcp.h"
#include "mipick/family.h"

const bp_model bp_mipick_tcp_model = {
    .name = "mipick-tcp",
    .title = "microSYST mipick distribution unit for Ethernet, with R225 and R324 displays",
    .protocol = &bp_mipick_protocol,
    .options = {bp_mipick_options},
    .check = bp_mipick_check_settings,
    .device = &bp_mipick_tcp_unit,
    .control_help = bp_mipick_operator_help,
    .channels = (const bp_channel[]){{"messages", &bp_mipick_tcp_controller}, {0}},
    .workload = bp_mipick_workload,
};
