/* Explicit connections that are opened through group 3's unconnected port. Their frames name both
 * ends, so they can be read without the opening; but then they may be I/O, and are not judged. */
#include "devicenet/codec/names.h"
#include "devicenet/monitor/context.h"

enum { SELECTS_GROUP_1 = 0, SELECTS_GROUP_3 = 3, NIBBLE = 0x0F };

static bp_dnet_dialogue *find(bp_dnet_monitor *monitor, uint8_t client, uint8_t server) {
    for (size_t i = 0; i < monitor->dialogue_count; i++)
        if (monitor->dialogues[i].client == client && monitor->dialogues[i].server == server)
            return &monitor->dialogues[i];
    return NULL;
}

static bp_dnet_dialogue *make_room(bp_dnet_monitor *monitor) {
    if (monitor->dialogue_count < DNET_OPEN_DIALOGUES)
        return &monitor->dialogues[monitor->dialogue_count++];
    bp_dnet_dialogue *oldest = monitor->dialogues;
    for (size_t i = 1; i < DNET_OPEN_DIALOGUES; i++)
        if (monitor->dialogues[i].last_use < oldest->last_use)
            oldest = &monitor->dialogues[i];
    bp_dnet_dialogue_forget(monitor, oldest);
    return oldest;
}

static bp_dnet_dialogue *dialogue_of(bp_dnet_monitor *monitor, uint8_t client, uint8_t server) {
    bp_dnet_dialogue *dialogue = find(monitor, client, server);
    if (!dialogue) {
        dialogue = make_room(monitor);
        bp_dnet_dialogue_init(dialogue, server, client);
    }
    dialogue->last_use = ++monitor->uses;
    return dialogue;
}

/* Only a message's start says which way it goes; the rest follows the dialogue that awaits it. */
static bool is_from_server(bp_dnet_scene *s, uint8_t source, uint8_t destination) {
    const bp_dnet_bytes data = s->frame.data;
    const bp_dnet_fragment_type type = bp_dnet_type_of(bp_dnet_byte(data, 1));
    if (s->frame.group == 3 && s->frame.message >= DNET_PORT_RESPONSE)
        return s->frame.message == DNET_PORT_RESPONSE;
    if (!(bp_dnet_byte(data, 0) & DNET_FRAGMENTED))
        return bp_dnet_byte(data, 1) & DNET_IS_RESPONSE;
    if (type == DNET_FIRST)
        return bp_dnet_byte(data, 2) & DNET_IS_RESPONSE;
    const bp_dnet_dialogue *serving = find(s->monitor, destination, source);
    if (!serving || !find(s->monitor, source, destination))
        return serving != NULL;
    return type == DNET_ACK ? serving->flows[false].awaits_ack : serving->flows[true].assembly.open;
}

void bp_dnet_watch_opened(bp_dnet_scene *s) {
    const uint8_t source = s->frame.mac;
    const uint8_t destination = bp_dnet_byte(s->frame.data, 0) & DNET_MAC_MASK;
    const bool from_server = is_from_server(s, source, destination);
    const uint8_t server = from_server ? source : destination;
    const uint8_t client = from_server ? destination : source;
    if (!bp_dnet_address(s, bp_dnet_station_at(s->monitor, server),
                         from_server ? BP_DEVICE : BP_CONTROLLER, client))
        return;
    bp_dnet_dialogue *dialogue = dialogue_of(s->monitor, client, server);
    if (!from_server)
        bp_dnet_node_speaks(s, client);
    s->judges = dialogue->is_opened && dialogue->ids[from_server] == s->frame.id;
    bp_dnet_watch_explicit(s, dialogue, from_server);
}

static bool describe_format(bp_message *m, bp_dnet_piece data) {
    const uint8_t format = bp_dnet_byte(data.data, 0) & NIBBLE;
    bp_dnet_add_number(m, FIELD(BODY_FORMAT), data, 1, format);
    if (format < DNET_UNKNOWN_FORMAT)
        BP_SAY(m, ", with body format %s", bp_name_of(bp_dnet_formats, format));
    return format < DNET_UNKNOWN_FORMAT;
}

void bp_dnet_watch_port_request(bp_dnet_scene *s, bp_dnet_piece body) {
    const uint8_t service = bp_dnet_byte(body.data, 0);
    const bp_dnet_piece data = bp_dnet_piece_from(body, 1);
    bp_reader in = bp_dnet_reader(data.data);
    bp_dnet_add_data(s->m, data);
    if (service == DNET_ALLOCATE && data.data.size == 2) {
        BP_SAY(s->m, " opens an explicit connection to node %u", s->station->mac);
        describe_format(s->m, data);
    } else if (service == DNET_RELEASE && data.data.size == 2) {
        BP_SAY(s->m, " closes connection %lu of node %u", (unsigned long)bp_read_le(&in, 2),
               s->station->mac);
    } else {
        BP_SAY(s->m, " sends node %u service %02Xh unconnected", s->station->mac, service);
        bp_dnet_say_bytes(s->m, data.data);
    }
}

/* The request's last byte has the group and the client's message ID; the response has the
 * server's. */
static void open_dialogue(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue, uint8_t asked,
                          uint8_t granted) {
    const uint8_t macs[2] = {(uint8_t)dialogue->client, dialogue->server};
    const uint32_t messages[2] = {asked & NIBBLE, granted & NIBBLE};
    const uint32_t group = asked >> 4 == SELECTS_GROUP_1 ? 1 : 3;
    dialogue->is_tracked = true;
    dialogue->is_opened = group == 1 || asked >> 4 == SELECTS_GROUP_3;
    for (size_t end = 0; dialogue->is_opened && end < 2; end++) {
        dialogue->ids[end] = bp_dnet_id(group, messages[end], macs[end]);
        if (group == 1 && messages[end] < DNET_MULTICAST_RESPONSE)
            monitor->explicit_in_group_1[macs[end]] |= (uint16_t)(1U << messages[end]);
    }
}

static void close_dialogue(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue) {
    for (size_t end = 0; dialogue->is_opened && end < 2; end++)
        if (dialogue->ids[end] < bp_dnet_id(2, 0, 0))
            monitor->explicit_in_group_1[dialogue->ids[end] & DNET_MAC_MASK] &=
                (uint16_t) ~(1U << (dialogue->ids[end] >> 6));
    dialogue->is_opened = false;
}

void bp_dnet_watch_port_response(bp_dnet_scene *s, bp_dnet_dialogue *dialogue,
                                 const bp_dnet_pending *request, bp_dnet_piece body) {
    const bp_dnet_piece data = bp_dnet_piece_from(body, 1);
    bp_reader in = bp_dnet_reader(data.data);
    const uint8_t format = bp_read_u8(&in) & NIBBLE;
    const uint8_t messages = bp_read_u8(&in);
    const uint32_t instance = bp_read_le(&in, 2);
    bp_dnet_add_data(s->m, data);
    if (request->service == DNET_ALLOCATE && !in.truncated) {
        BP_SAY(s->m, " opens connection %lu", (unsigned long)instance);
        dialogue->format =
            describe_format(s->m, data) ? (bp_dnet_format)format : DNET_UNKNOWN_FORMAT;
        close_dialogue(s->monitor, dialogue);
        open_dialogue(s->monitor, dialogue, request->data[0], messages);
    } else if (request->service == DNET_RELEASE) {
        BP_SAY(s->m, " has closed the connection");
        close_dialogue(s->monitor, dialogue);
    } else {
        BP_SAY(s->m, " answers service %02Xh", request->service);
        bp_dnet_say_bytes(s->m, data.data);
    }
}
