#include "mipick/device/dp.h"

#include "core/outlet.h"
#include "mipick/device/operator.h"

/* microSYST, mipick General System Description 1.30, 6.1.2: up to 30 identifiers from 10h to 3Fh,
 * in any order, that add up to areas of a legal size. */
bool bp_mipick_dp_accepts(const bp_model *model, bp_areas areas, const uint8_t *identifiers,
                          size_t count) {
    enum { MOST_IDENTIFIERS = 30 };
    (void)model;
    for (size_t i = 0; i < count; i++)
        if (identifiers[i] < 0x10 || identifiers[i] > 0x3F)
            return false;
    return count <= MOST_IDENTIFIERS && areas.outputs + areas.inputs <= MIPICK_MOST_IN_ALL &&
           bp_mipick_area_size(areas.outputs) == areas.outputs &&
           bp_mipick_area_size(areas.inputs) == areas.inputs;
}

/* System Description, 6.2: all inputs and outputs are 0 whenever data exchange starts. */
static void clear_areas(bp_mipick_dp_state *self, uint16_t inputs) {
    self->input_size = bp_mipick_area_size(inputs);
    memset(self->inputs, 0, sizeof self->inputs);
    self->receipt = self->toggle = 0;
    self->batch_size = self->forwarded = 0;
}

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    (void)model;
    (void)now;
    bp_mipick_dp_state *self = state;
    self->single_status = bp_settings_is(settings, "single-status", "on");
    clear_areas(self, 0);
    bp_mipick_unit_init(&self->unit, settings);
}

/* System Description, 7.2.3: each start of data exchange counts as a new connection. */
static void bus_changed(void *state, bp_time now, bp_bus_state bus, bp_areas areas,
                        const bp_outlet *outlet) {
    (void)outlet;
    bp_mipick_dp_state *self = state;
    clear_areas(self, areas.inputs);
    bp_mipick_unit_connect(&self->unit, now, bus == BP_BUS_EXCHANGING);
}

/* System Description, 6.2.2: the master sets QBS to TBS once it has read the status messages. */
static bool is_fetched(const bp_mipick_dp_state *self) {
    return self->receipt == self->inputs[MIPICK_STATUS_TOGGLE];
}

/* Takes the messages that are ready off the queue, and returns their size.
 * System Description, 6.2.2: as many as fit the inputs, or just one with switch 3 of S3 on.
 * Assumed: a message that can never fit is lost; 6.2 asks the user for inputs that are large
 * enough. */
static size_t gather(bp_mipick_dp_state *self, bp_time now, uint8_t *batch, size_t capacity) {
    size_t size = 0;
    while (bp_mipick_unit_deadline(&self->unit) <= now && !(self->single_status && size > 0)) {
        const size_t added =
            bp_mipick_encode(bp_mipick_unit_next(&self->unit), batch + size, capacity - size);
        if (added == 0 && size > 0)
            break;
        size += added;
        bp_mipick_unit_pop(&self->unit);
    }
    return size;
}

/* Returns whether the inputs changed.
 * System Description, 6.2.2: a change of TBS announces LBS bytes of status messages; in the
 * examples it goes up by one.
 * Assumed: 0 follows 255, and the bytes after the messages are 0. */
static bool announce(bp_mipick_dp_state *self, bp_time now) {
    if (!is_fetched(self))
        return false;
    uint8_t *batch = self->inputs + MIPICK_AREA_HEADER;
    const size_t capacity = self->input_size - MIPICK_AREA_HEADER;
    const size_t size = gather(self, now, batch, capacity);
    if (size == 0)
        return false;
    memset(batch + size, 0, capacity - size);
    self->inputs[MIPICK_BATCH_LENGTH] = (uint8_t)size;
    self->inputs[MIPICK_STATUS_TOGGLE]++;
    return true;
}

/* Returns whether the inputs changed.
 * System Description, 6.2.1: the unit sets QBK to TBK once it has forwarded all commands. Its own
 * line stands still while a status message waits behind one that was not fetched (2.2.1, 6.2.2).
 * Assumed (rule mipick.dp-lossless): no message is lost meanwhile.
 * Assumed: bytes that are no whole command end the batch, which still gets its receipt. */
static bool forward(bp_mipick_dp_state *self, bp_time now) {
    const bool stands_still = !is_fetched(self) && bp_mipick_unit_deadline(&self->unit) <= now;
    while (self->toggle != self->inputs[MIPICK_COMMAND_TOGGLE] && !stands_still &&
           bp_mipick_unit_has_room(&self->unit)) {
        bp_reader rest =
            bp_reader_of(self->batch + self->forwarded, self->batch_size - self->forwarded);
        bp_mipick_message command;
        if (bp_mipick_read(&rest, &command) != BP_MIPICK_WHOLE) {
            self->inputs[MIPICK_COMMAND_TOGGLE] = self->toggle;
            return true;
        }
        self->forwarded += rest.offset;
        bp_mipick_unit_command(&self->unit, now, &command);
    }
    return false;
}

static void work(bp_mipick_dp_state *self, bp_time now, const bp_outlet *outlet) {
    bool changed = announce(self, now);
    changed |= forward(self, now);
    changed |= announce(self, now);
    if (changed)
        bp_transmit(outlet, now, BP_DEVICE, self->inputs, self->input_size);
}

/* System Description, 6.2.1: the master writes the commands and LBK, and then raises TBK.
 * Assumed: any change of TBK counts, and one that comes before the last receipt waits for it. */
static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_mipick_dp_state *self = state;
    bp_mipick_area outputs;
    if (chunk->port == 0 && self->unit.connected && bp_mipick_read_area(chunk, &outputs)) {
        self->receipt = outputs.status_toggle;
        if (self->toggle == self->inputs[MIPICK_COMMAND_TOGGLE] &&
            outputs.command_toggle != self->toggle) {
            bp_writer copy = bp_writer_in(self->batch, sizeof self->batch);
            bp_write_bytes(&copy, outputs.batch.bytes, outputs.batch.size);
            self->toggle = outputs.command_toggle;
            self->batch_size = copy.size;
            self->forwarded = 0;
        }
    }
    work(self, chunk->time, outlet);
}

static bp_time deadline(const void *state) {
    const bp_mipick_dp_state *self = state;
    return is_fetched(self) ? bp_mipick_unit_deadline(&self->unit) : BP_NEVER;
}

static bool control(void *state, bp_time now, const char *command, bp_text *answer,
                    const bp_outlet *outlet) {
    bp_mipick_dp_state *self = state;
    const bool taken = bp_mipick_operate(&self->unit, now, command, answer);
    work(self, now, outlet);
    return taken;
}

const bp_profile_end bp_mipick_dp_unit = {
    .machine = {.size = sizeof(bp_mipick_dp_state),
                .init = init,
                .feed = feed,
                .deadline = deadline,
                .control = control},
    .bus_changed = bus_changed,
};
