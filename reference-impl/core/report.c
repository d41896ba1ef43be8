#include "core/report.h"

#include <string.h>

void bp_sink_init(bp_sink *sink, uint32_t wants, bp_receiver *receive, void *context) {
    sink->receive = receive;
    sink->context = context;
    sink->wants = wants;
    sink->counts_frames = false;
    sink->frame = 0;
}

const bp_value *bp_message_value(const bp_message *message, const char *field_name) {
    for (size_t i = 0; i < message->value_count; i++)
        if (!message->values[i].empty && strcmp(message->values[i].field->name, field_name) == 0)
            return &message->values[i];
    return NULL;
}

/* These two go member by member: copying a whole struct that was just built stalls the processor,
 * and they run for every message. */
static void empty_text(bp_text *text, char *buffer, size_t capacity) {
    buffer[0] = '\0';
    text->data = buffer;
    text->size = 0;
    text->capacity = capacity;
    text->cut = false;
}

static void copy_chunk(bp_chunk *to, const bp_chunk *from) {
    to->time = from->time;
    to->bytes = from->bytes;
    to->marks = from->marks;
    to->size = from->size;
    to->from = from->from;
    to->flags = from->flags;
    to->port = from->port;
}

bp_message *bp_begin_carried(bp_sink *sink, const bp_layer *layer, const bp_chunk *wire) {
    bp_message *m = &sink->message;
    m->layer = layer;
    m->protocol = layer->name;
    m->frame = sink->frame;
    copy_chunk(&m->wire, wire);
    m->flags = 0;
    m->wants = sink->wants;
    m->station = m->gateway = m->source = m->destination = BP_NO_STATION;
    m->reply_time = -1;
    m->model = m->state = NULL;
    empty_text(&m->summary, m->summary_buffer, sizeof m->summary_buffer);
    empty_text(&m->shows, m->shows_buffer, sizeof m->shows_buffer);
    memset(m->exercised, 0, sizeof m->exercised);
    m->finding_count = m->value_count = m->arena_used = 0;
    m->depth = 0;
    m->overflowed = false;
    return m;
}

bp_message *bp_begin(bp_sink *sink, const bp_layer *layer, const bp_chunk *wire) {
    sink->frame += sink->counts_frames;
    bp_message *m = bp_begin_carried(sink, layer, wire);
    m->flags = BP_MESSAGE_WIRE;
    return m;
}

bp_message *bp_begin_unframed(bp_sink *sink, const bp_chunk *wire) {
    bp_message *m = bp_begin(sink, &bp_unframed_layer, wire);
    if (wire->size > 0)
        BP_SAY(m, "%zu byte%s of no frame", wire->size, wire->size == 1 ? "" : "s");
    return m;
}

void bp_end(bp_sink *sink) {
    bp_message *m = &sink->message;
    if (m->overflowed) {
        m->finding_count -= m->finding_count == BP_MAX_FINDINGS;
        bp_find(m, bp_remark(BP_CAPTURE_LIMIT), "this message has more details than fit here");
    }
    sink->receive(sink->context, m);
}

static bp_value *new_value(bp_message *m, const bp_field *field, size_t offset, size_t length) {
    if (!bp_wants_values(m))
        return NULL;
    if (m->value_count == BP_MAX_VALUES) {
        m->overflowed = true;
        return NULL;
    }
    offset = offset < m->wire.size ? offset : m->wire.size;
    length = length < m->wire.size - offset ? length : m->wire.size - offset;
    bp_value *value = &m->values[m->value_count++];
    *value = (bp_value){
        .field = field, .offset = (uint16_t)offset, .length = (uint16_t)length, .depth = m->depth};
    return value;
}

void bp_store_number(bp_message *m, const bp_field *field, size_t offset, size_t length,
                     int64_t number) {
    bp_value *value = new_value(m, field, offset, length);
    if (value)
        value->number = field->type == BP_BOOLEAN ? number != 0 : number;
}

void bp_add_span(bp_message *m, const bp_field *field, size_t offset, size_t length) {
    bp_value *value = new_value(m, field, offset, length);
    if (value) {
        value->bytes = value->length > 0 ? m->wire.bytes + value->offset : (const uint8_t *)"";
        value->size = value->length;
    }
}

void bp_add_bytes(bp_message *m, const bp_field *field, size_t offset, size_t length,
                  const uint8_t *bytes, size_t size) {
    if (bp_wants_values(m) && size >= sizeof m->arena - m->arena_used) {
        m->overflowed = true;
        return;
    }
    bp_value *value = new_value(m, field, offset, length);
    if (!value)
        return;
    char *copy = m->arena + m->arena_used;
    if (size > 0)
        memcpy(copy, bytes, size);
    copy[size] = '\0';
    m->arena_used += size + 1;
    value->string = copy;
    value->size = (uint16_t)size;
}

void bp_add_string(bp_message *m, const bp_field *field, size_t offset, size_t length,
                   const char *string) {
    if (bp_wants_values(m))
        bp_add_bytes(m, field, offset, length, (const uint8_t *)string, strlen(string));
}

void bp_add_none(bp_message *m, const bp_field *field) {
    bp_value *value = new_value(m, field, 0, 0);
    if (value)
        value->empty = true;
}

void bp_answers(bp_message *m, uint64_t request_frame, bp_time request_time) {
    m->flags |= BP_MESSAGE_REPLY;
    if (m->layer->request_field)
        bp_add_number(m, m->layer->request_field, 0, 0, (int64_t)request_frame);
    if ((m->wire.flags & BP_CHUNK_UNTIMED) || m->wire.time < request_time)
        return;
    m->reply_time = m->wire.time - request_time;
    if (m->layer->reply_time_field)
        bp_add_number(m, m->layer->reply_time_field, 0, 0, m->reply_time);
}

/* When the list is full, the least severe finding makes room, so that no error is ever lost to
 * notes. The last slot is scratch until bp_end puts the note about it there. */
static bp_finding *new_finding(bp_message *m, bp_severity severity) {
    if (m->finding_count < BP_MAX_FINDINGS - 1)
        return &m->findings[m->finding_count++];
    m->overflowed = true;
    for (size_t i = 0; i < BP_MAX_FINDINGS - 1; i++)
        if (m->findings[i].severity < severity)
            return &m->findings[i];
    m->finding_count = BP_MAX_FINDINGS;
    return &m->findings[BP_MAX_FINDINGS - 1];
}

bp_finding *bp_find(bp_message *m, const bp_rule *rule, const char *format, ...) {
    bp_finding *finding = new_finding(m, bp_rule_severity(rule));
    finding->rule = rule;
    finding->severity = bp_rule_severity(rule);
    finding->blames = rule->binds != BP_UNKNOWN_SIDE ? rule->binds : m->wire.from;
    finding->station = m->station;
    finding->gateway = m->gateway;
    bp_exercise(m, rule);

    bp_text text = bp_text_in(finding->text, sizeof finding->text);
    va_list arguments;
    va_start(arguments, format);
    bp_text_vadd(&text, format, arguments);
    va_end(arguments);
    return finding;
}
