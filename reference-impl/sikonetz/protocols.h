#ifndef BP_SIKONETZ_PROTOCOLS_H
#define BP_SIKONETZ_PROTOCOLS_H

#include <busproof/protocol.h>

extern const bp_protocol bp_siko_protocol, bp_siko_fb_protocol, bp_siko_three_protocol,
    bp_siko_five_protocol;

extern const bp_extension bp_siko_classic_extension, bp_siko_five_extension;

#endif
