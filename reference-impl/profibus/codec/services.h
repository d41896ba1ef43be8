/* The data of DP-V0's services: parameters, configuration, diagnosis and Global_Control. */
#ifndef BP_PROFIBUS_CODEC_SERVICES_H
#define BP_PROFIBUS_CODEC_SERVICES_H

#include "core/profile.h"
#include "profibus/codec/frame.h"

typedef enum {
    BP_DP_SET_SLAVE_ADD = 55,
    BP_DP_RD_INP = 56,
    BP_DP_RD_OUTP = 57,
    BP_DP_GLOBAL_CONTROL = 58,
    BP_DP_GET_CFG = 59,
    BP_DP_SLAVE_DIAG = 60,
    BP_DP_SET_PRM = 61,
    BP_DP_CHK_CFG = 62,
    BP_DP_MASTER_SAP = 62,
    BP_DP_DATA_EXCHANGE = BP_DP_NO_SAP,
} bp_dp_service;

enum {
    BP_DP_PRM_LOCK = 0x80,
    BP_DP_PRM_UNLOCK = 0x40,
    BP_DP_PRM_SYNC = 0x20,
    BP_DP_PRM_FREEZE = 0x10,
    BP_DP_PRM_WATCHDOG = 0x08,
    BP_DP_PRM_SIZE = 7,
};

typedef struct {
    uint8_t flags;
    uint8_t factors[2];
    uint8_t min_tsdr;
    uint16_t ident;
    uint8_t groups;
    size_t user_size;
} bp_dp_parameters;

/* False if the data is too short. */
bool bp_dp_read_parameters(const bp_dp_frame *frame, bp_dp_parameters *parameters);
void bp_dp_write_parameters(bp_writer *writer, const bp_dp_parameters *parameters);

/* 0 if the watchdog is off or a factor is 0. */
bp_time bp_dp_watchdog(const bp_dp_parameters *parameters);

/* The three status bytes of a diagnosis as one number, the first byte highest. */
enum {
    BP_DP_DIAG_ABSENT = 0x010000,
    BP_DP_DIAG_NOT_READY = 0x020000,
    BP_DP_DIAG_CFG_FAULT = 0x040000,
    BP_DP_DIAG_EXTENDED = 0x080000,
    BP_DP_DIAG_NOT_SUPPORTED = 0x100000,
    BP_DP_DIAG_BAD_RESPONSE = 0x200000,
    BP_DP_DIAG_PRM_FAULT = 0x400000,
    BP_DP_DIAG_LOCKED = 0x800000,
    BP_DP_DIAG_WANTS_PRM = 0x000100,
    BP_DP_DIAG_STATIC = 0x000200,
    BP_DP_DIAG_ALWAYS = 0x000400,
    BP_DP_DIAG_WATCHDOG = 0x000800,
    BP_DP_DIAG_FREEZE = 0x001000,
    BP_DP_DIAG_SYNC = 0x002000,
    BP_DP_DIAG_DEACTIVATED = 0x008000,
    BP_DP_DIAG_OVERFLOW = 0x000080,
    BP_DP_DIAG_REFUSED = BP_DP_DIAG_CFG_FAULT | BP_DP_DIAG_PRM_FAULT | BP_DP_DIAG_NOT_SUPPORTED,
    BP_DP_DIAG_SIZE = 6,
};

typedef struct {
    uint32_t status;
    uint8_t master; /* or BP_DP_NOBODY */
    uint16_t ident;
} bp_dp_diagnosis;

bool bp_dp_read_diagnosis(const bp_dp_frame *frame, bp_dp_diagnosis *diagnosis);
void bp_dp_write_diagnosis(bp_writer *writer, const bp_dp_diagnosis *diagnosis);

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

/* Adds up a configuration. False if it is empty, cut off, or more than a frame can carry. */
bool bp_dp_add_up(const uint8_t *identifiers, size_t size, bp_areas *areas);

/* How many bytes of a reply to Data_Exchange are inputs. E5 cannot announce a diagnosis, so a
 * slave without inputs does that with one byte of filler. */
static inline size_t bp_dp_input_size(const bp_dp_frame *reply, bp_areas areas) {
    return areas.inputs == 0 && reply->size == 1 && bp_dp_announces_diagnosis(reply) ? 0
                                                                                     : reply->size;
}

enum {
    BP_DP_CONTROL_CLEAR = 0x02,
    BP_DP_CONTROL_UNFREEZE = 0x04,
    BP_DP_CONTROL_FREEZE = 0x08,
    BP_DP_CONTROL_UNSYNC = 0x10,
    BP_DP_CONTROL_SYNC = 0x20,
    BP_DP_CONTROL_RESERVED = 0xC1,
    BP_DP_CONTROL_SIZE = 2,
};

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
