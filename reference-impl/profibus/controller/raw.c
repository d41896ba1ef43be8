/* The controller of the channel "bus": one frame a message, without retries. */
#include "core/outlet.h"
#include "profibus/controller/fdl.h"

typedef struct {
    const bp_outlet *outlet;
    bool ready; /* it has finished listening */
    bool unanswered;
    size_t held_size;
    uint8_t held[BP_DP_MAX_FRAME];
    bp_dp_fdl line;
} raw_client;

static void take_reply(void *context, const bp_dp_frame *reply, const bp_chunk *wire) {
    raw_client *s = context;
    const size_t body = bp_dp_body_offset(reply->type);
    s->line.overdue = BP_NEVER;
    if (reply->type == BP_DP_SHORT_ACK)
        bp_deliver(s->outlet, wire->bytes, 1);
    else
        bp_deliver(s->outlet, wire->bytes + body, wire->size - body - 2);
}

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    raw_client *s = state;
    s->ready = s->unanswered = false;
    s->held_size = 0;
    bp_dp_fdl_init(&s->line, model, settings, now);
    s->line.take_reply = take_reply;
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    raw_client *s = state;
    if (chunk->port == BP_SECOND_PORT)
        return;
    s->outlet = outlet;
    s->line.context = s;
    bp_dp_fdl_feed(&s->line, chunk);
    if (chunk->time >= s->line.overdue) {
        s->line.overdue = BP_NEVER;
        s->unanswered = true;
    }
    if (!bp_dp_fdl_may_send(&s->line))
        return;
    s->ready = true;
    if (s->held_size > 0) {
        bp_dp_fdl_send(&s->line, s->held, s->held_size, BP_DP_MAX_FRAME, outlet);
        s->held_size = 0;
        s->unanswered = false;
    }
}

static bp_time deadline(const void *state) {
    const raw_client *s = state;
    if (bp_dp_fdl_yields(&s->line, NULL))
        return BP_NEVER;
    const bool has_work = !s->ready || s->held_size > 0;
    return has_work && !bp_dp_fdl_awaits(&s->line) ? s->line.free_at : s->line.overdue;
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    raw_client *s = state;
    if (!s->ready || s->held_size > 0 || bp_dp_fdl_yields(&s->line, NULL))
        return false;
    s->held_size = bp_dp_wrap(message, size, s->held);
    if (s->held_size == 0)
        return false;
    feed(s, &(bp_chunk){.time = now}, outlet);
    return true;
}

static bp_progress progress(const void *state, bp_text *why) {
    const raw_client *s = state;
    if (bp_dp_fdl_yields(&s->line, why))
        return BP_BROKEN;
    if (!s->ready || s->held_size > 0)
        return s->ready ? BP_SENDING : BP_STARTING;
    if (bp_dp_fdl_awaits(&s->line))
        return BP_WAITING;
    if (s->unanswered && why)
        bp_text_add(why, "no answer");
    return s->unanswered ? BP_REJECTED : BP_IDLE;
}

static bool yields(const void *state, bp_text *why) {
    return bp_dp_fdl_yields(&((const raw_client *)state)->line, why);
}

const bp_machine bp_dp_raw_client = {.size = sizeof(raw_client),
                                     .init = init,
                                     .feed = feed,
                                     .deadline = deadline,
                                     .submit = submit,
                                     .progress = progress,
                                     .yields = yields};
