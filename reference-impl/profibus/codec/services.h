/* What the library needs of DP-V0's services besides the public codec of their data. */
#ifndef BP_PROFIBUS_CODEC_SERVICES_H
#define BP_PROFIBUS_CODEC_SERVICES_H

#include "core/profile.h"
#include "profibus/codec/frame.h"

enum { BP_DP_PRM_SIZE = 7, BP_DP_DIAG_SIZE = 6, BP_DP_CONTROL_SIZE = 2 };

#define BP_DP_DIAG_REFUSED (BP_DP_DIAG_CFG_FAULT | BP_DP_DIAG_PRM_FAULT | BP_DP_DIAG_NOT_SUPPORTED)

/* 0 if the watchdog is off or a factor is 0. */
bp_time bp_dp_watchdog(const bp_dp_parameters *parameters);

static inline bool bp_dp_is_ready(const bp_dp_diagnosis *diagnosis) {
    return !(diagnosis->status & (BP_DP_DIAG_NOT_READY | BP_DP_DIAG_WANTS_PRM |
                                  BP_DP_DIAG_CFG_FAULT | BP_DP_DIAG_PRM_FAULT));
}

typedef enum {
    BP_DP_DEVICE_BLOCK,
    BP_DP_MODULE_BLOCK,
    BP_DP_CHANNEL_BLOCK,
    BP_DP_REVISION_BLOCK, /* DP-V1: only a header */
} bp_dp_block_kind;

/* The size of the block of extended diagnosis that comes next, with its header. 0 at the end, or
 * if it is not whole. */
size_t bp_dp_next_block_size(const bp_reader *reader);

/* One configuration identifier, of the plain or the special format. */
typedef struct {
    bp_areas areas;
    bool special;
    bool consistent;
    bool words;
    size_t vendor_size; /* the identifier's last bytes */
} bp_dp_module;

/* Sets the reader's `truncated` if the identifier is cut off. */
bp_dp_module bp_dp_read_module(bp_reader *reader);

/* As bp_dp_decode_configuration, for a profile's areas. */
bool bp_dp_add_up(const uint8_t *identifiers, size_t size, bp_areas *areas);

/* How many bytes of a reply to Data_Exchange are inputs. E5 cannot announce a diagnosis, so a
 * slave without inputs does that with one byte of filler. */
static inline size_t bp_dp_input_size(const bp_dp_frame *reply, bp_areas areas) {
    return areas.inputs == 0 && reply->size == 1 && bp_dp_announces_diagnosis(reply) ? 0
                                                                                     : reply->size;
}

/* The sync and freeze bits of a slave's diagnosis after a Global_Control command. */
uint32_t bp_dp_modes_after(uint32_t modes, uint8_t command);

/* A slave's bytes of one kind: an area, a configuration or user parameters. */
typedef struct {
    size_t size;
    uint8_t bytes[BP_DP_MAX_BODY];
} bp_dp_buffer;

static inline bool bp_dp_buffer_is(const bp_dp_buffer *buffer, const uint8_t *bytes, size_t size) {
    return buffer->size == size && (size == 0 || memcmp(buffer->bytes, bytes, size) == 0);
}

void bp_dp_buffer_set(bp_dp_buffer *buffer, const uint8_t *bytes, size_t size);
void bp_dp_buffer_zero(bp_dp_buffer *buffer, size_t size);

#endif
