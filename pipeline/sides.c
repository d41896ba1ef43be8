/* A serial device server may be either end of its connection, or only listen to a bus. So a
 * monitor is asked who sent what, without being told, and its answers are held against TCP's. */
#include "pipeline/pipeline.h"
#include "support/memory.h"

typedef struct {
    size_t counts[3][3]; /* by TCP's side, and the monitor's */
} census;

static void count_sender(void *context, const bp_message *m) {
    census *seen = context;
    if ((m->flags & BP_MESSAGE_WIRE) && !(m->flags & (BP_MESSAGE_DAMAGED | BP_MESSAGE_ECHO)) &&
        m->layer != &bp_unframed_layer && m->wire.size > 0)
        seen->counts[m->frame][m->wire.from]++;
}

static census take_census(const bp_protocol *protocol, const bp_sample *start) {
    census seen = {0};
    bp_sink *sink = reallocate(NULL, 1, sizeof *sink);
    void *monitor = reallocate(NULL, 1, protocol->monitor_size);
    bp_sink_init(sink, 0, count_sender, &seen);
    protocol->monitor_init(monitor, &(bp_monitor_config){0});
    for (size_t i = 0; i < start->count; i++) {
        bp_chunk chunk = start->chunks[i];
        const bool ends_turn = i + 1 == start->count || start->chunks[i + 1].from != chunk.from;
        sink->frame = chunk.from;
        chunk.from = BP_UNKNOWN_SIDE;
        chunk.flags = BP_CHUNK_UNTIMED;
        protocol->monitor_feed(monitor, &chunk, sink);
        if (ends_turn)
            protocol->monitor_feed(monitor, &(bp_chunk){.flags = BP_CHUNK_UNTIMED}, sink);
    }
    free(monitor);
    free(sink);
    return seen;
}

orientation find_orientation(const bp_protocol *protocol, const bp_sample *start) {
    const census seen = take_census(protocol, start);
    const size_t(*counts)[3] = seen.counts;
    const size_t usual = counts[BP_CONTROLLER][BP_CONTROLLER] + counts[BP_DEVICE][BP_DEVICE];
    const size_t reversed = counts[BP_CONTROLLER][BP_DEVICE] + counts[BP_DEVICE][BP_CONTROLLER];
    bool sends[3] = {false};
    for (size_t i = 0; i < start->count; i++)
        sends[start->chunks[i].from] |= start->chunks[i].size > 0;
    if (!sends[BP_CONTROLLER] || !sends[BP_DEVICE])
        return sends[BP_DEVICE] || reversed > 0 ? SIDES_UNKNOWN : SIDES_AS_GIVEN;
    return reversed > usual ? SIDES_SWAPPED : SIDES_AS_GIVEN;
}
