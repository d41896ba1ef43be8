/* Joins the fragments of a message that takes more than one frame. */
#ifndef BP_DEVICENET_CODEC_FRAGMENTS_H
#define BP_DEVICENET_CODEC_FRAGMENTS_H

#include "devicenet/codec/frame.h"

enum { BP_DNET_COUNT_MASK = 0x3F };

static inline bp_dnet_fragment_type bp_dnet_type_of(uint8_t fragment_byte) {
    return (bp_dnet_fragment_type)(fragment_byte >> 6);
}

typedef enum {
    BP_DNET_PART,
    BP_DNET_COMPLETE,
    BP_DNET_REPEATED, /* dropped */
    BP_DNET_SKIPPED,  /* the message is discarded */
    BP_DNET_MISCOUNTED_FIRST,
    BP_DNET_STRAY, /* it continues no message */
    BP_DNET_TOO_LONG,
} bp_dnet_step;

typedef struct {
    bool open;
    bool has_previous;
    uint8_t previous; /* the fragment byte last taken */
    size_t size;
    uint8_t bytes[BP_DNET_MAX_MESSAGE];
} bp_dnet_assembly;

static inline void bp_dnet_assembly_reset(bp_dnet_assembly *assembly) {
    assembly->open = assembly->has_previous = false;
    assembly->previous = 0;
    assembly->size = 0;
}

static inline bp_dnet_bytes bp_dnet_assembled(const bp_dnet_assembly *assembly) {
    return (bp_dnet_bytes){assembly->bytes, assembly->size};
}

/* `data` starts with the fragment byte. */
bp_dnet_step bp_dnet_assemble(bp_dnet_assembly *assembly, bp_dnet_bytes data);

#endif
