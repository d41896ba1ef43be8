/* Feeding the records of our own captures to the pipeline. */
#include "pipeline/pipeline.h"

#include <stdio.h>

/* What the user says counts more than what the capture says. */
static void configure(stream *line, const bp_record *record) {
    analysis *owner = line->owner;
    const bp_monitor_config *given = &owner->settings.monitor;
    failure why;
    named_devices_borrow(&line->devices, given->devices, given->device_count);
    if (!named_devices_add_stored(&line->devices, record, &why))
        notice(owner, "%s", why.text);
    line->config.devices = line->devices.items;
    line->config.device_count = line->devices.count;
    if (given->tolerance == TOLERANCE_UNSET)
        line->config.tolerance = record->tolerance;
    line->config.line = record->line;
    if (given->line.baud != 0)
        line->config.line.baud = given->line.baud;
    line->info.line = line->config.line;
    line->numbered = true;
}

static void choose_protocol(stream *line, const bp_record *record) {
    const bp_protocol *stored = bp_protocol_named(record->protocol);
    const bool fits = stored && (stored->medium == BP_CAN) == (record->medium == BP_CAN);
    if (fits && (!line->fixed || record->chunk.port == BP_SECOND_PORT)) {
        line->info.protocol = stored;
        line->fixed = true;
    } else if (!line->fixed && record->protocol[0] != '\0') {
        notice(line->owner, "the capture names the protocol '%s', which this release lacks",
               record->protocol);
    }
}

static void begin_line(analysis *self, line_entry *line, const bp_record *record) {
    char name[32] = "";
    if (record->stream != 0)
        (void)snprintf(name, sizeof name, "line %llu", record->stream + 1ULL);
    *line = (line_entry){.stream = open_line(self, record->medium, name, record->stream)};
    memcpy(line->protocol, record->protocol, sizeof line->protocol);
    configure(line->stream, record);
    choose_protocol(line->stream, record);
    line->reframes =
        !line->stream->fixed || strcmp(line->stream->info.protocol->name, line->protocol) != 0;
}

static bool is_line_of(const line_entry *line, const bp_record *record) {
    return line->stream->stored_number == record->stream &&
           line->stream->info.medium == record->medium &&
           strcmp(line->protocol, record->protocol) == 0;
}

/* After a START the line's settings and devices may be others, so its monitor is made anew. */
static line_entry *line_of(analysis *self, const bp_record *record) {
    line_entry *line = self->lines;
    while (line < self->lines + self->line_count && !is_line_of(line, record))
        line++;
    if (line == self->lines + MAX_LINES)
        return NULL;
    if (line == self->lines + self->line_count)
        self->line_count++;
    else if (record->chunk.flags & BP_CHUNK_START)
        stream_close(line->stream);
    else
        return line;
    begin_line(self, line, record);
    return line;
}

static void feed_line(analysis *self, const line_entry *line, bp_chunk *chunk) {
    if (line->reframes || chunk->size > BP_MAX_FRAME)
        chunk->flags &= ~(uint32_t)(BP_CHUNK_WHOLE | BP_CHUNK_JUNK);
    if (!(chunk->flags & BP_CHUNK_UNTIMED))
        mark_origin(self, chunk->time);
    stream_feed(line->stream, chunk, self->totals.packets);
}

static void learn_header(analysis *self, const captured_packet *packet, const line_entry *line,
                         const bp_chunk *chunk) {
    const size_t size = packet->size - chunk->size;
    if ((chunk->flags & BP_CHUNK_START) || size > sizeof self->known_headers->bytes)
        return;
    known_header *known = &self->known_headers[self->headers_learnt++ % KNOWN_HEADERS];
    known->line = line;
    known->chunk = *chunk;
    known->size = size;
    memcpy(known->bytes, packet->bytes, size);
    if (chunk->marks)
        known->chunk.marks = known->bytes + (chunk->marks - packet->bytes);
}

/* Marks are part of the header, and there is one for each byte of data. */
static bool has_header(const captured_packet *packet, const known_header *known) {
    return known->line && packet->size >= known->size &&
           packet->size - known->size <= BP_RECORD_MAX_DATA &&
           (!known->chunk.marks || packet->size - known->size == known->chunk.size) &&
           memcmp(packet->bytes, known->bytes, known->size) == 0;
}

NOT_INLINED static bool read_record(analysis *self, const captured_packet *packet, failure *why) {
    bp_reader in = bp_reader_of(packet->bytes, packet->size);
    bp_record record;
    const bool is_ours = bp_record_skip_tags(&in);
    const bool is_snapped = packet->original_size > packet->size;
    if (!is_ours && !is_snapped) {
        self->totals.foreign_packets++;
        return true;
    }
    if (is_snapped)
        return FAIL(why, "the record was cut to %zu of %zu bytes", packet->size,
                    packet->original_size);
    const bp_record_status status = bp_record_read(&in, &record);
    if (status != BP_RECORD_FINE)
        return FAIL(why, "%s", bp_record_problem(status));
    const line_entry *line = line_of(self, &record);
    if (!line)
        return FAIL(why, "the capture holds more than the limit of %d lines", MAX_LINES);
    record.chunk.time = packet->time;
    learn_header(self, packet, line, &record.chunk);
    feed_line(self, line, &record.chunk);
    return true;
}

/* A line's records have a few different headers, and reading each anew takes a fifth of `check`. */
bool replay_record(analysis *self, const captured_packet *packet, failure *why) {
    for (size_t i = 0; i < KNOWN_HEADERS && packet->original_size <= packet->size; i++) {
        const known_header *known = &self->known_headers[i];
        if (!has_header(packet, known))
            continue;
        bp_chunk chunk = known->chunk;
        chunk.time = packet->time;
        chunk.bytes = packet->bytes + known->size;
        chunk.size = packet->size - known->size;
        feed_line(self, known->line, &chunk);
        return true;
    }
    return read_record(self, packet, why);
}
