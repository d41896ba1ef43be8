#include "core/report.h"
#include "pipeline/pipeline.h"
#include "support/memory.h"

enum {
    EVENTS = BP_CHUNK_START | BP_CHUNK_GAP | BP_CHUNK_END,
    SOURCE_FLAGS = BP_CHUNK_NINTH | BP_CHUNK_UNTIMED,
};

static uint64_t hash_name(const char *name) {
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (; *name != '\0'; name++)
        hash = (hash ^ (uint8_t)*name) * UINT64_C(0x100000001B3);
    return hash;
}

stream *stream_open(analysis *owner, bp_medium medium, const char *name) {
    stream *self = allocate(sizeof *self);
    self->owner = owner;
    self->config = owner->settings.monitor;
    if (self->config.tolerance == TOLERANCE_UNSET)
        self->config.tolerance = bp_usual_tolerance(medium);
    self->info =
        (stream_info){.number = owner->stream_count++, .medium = medium, .line = self->config.line};
    bp_text text = bp_text_in(self->info.name, sizeof self->info.name);
    bp_text_add(&text, "%s", name);
    self->info.place = hash_name(self->info.name);
    return self;
}

static void count_foreign(const stream *self) {
    analysis *owner = self->owner;
    owner->totals.foreign_packets += self->chunks_left_out;
    if (self->standing == ON_OUR_PORT && self->chunks_left_out > 0 &&
        owner->totals.foreign_connections++ == 0)
        memcpy(owner->first_foreign, self->info.name, sizeof owner->first_foreign);
}

void stream_free(stream *self) {
    count_foreign(self);
    free(self->sample);
    free(self->monitor);
    record_form_free(&self->form);
    named_devices_free(&self->devices);
    free(self);
}

static bool stores_records(const stream *self) {
    return self->standing == ON_A_LINE && self->owner->settings.store &&
           !self->owner->stores_packets;
}

static void store(stream *self, bp_chunk chunk, uint32_t flags) {
    const analysis_settings *settings = &self->owner->settings;
    chunk.flags = (chunk.flags & SOURCE_FLAGS) | self->unstored_flags | flags;
    self->unstored_flags = 0;
    if (stores_records(self))
        store_chunk(&self->form, &chunk, settings->store, settings->store_context);
}

/* Bursts are stored as plain bytes, so that -p can still frame them. */
static void store_message(stream *self, const bp_message *m) {
    uint32_t flags = m->wire.flags & BP_CHUNK_END;
    if (self->running != &bursts_protocol)
        flags |= BP_CHUNK_WHOLE | (m->layer == &bp_unframed_layer ? BP_CHUNK_JUNK : 0);
    store(self, m->wire, flags);
}

/* One empty record brings back all messages without bytes that its event gave. */
static void store_event(stream *self, const bp_message *m) {
    analysis *owner = self->owner;
    if (!owner->is_event_stored)
        store(self, m->wire, owner->event_flags);
    else if (!self->numbered)
        owner->sink.message.frame = --owner->sink.frame;
    owner->is_event_stored = true;
}

void stream_receive(void *context, const bp_message *m) {
    analysis *owner = context;
    stream *self = owner->current;
    if ((m->flags & BP_MESSAGE_WIRE) && self->standing == ON_A_LINE) {
        const bool is_sound = m->layer != &bp_unframed_layer && !(m->flags & BP_MESSAGE_DAMAGED);
        self->junk_run = is_sound ? 0 : self->junk_run + m->wire.size;
        (m->wire.size > 0 ? store_message : store_event)(self, m);
    }
    for (size_t i = 0; i < m->finding_count; i++)
        self->told_loss |= m->findings[i].rule == bp_remark(BP_CAPTURE_LOSS);
    owner->settings.receive(owner->settings.context, &(decoded){m, &self->info, owner->origin});
}

static void aim_sink(stream *self, uint64_t frame) {
    analysis *owner = self->owner;
    owner->current = self;
    owner->sink.counts_frames = !self->numbered;
    if (self->numbered)
        owner->sink.frame = frame;
}

static void note_loss(stream *self, const bp_chunk *gap) {
    static const char *const whose[] = {"", " of the controller", " of the device"};
    bp_sink *sink = &self->owner->sink;
    bp_message *m = bp_begin(sink, &bp_unframed_layer, gap);
    BP_SAY(m, "gap in the capture");
    bp_find(m, bp_remark(BP_CAPTURE_LOSS),
            "data%s is missing or out of place here; what depends on it is not judged",
            whose[gap->from])
        ->blames = BP_UNKNOWN_SIDE;
    bp_end(sink);
}

