#include "core/family.h"

#include "sikonetz/device/models.h"
#include "sikonetz/device/mx08/mx08.h"
#include "sikonetz/monitor/layer.h"
#include "sikonetz/protocols.h"

const bp_family bp_sikonetz_family = {
    .protocols =
        (const bp_protocol *const[]){&bp_siko_protocol, &bp_siko_fb_protocol,
                                     &bp_siko_three_protocol, &bp_siko_five_protocol, NULL},
    .layers = (const bp_layer *const[]){&bp_siko_layer, &bp_siko_five_layer, NULL},
    .models = (const bp_model *const[]){&bp_siko_mx08_model, &bp_siko_ap03, &bp_siko_ap03_v1,
                                        &bp_siko_ap03_v2, &bp_siko_ma30, &bp_siko_ma08,
                                        &bp_siko_ig08, &bp_siko_wk02, &bp_siko_wk12, &bp_siko_wk50,
                                        &bp_siko_wk51, &bp_siko_wk58, &bp_siko_ia08,
                                        &bp_siko_three_slave, &bp_siko_five_slave, NULL},
};
