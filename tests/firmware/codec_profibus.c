/* Decodes each chunk as a frame, and its data as that of every service. Logs them encoded again. */
#include "tests/firmware/script.h"

#include <busproof/profibus.h>

static uint8_t bytes[BP_DP_MAX_FRAME];

static void recode_data(const uint8_t *data, size_t size) {
    bp_dp_parameters parameters;
    if (bp_dp_decode_parameters(data, size, &parameters))
        log_bytes(LOG_VALUE, bytes, bp_dp_encode_parameters(&parameters, bytes, sizeof bytes));
    bp_dp_configuration areas;
    if (bp_dp_decode_configuration(data, size, &areas))
        log_bytes(LOG_VALUE, bytes, bp_dp_encode_configuration(&areas, bytes, sizeof bytes));
    bp_dp_diagnosis diagnosis;
    if (bp_dp_decode_diagnosis(data, size, &diagnosis))
        log_bytes(LOG_VALUE, bytes, bp_dp_encode_diagnosis(&diagnosis, bytes, sizeof bytes));
    bp_dp_control control;
    if (bp_dp_decode_control(data, size, &control))
        log_bytes(LOG_VALUE, bytes, bp_dp_encode_control(&control, bytes, sizeof bytes));
    bp_dp_address_change change;
    if (bp_dp_decode_address_change(data, size, &change))
        log_bytes(LOG_VALUE, bytes, bp_dp_encode_address_change(&change, bytes, sizeof bytes));
}

void play(const step *next) {
    bp_dp_frame frame;
    if (next->kind != STEP_CHUNK ||
        bp_dp_decode_frame(next->chunk.bytes, next->chunk.size, &frame) != BP_DP_SOUND)
        return;
    log_bytes(LOG_FRAME, bytes, bp_dp_encode_frame(&frame, bytes, sizeof bytes));
    recode_data(frame.data, frame.size);
}
