#include "mipick/controller/dp.h"

#include "core/outlet.h"
#include "mipick/codec/dp_area.h"
#include "mipick/controller/flow_control.h"

/* microSYST, mipick General System Description 1.30, 6.2.1: the master waits for QBK.
 * Assumed: it gives up after this long, since no time is given. */
#define RECEIPT_TIMEOUT (3 * BP_SECOND)

typedef struct {
    bp_time slack;
    bp_time fetch_delay;
    bool exchanging;
    bool gave_up;
    size_t output_size;
    uint8_t outputs[MIPICK_MOST_AREA];
    uint8_t seen_toggle; /* the last TBS whose messages were read */
    bp_time fetch_time;  /* when to confirm that, or BP_NEVER */
    bp_time receipt_due; /* when to give up on QBK, or BP_NEVER once it has come */
    bp_mipick_flow_control flow;
} dp_master;

_Static_assert(sizeof(dp_master) <= BP_PROFILE_MACHINE_BYTES, "this must fit the bus's master");

/* System Description, 6.2: all inputs and outputs are 0 whenever data exchange starts. */
static void bus_changed(void *state, bp_time now, bp_bus_state bus, bp_areas areas,
                        const bp_outlet *outlet) {
    (void)now;
    (void)outlet;
    dp_master *self = state;
    self->exchanging = bus == BP_BUS_EXCHANGING;
    self->gave_up = false;
    self->output_size = bp_mipick_area_size(areas.outputs);
    memset(self->outputs, 0, sizeof self->outputs);
    self->seen_toggle = 0;
    self->fetch_time = self->receipt_due = BP_NEVER;
    bp_mipick_flow_init(&self->flow, self->slack + self->fetch_delay);
}

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    (void)model;
    dp_master *self = state;
    self->slack = settings->slack;
    self->fetch_delay = bp_settings_number(settings, "fetch-delay") * BP_MILLISECOND;
    bus_changed(self, now, BP_BUS_OFFLINE, (bp_areas){0}, NULL);
}

/* System Description, 6.2.2: a change of TBS brings LBS bytes of status messages. The unit may
 * stand still until they are fetched, so the wait for QBK starts again then. */
static void take_inputs(dp_master *self, bp_mipick_area *inputs, bp_time now,
                        const bp_outlet *outlet) {
    if (inputs->command_toggle == self->outputs[MIPICK_COMMAND_TOGGLE]) {
        self->receipt_due = BP_NEVER;
        self->gave_up = false;
    }
    if (inputs->status_toggle == self->seen_toggle)
        return;
    self->seen_toggle = inputs->status_toggle;
    self->fetch_time = now + self->fetch_delay;
    if (self->receipt_due != BP_NEVER)
        self->receipt_due = self->fetch_time + RECEIPT_TIMEOUT + self->slack;
    bp_mipick_message message;
    while (bp_mipick_read(&inputs->batch, &message) == BP_MIPICK_WHOLE)
        bp_mipick_flow_receive(&self->flow, &message, outlet);
}

static void work(dp_master *self, bp_time now, const bp_outlet *outlet) {
    const bool fetches = self->fetch_time <= now;
    /* System Description, 6.2.2: once the messages are read, QBS is set to TBS. */
    if (fetches) {
        self->outputs[MIPICK_STATUS_TOGGLE] = self->seen_toggle;
        self->fetch_time = BP_NEVER;
    }
    if (self->receipt_due <= now) {
        self->gave_up = true;
        self->receipt_due = BP_NEVER;
    }
    const bool is_free = self->exchanging && self->receipt_due == BP_NEVER && !self->gave_up;
    const size_t size = bp_mipick_flow_release(&self->flow, now, is_free);
    /* System Description, 6.2.1: the commands, then their length in LBK, and TBK up by one.
     * Assumed: 0 follows 255. */
    if (size > 0) {
        memset(self->outputs + MIPICK_AREA_HEADER, 0, self->output_size - MIPICK_AREA_HEADER);
        memcpy(self->outputs + MIPICK_AREA_HEADER, self->flow.batch, size);
        self->outputs[MIPICK_BATCH_LENGTH] = (uint8_t)size;
        self->outputs[MIPICK_COMMAND_TOGGLE]++;
        self->receipt_due = now + self->fetch_delay + RECEIPT_TIMEOUT + self->slack;
    }
    if (fetches || size > 0)
        bp_transmit(outlet, now, BP_CONTROLLER, self->outputs, self->output_size);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    dp_master *self = state;
    bp_mipick_area inputs;
    if (chunk->port == 0 && self->exchanging && bp_mipick_read_area(chunk, &inputs))
        take_inputs(self, &inputs, chunk->time, outlet);
    work(self, chunk->time, outlet);
}

static bp_time deadline(const void *state) {
    const dp_master *self = state;
    return bp_earlier(bp_mipick_flow_deadline(&self->flow),
                      bp_earlier(self->fetch_time, self->receipt_due));
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    dp_master *self = state;
    if (!self->exchanging || size > self->output_size - MIPICK_AREA_HEADER ||
        !bp_mipick_flow_submit(&self->flow, message, size))
        return false;
    work(self, now, outlet);
    return true;
}

static bp_progress progress(const void *state, bp_text *why) {
    const dp_master *self = state;
    if (!self->exchanging)
        return BP_STARTING;
    if (self->gave_up && why)
        bp_text_add(why, "the unit does not set QBK to TBK");
    if (self->gave_up)
        return BP_BROKEN;
    if (self->receipt_due != BP_NEVER && self->flow.size == 0)
        return BP_WAITING;
    return bp_mipick_flow_progress(&self->flow, why);
}

const bp_profile_end bp_mipick_dp_master = {
    .machine = {.size = sizeof(dp_master),
                .init = init,
                .feed = feed,
                .deadline = deadline,
                .submit = submit,
                .progress = progress},
    .bus_changed = bus_changed,
};
