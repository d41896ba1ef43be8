/* A CAN frame as the chunk that monitors take. */
#ifndef SUPPORT_TRAFFIC_CAN_FRAME_H
#define SUPPORT_TRAFFIC_CAN_FRAME_H

#include "core/reader.h"

enum { CAN_MAX_DATA = 64, CAN_CHUNK_BYTES = 6 + CAN_MAX_DATA, CAN_LAST_STANDARD_ID = 0x7FF };

#define CAN_EXTENDED UINT32_C(0x80000000)
#define CAN_REMOTE UINT32_C(0x40000000)
#define CAN_ERROR UINT32_C(0x20000000)

/* `word` is SocketCAN's identifier word. The data follow. */
static inline void write_can_identifier(bp_writer *out, uint32_t word, bool is_fd) {
    const bool is_plain = word <= CAN_LAST_STANDARD_ID && !is_fd;
    bp_write_be(out, is_plain ? word : BP_CAN_OTHER, 2);
    bp_write_be(out, word, is_plain ? 0 : 4);
}

#endif
