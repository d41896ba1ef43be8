/* What PROFIBUS's numbers are called. */
#ifndef BP_PROFIBUS_CODEC_NAMES_H
#define BP_PROFIBUS_CODEC_NAMES_H

#include <busproof/layer.h>

extern const bp_name bp_dp_functions[];
extern const bp_name bp_dp_statuses[];
extern const bp_name bp_dp_station_types[];
extern const bp_name bp_dp_services[];
extern const bp_name bp_dp_channel_errors[];

#endif
