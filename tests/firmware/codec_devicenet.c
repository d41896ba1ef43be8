/* Decodes each chunk as a frame, and its data in every way. Logs them encoded again. */
#include "tests/firmware/script.h"

#include <busproof/devicenet.h>

static uint8_t bytes[2 + BP_DNET_FRAME_DATA];

static void recode_body(bp_dnet_bytes body) {
    bp_dnet_request request;
    if (bp_dnet_decode_request(body, BP_DNET_8_16, &request))
        log_bytes(LOG_VALUE, bytes,
                  bp_dnet_encode_request(&request, BP_DNET_8_16, bytes, sizeof bytes));
    bp_dnet_response response;
    if (bp_dnet_decode_response(body, &response))
        log_bytes(LOG_VALUE, bytes, bp_dnet_encode_response(&response, bytes, sizeof bytes));
    bp_dnet_fragment fragment;
    if (bp_dnet_decode_fragment(body, &fragment))
        log_bytes(LOG_VALUE, bytes, bp_dnet_encode_fragment(&fragment, bytes, sizeof bytes));
}

void play(const step *next) {
    bp_dnet_frame frame;
    if (next->kind != STEP_CHUNK ||
        !bp_dnet_decode_frame(next->chunk.bytes, next->chunk.size, &frame))
        return;
    log_bytes(LOG_FRAME, bytes, bp_dnet_encode_frame(&frame, bytes, sizeof bytes));
    bp_dnet_mac_check check;
    if (bp_dnet_decode_check(frame.data, &check))
        log_bytes(LOG_VALUE, bytes, bp_dnet_encode_check(&check, bytes, sizeof bytes));
    if (frame.data.size > 0)
        recode_body((bp_dnet_bytes){frame.data.bytes + 1, frame.data.size - 1});
}
