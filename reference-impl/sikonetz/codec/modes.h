/* The MX08/2's operating modes, as MODA gives them. */
#ifndef BP_SIKONETZ_CODEC_MODES_H
#define BP_SIKONETZ_CODEC_MODES_H

#include <busproof/layer.h>

/* The modes that its model passes through by itself. */
enum {
    SIKO_MODE_STARTING = 0,
    SIKO_MODE_SCANNING = 3,
    SIKO_MODE_CONVERTER = 4,
    SIKO_MODE_SENDING = 13,
    SIKO_MODE_CLEARING = 14,
    SIKO_MODE_STARTING_AXES = 15,
    SIKO_MODE_POLLING = 16,
};

extern const bp_name bp_siko_mode_names[];

#endif
