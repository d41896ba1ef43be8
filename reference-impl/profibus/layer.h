#ifndef BP_PROFIBUS_LAYER_H
#define BP_PROFIBUS_LAYER_H

#include <busproof/layer.h>

extern const bp_layer bp_profibus_layer;
extern const bp_name bp_dp_functions[];
extern const bp_name bp_dp_statuses[];
extern const bp_name bp_dp_services[];

#endif
