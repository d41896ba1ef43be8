#ifndef BP_SIKONETZ_DEVICE_MODELS_H
#define BP_SIKONETZ_DEVICE_MODELS_H

#include <busproof/model.h>

extern const bp_model bp_siko_ap03, bp_siko_ap03_v1, bp_siko_ap03_v2, bp_siko_ma30, bp_siko_ma08,
    bp_siko_ig08, bp_siko_wk02, bp_siko_wk12, bp_siko_wk50, bp_siko_wk51, bp_siko_wk58,
    bp_siko_ia08, bp_siko_three_slave, bp_siko_five_slave;

#endif