/* A gap or an end gets a record and a number even if the monitor has nothing to say about it. */
static void feed_event(stream *self, const bp_chunk *event) {
    analysis *owner = self->owner;
    self->told_loss = false;
    owner->is_event_stored = false;
    owner->event_flags = event->flags & (BP_CHUNK_GAP | BP_CHUNK_END);
    self->running->monitor_feed(self->monitor, event, &owner->sink);
    if ((event->flags & BP_CHUNK_GAP) && !self->told_loss)
        note_loss(self, event);
    const bool is_the_last = self->closed && self->waiting <= 1;
    if (owner->event_flags != 0 && !owner->is_event_stored && self->standing == ON_A_LINE &&
        !is_the_last) {
        owner->sink.frame += !self->numbered;
        store(self, *event, owner->event_flags);
    }
    owner->event_flags = 0;
    owner->is_event_stored = false;
    self->unstored_flags |= event->flags & BP_CHUNK_START;
}

/* Events are fed apart from bytes, so that their effects can be stored apart. */
static void feed_in_parts(stream *self, const bp_chunk *chunk) {
    bp_chunk event = {.time = chunk->time, .from = chunk->from, .port = chunk->port};
    bp_chunk data = *chunk;
    data.flags &= ~(uint32_t)(chunk->flags & BP_CHUNK_WHOLE ? EVENTS & ~BP_CHUNK_END : EVENTS);
    event.flags = chunk->flags & (SOURCE_FLAGS | BP_CHUNK_START | BP_CHUNK_GAP);
    if (event.flags & EVENTS)
        feed_event(self, &event);
    self->running->monitor_feed(self->monitor, &data, &self->owner->sink);
    event.flags = chunk->flags & (SOURCE_FLAGS | (BP_CHUNK_END & ~data.flags));
    if (event.flags & EVENTS)
        feed_event(self, &event);
}

static void start_monitor(stream *self, const bp_protocol *protocol) {
    if (self->running)
        feed_event(self,
                   &(bp_chunk){.time = self->last_time, .flags = self->clock_flags | BP_CHUNK_END});
    free(self->monitor);
    self->running = protocol;
    self->monitor = reallocate(NULL, 1, protocol->monitor_size);
    protocol->monitor_init(self->monitor, &self->config);
    self->junk_run = 0;
    if (!stores_records(self))
        return;
    record_form_free(&self->form);
    self->form = record_form(self->info.protocol, self->info.medium, &self->config);
    self->form.stream = self->stored_number;
}

static bp_chunk as_the_monitor_sees(const stream *self, const bp_chunk *chunk) {
    bp_chunk seen = *chunk;
    if (self->sides == SIDES_UNKNOWN)
        seen.from = BP_UNKNOWN_SIDE;
    else if (self->sides == SIDES_SWAPPED && seen.from != BP_UNKNOWN_SIDE)
        seen.from = seen.from == BP_DEVICE ? BP_CONTROLLER : BP_DEVICE;
    if (self->running == &bursts_protocol && (self->numbered || self->info.medium == BP_CAN))
        seen.flags |= BP_CHUNK_WHOLE;
    return seen;
}

static NOT_INLINED void decode_with_care(stream *self, const bp_chunk *chunk) {
    if (!self->info.protocol && self->standing != ON_A_LINE) {
        self->chunks_left_out += chunk->size > 0;
        return;
    }
    const bp_protocol *protocol = self->info.protocol ? self->info.protocol : &bursts_protocol;
    if (self->running != protocol)
        start_monitor(self, protocol);
    if (!self->info.protocol && chunk->size > 0 && !self->told_no_fit) {
        self->told_no_fit = true;
        detection_admit_defeat(self);
    }
    const bp_chunk seen = as_the_monitor_sees(self, chunk);
    if (seen.size == 0)
        feed_event(self, &seen);
    else if (seen.flags & EVENTS)
        feed_in_parts(self, &seen);
    else
        protocol->monitor_feed(self->monitor, &seen, &self->owner->sink);
}

void stream_decode(stream *self, const bp_chunk *chunk, uint64_t frame) {
    const bool is_ordinary = self->running && self->running == self->info.protocol &&
                             self->sides == SIDES_AS_GIVEN && chunk->size > 0 &&
                             !(chunk->flags & EVENTS);
    aim_sink(self, frame);
    if (is_ordinary)
        self->running->monitor_feed(self->monitor, chunk, &self->owner->sink);
    else
        decode_with_care(self, chunk);
}

void stream_report_limit(stream *self, const char *text, uint64_t frame) {
    bp_sink *sink = &self->owner->sink;
    aim_sink(self, frame);
    bp_message *m = bp_begin_unframed(sink, &(bp_chunk){.time = self->last_time});
    BP_SAY(m, "a limit of the analyzer");
    bp_find(m, bp_remark(BP_CAPTURE_LIMIT), "%s", text);
    bp_end(sink);
}
