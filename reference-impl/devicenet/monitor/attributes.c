/* The values of attributes: how they read, and what the monitor learns from them. */
#include "core/utf8.h"
#include "devicenet/codec/names.h"
#include "devicenet/monitor/context.h"

enum { REVISION = 4, SERIAL_NUMBER = 6, INHIBIT_TIME = 17, ACK_TIMER = 1, REPLACEMENT = 0xFFFD };

static bool is(const bp_dnet_pending *request, uint16_t class_id, uint8_t attribute) {
    return request->class_id == class_id && request->instance != 0 && request->data[0] == attribute;
}

static uint32_t number_in(bp_dnet_bytes value) {
    bp_reader in = bp_dnet_reader(value);
    return bp_read_le(&in, value.size < 4 ? value.size : 4);
}

static void say_object(bp_message *m, const bp_dnet_pending *request) {
    const char *name = bp_name_of(bp_dnet_classes, request->class_id);
    const char *connection = bp_name_of(bp_dnet_connections, request->instance);
    if (!name)
        BP_SAY(m, "class %02Xh instance %u", request->class_id, request->instance);
    else if (request->instance == 0)
        BP_SAY(m, "%s class", name);
    else if (request->class_id == BP_DNET_CONNECTION && connection)
        BP_SAY(m, "%s connection", connection);
    else if (request->instance == 1)
        BP_SAY(m, "%s object", name);
    else
        BP_SAY(m, "%s %02Xh", name, request->instance);
}

void bp_dnet_say_target(bp_message *m, const bp_dnet_pending *request) {
    if (!bp_wants_text(m))
        return;
    const char *name =
        bp_dnet_attribute_name(request->class_id, request->instance, request->data[0]);
    const bool is_plain = request->instance == 1 && (request->class_id == BP_DNET_IDENTITY ||
                                                     request->class_id == BP_DNET_DEVICENET);
    if (!bp_dnet_has_attribute(request)) {
        say_object(m, request);
    } else if (name && is_plain) {
        BP_SAY(m, "%s", name);
    } else {
        say_object(m, request);
        if (name)
            BP_SAY(m, " %s", name);
        else
            BP_SAY(m, " attribute %u", request->data[0]);
    }
}

/* A length and as many characters of Latin-1. */
static bool is_short_string(bp_dnet_bytes value) {
    return value.size == 1U + bp_dnet_byte(value, 0);
}

static void dissect_name(bp_message *m, bp_dnet_piece value) {
    char buffer[3 * UINT8_MAX + 1];
    bp_text name = bp_text_in(buffer, sizeof buffer);
    for (size_t i = 1; i < value.data.size; i++)
        bp_text_character(&name, value.data.bytes[i] == 0 ? REPLACEMENT : value.data.bytes[i]);
    bp_add_string(m, FIELD(PRODUCT_NAME), value.is_in_frame ? value.offset : 0,
                  value.is_in_frame ? value.data.size : 0, buffer);
    BP_SAY(m, ": \"%s\"", buffer);
}

static void dissect_allocation(bp_message *m, bp_dnet_piece value) {
    const uint8_t master = bp_dnet_byte(value.data, 1);
    bp_dnet_add_number(m, FIELD(CHOICE), value, 1, bp_dnet_byte(value.data, 0));
    bp_dnet_add_number(m, FIELD(MASTER), bp_dnet_piece_from(value, 1), 1, master);
    BP_SAY(m, ": ");
    if (bp_wants_text(m))
        bp_dnet_name_choice(&m->summary, bp_dnet_byte(value.data, 0));
    if (master < BP_DNET_NODES)
        BP_SAY(m, ", by master %u", master);
}

static const char *unit_of(const bp_dnet_pending *request, uint32_t number) {
    if (is(request, BP_DNET_CONNECTION, BP_DNET_PRODUCED_SIZE) ||
        is(request, BP_DNET_CONNECTION, BP_DNET_CONSUMED_SIZE))
        return number == 1 ? " byte" : " bytes";
    const bool is_time = is(request, BP_DNET_CONNECTION, BP_DNET_PACKET_RATE) ||
                         is(request, BP_DNET_CONNECTION, INHIBIT_TIME) ||
                         is(request, BP_DNET_ACK_HANDLER, ACK_TIMER);
    return is_time ? " ms" : "";
}

