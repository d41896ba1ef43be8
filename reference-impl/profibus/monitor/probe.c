/* How much some bytes look like PROFIBUS. */
#include "profibus/codec/delimit.h"
#include "profibus/monitor/monitor.h"

enum { SAMPLE_BYTES = 4096 };

static bool has_known_code(const bp_dp_frame *frame) {
    const bp_name *names = bp_dp_is_request(frame) ? bp_dp_functions : bp_dp_statuses;
    return bp_name_of(names, bp_dp_code(frame)) != NULL;
}

/* A check and a delimiter weigh more than a token, and E5 alone says nothing. */
static uint32_t weight(const uint8_t *bytes, size_t size) {
    bp_dp_frame frame;
    if (bp_dp_decode_frame(bytes, size, &frame) != BP_DP_SOUND)
        return 0;
    if (!bp_dp_is_checked(frame.type))
        return frame.type == BP_DP_TOKEN ? 15 : 0;
    if (!has_known_code(&frame) || frame.da == frame.sa)
        return 5;
    return frame.type == BP_DP_SD2 ? 70 : 50;
}

uint32_t bp_dp_probe(const bp_sample *sample) {
    uint8_t bytes[SAMPLE_BYTES];
    const size_t size = bp_sample_bytes(sample, BP_UNKNOWN_SIDE, bytes, sizeof bytes);
    bp_dp_view view = {bytes, size, true, false, false, BP_DP_NOBODY};
    size_t covered = 0;
    uint32_t evidence = 0;
    while (view.size > 0) {
        const bp_dp_span span = bp_dp_delimit(&view);
        if (span.kind == BP_DP_SPAN_SOUND) {
            covered += span.size;
            evidence += weight(view.bytes, span.size);
        }
        view = (bp_dp_view){view.bytes + span.size, view.size - span.size,        true,
                            span.in_step,           span.kind == BP_DP_SPAN_JUNK, BP_DP_NOBODY};
    }
    /* Half of the bytes in sound frames is as good as all: the line may be a poor one. */
    const uint32_t share = 2 * covered >= size ? 100 : (uint32_t)(200 * covered / size);
    return (evidence < 100 ? evidence : 100) * share / 100;
}
