/* The controller of the channel "bus": one frame a message, without retries. */
#include "core/outlet.h"
#include "profibus/controller/fdl.h"

typedef struct {
    const bp_outlet *outlet;
    bool ready; /* it has finished listening */
    bool unanswered;
    size_t held_size;
    uint8_t held[BP_DP_MAX_FRAME];
    bp_dp_requester line;
} sender;

static void take_answer(void *context, const bp_dp_frame *answer, const bp_chunk *wire) {
    sender *s = context;
    const size_t body = bp_dp_body_offset(answer->type);
    s->line.overdue = BP_NEVER;
    if (answer->type == BP_DP_SHORT_ACK)
        bp_deliver(s->outlet, wire->bytes, 1);
    else
        bp_deliver(s->outlet, wire->bytes + body, wire->size - body - 2);
}

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    sender *s = state;
    s->ready = s->unanswered = false;
    s->held_size = 0;
    bp_dp_requester_init(&s->line, model, settings, now);
    s->line.take_answer = take_answer;
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    sender *s = state;
    if (chunk->port == BP_SECOND_PORT)
        return;
    s->outlet = outlet;
    s->line.context = s;
    bp_dp_requester_feed(&s->line, chunk);
    if (chunk->time >= s->line.overdue) {
        s->line.overdue = BP_NEVER;
        s->unanswered = true;
    }
    if (!bp_dp_requester_may_send(&s->line))
        return;
    s->ready = true;
    if (s->held_size > 0) {
        bp_dp_requester_send(&s->line, s->held, s->held_size, BP_DP_MAX_FRAME, outlet);
        s->held_size = 0;
        s->unanswered = false;
    }
}

static bp_time deadline(const void *state) {
    const sender *s = state;
    if (bp_dp_requester_yields(&s->line, NULL))
        return BP_NEVER;
    const bool has_work = !s->ready || s->held_size > 0;
    return has_work && !bp_dp_requester_awaits(&s->line) ? s->line.free_at : s->line.overdue;
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    sender *s = state;
    if (!s->ready || s->held_size > 0 || bp_dp_requester_yields(&s->line, NULL))
        return false;
    s->held_size = bp_dp_wrap(message, size, s->held);
    if (s->held_size == 0)
        return false;
    feed(s, &(bp_chunk){.time = now}, outlet);
    return true;
}

static bp_progress progress(const void *state, bp_text *why) {
    const sender *s = state;
    if (bp_dp_requester_yields(&s->line, why))
        return BP_BROKEN;
    if (!s->ready || s->held_size > 0)
        return s->ready ? BP_SENDING : BP_STARTING;
    if (bp_dp_requester_awaits(&s->line))
        return BP_WAITING;
    if (s->unanswered && why)
        bp_text_add(why, "no answer");
    return s->unanswered ? BP_REJECTED : BP_IDLE;
}

static bool yields(const void *state, bp_text *why) {
    return bp_dp_requester_yields(&((const sender *)state)->line, why);
}

const bp_machine bp_dp_frame_sender = {.size = sizeof(sender),
                                       .init = init,
                                       .feed = feed,
                                       .deadline = deadline,
                                       .submit = submit,
                                       .progress = progress,
                                       .yields = yields};