static void dissect_number(bp_message *m, const bp_dnet_pending *request, bp_dnet_piece value) {
    const uint32_t number = number_in(value.data);
    const char *state =
        is(request, BP_DNET_CONNECTION, BP_DNET_STATE) ? bp_name_of(bp_dnet_states, number) : NULL;
    bp_dnet_add_number(m, FIELD(VALUE), value, value.data.size, number);
    if (is(request, BP_DNET_IDENTITY, BP_DNET_VENDOR))
        bp_dnet_add_number(m, FIELD(VENDOR), value, value.data.size, number);
    if (state) {
        bp_dnet_add_number(m, FIELD(STATE), value, value.data.size, number);
        BP_SAY(m, ": %s", state);
    } else if (is(request, BP_DNET_IDENTITY, REVISION)) {
        BP_SAY(m, ": %u.%u", bp_dnet_byte(value.data, 0), bp_dnet_byte(value.data, 1));
    } else {
        BP_SAY(m, ": %lu%s", (unsigned long)number, unit_of(request, number));
    }
}

void bp_dnet_dissect_value(bp_message *m, const bp_dnet_pending *request, bp_dnet_piece value) {
    const size_t size = value.data.size;
    if (m->wants == 0)
        return;
    if (is(request, BP_DNET_IDENTITY, BP_DNET_PRODUCT_NAME) && is_short_string(value.data)) {
        dissect_name(m, value);
    } else if (is(request, BP_DNET_DEVICENET, BP_DNET_ALLOCATION) && size == 2) {
        dissect_allocation(m, value);
    } else if (is(request, BP_DNET_IDENTITY, SERIAL_NUMBER) && size == 4) {
        bp_dnet_add_number(m, FIELD(SERIAL), value, size, number_in(value.data));
        BP_SAY(m, ": %08lX", (unsigned long)number_in(value.data));
    } else if (size <= 2 && (request->class_id != BP_DNET_ASSEMBLY || request->instance == 0)) {
        dissect_number(m, request, value);
    } else {
        bp_dnet_say_bytes(m, value.data);
    }
}

static void learn_size(bp_dnet_station *station, const bp_dnet_pending *request, int32_t size) {
    static const bp_dnet_io_kind produced[BP_DNET_INSTANCES] = {
        [BP_DNET_POLLED] = BP_DNET_POLL_INPUTS,
        [BP_DNET_STROBED] = BP_DNET_STROBE_INPUTS,
        [BP_DNET_PRODUCING] = BP_DNET_PRODUCED_INPUTS};
    if (request->instance < BP_DNET_POLLED || request->instance >= BP_DNET_INSTANCES)
        return;
    if (request->data[0] == BP_DNET_PRODUCED_SIZE)
        bp_dnet_reassembly_size(&station->reassemblies[produced[request->instance]], size, true);
    else if (request->data[0] == BP_DNET_CONSUMED_SIZE && request->instance == BP_DNET_POLLED)
        bp_dnet_reassembly_size(&station->reassemblies[BP_DNET_OUTPUTS], size, true);
}

static void learn_allocation(bp_dnet_station *station, bp_dnet_bytes value) {
    station->choice = bp_dnet_byte(value, 0);
    station->lost_track = false;
    if (bp_dnet_byte(value, 1) < BP_DNET_NODES)
        station->master = bp_dnet_byte(value, 1);
}

void bp_dnet_learn_value(bp_dnet_context *c, const bp_dnet_pending *request, bp_dnet_bytes value) {
    bp_dnet_station *station = c->station;
    const uint8_t attribute = request->data[0];
    if (is(request, BP_DNET_IDENTITY, BP_DNET_PRODUCT_NAME) && is_short_string(value)) {
        station->namesake = bp_dnet_model_called((bp_dnet_bytes){value.bytes + 1, value.size - 1});
        station->has_new_identity = true;
    } else if (value.size != 2 || request->instance == 0) {
        return;
    } else if (request->class_id == BP_DNET_IDENTITY && attribute <= BP_DNET_PRODUCT_CODE) {
        station->identity[attribute] = (int32_t)number_in(value);
        station->has_new_identity = true;
    } else if (request->class_id == BP_DNET_CONNECTION) {
        learn_size(station, request, (int32_t)number_in(value));
    } else if (is(request, BP_DNET_DEVICENET, BP_DNET_ALLOCATION)) {
        learn_allocation(station, value);
    }
}
