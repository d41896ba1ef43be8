/* What the library needs of the link layer's frames besides their public codec. */
#ifndef BP_PROFIBUS_CODEC_FRAME_H
#define BP_PROFIBUS_CODEC_FRAME_H

#include "core/reader.h"

#include <busproof/profibus.h>

enum {
    BP_DP_END = 0x16,
    BP_DP_MIN_BODY = 3, /* the body runs from DA to the end of the data */
    BP_DP_MAX_BODY = 249,
    BP_DP_EXTENDED = 0x80, /* in an address or an extension byte: an extension byte follows */
    BP_DP_SEGMENT = 0x40,
};

/* As bp_protocol's `seal` and `usual_form`. */
void bp_dp_seal(uint8_t *frame, size_t size);
size_t bp_dp_usual_form(const uint8_t *frame, size_t size, uint8_t *usual);

/* What is wrong with the framing of these bytes, taken as one frame. */
bp_dp_damage bp_dp_verify(const uint8_t *bytes, size_t size);

/* The FCS that a frame with a body, of at least six bytes, ought to have. */
uint8_t bp_dp_check_of(const uint8_t *bytes, size_t size);

/* As bp_dp_decode_frame, but it also heeds the bytes' marks. */
bp_dp_damage bp_dp_decode_chunk(const bp_chunk *wire, bp_dp_frame *frame);

/* Makes a body an SD1 or SD2 frame, in BP_DP_MAX_FRAME bytes. Returns its size, or 0 if the body
 * is too short or too long. */
size_t bp_dp_wrap(const uint8_t *body, size_t size, uint8_t *bytes);

/* What an encoder returns for what it wrote. */
static inline size_t bp_dp_written(const bp_writer *writer) {
    return writer->full ? 0 : writer->size;
}

static inline size_t bp_dp_body_offset(uint32_t type) { return type == BP_DP_SD2 ? 4 : 1; }

static inline bool bp_dp_is_checked(uint32_t type) {
    return type == BP_DP_SD1 || type == BP_DP_SD2 || type == BP_DP_SD3;
}

static inline uint8_t bp_dp_code(const bp_dp_frame *frame) { return frame->fc & BP_DP_CODE; }
static inline bool bp_dp_is_request(const bp_dp_frame *frame) { return frame->fc & BP_DP_REQUEST; }

static inline bool bp_dp_is_reply(const bp_dp_frame *frame) {
    return frame->type != BP_DP_TOKEN && !bp_dp_is_request(frame);
}

static inline bool bp_dp_is_srd(const bp_dp_frame *request) {
    return bp_dp_code(request) == BP_DP_SRD_LOW || bp_dp_code(request) == BP_DP_SRD_HIGH;
}

static inline bool bp_dp_is_sdn(const bp_dp_frame *request) {
    return bp_dp_code(request) == BP_DP_SDN_LOW || bp_dp_code(request) == BP_DP_SDN_HIGH;
}

/* Whether the request takes part in the frame count. */
static inline bool bp_dp_is_counted(const bp_dp_frame *request) {
    return bp_dp_is_srd(request) || bp_dp_code(request) == BP_DP_SDA_LOW ||
           bp_dp_code(request) == BP_DP_SDA_HIGH || bp_dp_code(request) == BP_DP_SRD_MULTICAST;
}

static inline bool bp_dp_wants_reply(const bp_dp_frame *request) {
    return request->da != BP_DP_BROADCAST &&
           (bp_dp_is_counted(request) || bp_dp_code(request) == BP_DP_FDL_STATUS ||
            bp_dp_code(request) >= BP_DP_IDENT);
}

static inline bool bp_dp_is_refusal(const bp_dp_frame *reply) {
    return bp_dp_code(reply) >= BP_DP_UE && bp_dp_code(reply) <= BP_DP_RS;
}

static inline bool bp_dp_announces_diagnosis(const bp_dp_frame *reply) {
    return bp_dp_code(reply) == BP_DP_DH || bp_dp_code(reply) == BP_DP_RDH;
}

#endif
