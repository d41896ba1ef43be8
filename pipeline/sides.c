#include "pipeline/sides.h"

#include "support/memory.h"
#include "support/monitor_host.h"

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
    monitor_host monitor = {0};
    bp_sink_init(sink, 0, count_sender, &seen);
    monitor_host_start(&monitor, protocol, &(bp_monitor_config){0});
    for (size_t i = 0; i < start->count; i++) {
        bp_chunk chunk = start->chunks[i];
        const bool ends_turn = i + 1 == start->count || start->chunks[i + 1].from != chunk.from;
        sink->frame = chunk.from;
        chunk.from = BP_UNKNOWN_SIDE;
        chunk.flags = BP_CHUNK_UNTIMED;
        monitor_host_feed(&monitor, &chunk, sink);
        if (ends_turn)
            monitor_host_feed(&monitor, &(bp_chunk){.flags = BP_CHUNK_UNTIMED}, sink);
    }
    monitor_host_stop(&monitor);
    free(sink);
    return seen;
}

typedef struct {
    size_t usual; /* frames whose sender is the one that the carrier names */
    size_t reversed;
    bool sends[3];
} evidence;

static evidence gather(const bp_protocol *protocol, const bp_sample *start) {
    const census seen = take_census(protocol, start);
    const size_t(*counts)[3] = seen.counts;
    evidence found = {.usual = counts[BP_CONTROLLER][BP_CONTROLLER] + counts[BP_DEVICE][BP_DEVICE],
                      .reversed =
                          counts[BP_CONTROLLER][BP_DEVICE] + counts[BP_DEVICE][BP_CONTROLLER]};
    for (size_t i = 0; i < start->count; i++)
        found.sends[start->chunks[i].from] |= start->chunks[i].size > 0;
    return found;
}

sides sides_find(const bp_protocol *protocol, const bp_sample *start) {
    const evidence found = gather(protocol, start);
    if (!found.sends[BP_CONTROLLER] || !found.sends[BP_DEVICE])
        return found.sends[BP_DEVICE] || found.reversed > 0 ? SIDES_UNKNOWN : SIDES_AS_GIVEN;
    return found.reversed > found.usual ? SIDES_SWAPPED : SIDES_AS_GIVEN;
}

sides sides_anticipate(const bp_protocol *protocol, const bp_sample *start) {
    enum { CLEAR_LEAD = 3 };
    const evidence found = gather(protocol, start);
    if (!found.sends[BP_CONTROLLER] || !found.sends[BP_DEVICE])
        return SIDES_UNKNOWN;
    if (found.usual >= found.reversed + CLEAR_LEAD || (found.usual > 1 && found.reversed == 0))
        return SIDES_AS_GIVEN;
    return found.reversed >= found.usual + CLEAR_LEAD ? SIDES_SWAPPED : SIDES_UNKNOWN;
}
