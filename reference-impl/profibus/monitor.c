#include "profibus/monitor.h"

#include "core/report.h"

static void take_piece(void *context, const bp_chunk *piece, bool is_frame) {
    if (is_frame)
        bp_begin(context, &bp_profibus_layer, piece);
    else
        bp_begin_unframed(context, piece);
    bp_end(context);
}

void bp_dp_monitor_init(void *state, const bp_monitor_config *config) {
    (void)config;
    bp_dp_framer_init(&((bp_dp_monitor *)state)->framer, false);
}

void bp_dp_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink) {
    bp_dp_framer *framer = &((bp_dp_monitor *)state)->framer;
    bp_dp_framer_feed(framer, chunk, (bp_dp_taker){take_piece, sink});
    if (chunk->flags & (BP_CHUNK_END | BP_CHUNK_WHOLE))
        bp_dp_framer_flush(framer, true, (bp_dp_taker){take_piece, sink});
}
