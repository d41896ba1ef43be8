#ifndef FUZZ_PARTS_CODECS_H
#define FUZZ_PARTS_CODECS_H

#include <busproof/protocol.h>

/* Demands that every codec which decodes these bytes encodes the result as the same bytes, and
 * that the protocol's measure and seal keep their promises. */
void demand_sound_codecs(const bp_protocol *protocol, const bp_chunk *frame);

#endif
