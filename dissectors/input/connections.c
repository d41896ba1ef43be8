#include "dissectors/input/connections.h"

#include "dissectors/input/entries.h"
#include "dissectors/preferences.h"
#include "pipeline/carriers/connection.h"

#include <string.h>

typedef struct {
    tcp_endpoint ends[2]; /* the lesser first; the key of the table */
    connection connection;
    connection_settings settings;
    uint16_t chosen_port;
    source source;
    const bp_protocol *protocol; /* the latest that it was found to have */
} followed;

static wmem_map_t *connections;

static guint hash_ends(gconstpointer key) {
    return wmem_strong_hash(key, 2 * sizeof(tcp_endpoint));
}

static gboolean same_ends(gconstpointer a, gconstpointer b) {
    return memcmp(a, b, 2 * sizeof(tcp_endpoint)) == 0;
}

static void abandon(gpointer key, gpointer value, gpointer unused) {
    (void)key, (void)unused;
    connection_abandon(&((followed *)value)->connection);
}

static void open_file(void) { connections = wmem_map_new(wmem_file_scope(), hash_ends, same_ends); }

static void close_file(void) {
    if (connections)
        wmem_map_foreach(connections, abandon, NULL);
    connections = NULL;
}

void connections_register(void) {
    register_init_routine(open_file);
    register_cleanup_routine(close_file);
}

static void choose(followed *self, const bp_protocol *protocol, uint16_t port) {
    self->protocol = protocol;
    self->chosen_port = port;
    self->settings.chosen = (port_choices){protocol, &self->chosen_port, protocol != NULL};
}

/* Decode As on a port means what -p with --port does. It is looked up, since Wireshark calls no
 * dissector for a handshake. A dissector that is called all the same is obeyed too. */
static void begin(followed *self, const tcp_packet *packet, const bp_protocol *called) {
    const uint16_t lower = MIN(packet->source.port, packet->destination.port);
    const uint16_t higher = MAX(packet->source.port, packet->destination.port);
    connection_abandon(&self->connection);
    self->source = (source){0};
    self->settings = (connection_settings){.pipeline = file_pipeline(),
                                           .backlog = &self->source.backlog,
                                           .config = preferred_config()};
    if (chosen_for_port(lower) || !chosen_for_port(higher))
        choose(self, chosen_for_port(lower) ? chosen_for_port(lower) : called, lower);
    else
        choose(self, chosen_for_port(higher), higher);
    connection_open(&self->connection, &self->settings, packet);
}

static bool is_foreign(const followed *self) {
    return self->connection.stream && stream_is_foreign(self->connection.stream);
}

static followed *connection_of(const tcp_packet *packet, const bp_protocol *called) {
    const bool is_lesser = memcmp(&packet->source, &packet->destination, sizeof packet->source) < 0;
    const tcp_endpoint ends[] = {is_lesser ? packet->source : packet->destination,
                                 is_lesser ? packet->destination : packet->source};
    followed *self = wmem_map_lookup(connections, ends);
    if (!self && connection_begins_with(packet)) {
        self = wmem_new0(wmem_file_scope(), followed);
        memcpy(self->ends, ends, sizeof self->ends);
        wmem_map_insert(connections, self->ends, self);
        begin(self, packet, called);
    } else if (self && ((called && !self->protocol) ||
                        (is_foreign(self) && (packet->segment.flags & TCP_SYN)))) {
        begin(self, packet, called);
    }
    return self && !is_foreign(self) ? self : NULL;
}

static tcp_endpoint endpoint_of(const address *host, uint32_t port) {
    tcp_endpoint made = {.port = (uint16_t)port};
    tcp_endpoint_set_address(&made, host->data, (size_t)host->len);
    return made;
}

static tcp_packet tcp_packet_of(const found_segment *found, const packet_info *pinfo) {
    const captured_packet payload = packet_of(found->payload, pinfo);
    return (tcp_packet){.source = endpoint_of(&pinfo->net_src, pinfo->srcport),
                        .destination = endpoint_of(&pinfo->net_dst, pinfo->destport),
                        .segment = {.flags = found->flags,
                                    .sequence = found->sequence,
                                    .acknowledged = found->acknowledged,
                                    .bytes = payload.bytes,
                                    .size = payload.size,
                                    .snapped = payload.original_size - payload.size,
                                    .time = payload.time,
                                    .frame = pinfo->num}};
}

const bp_protocol *connections_follow(const found_segment *found, claim how, packet_info *pinfo,
                                      packet_result *result) {
    tcp_packet packet = tcp_packet_of(found, pinfo);
    followed *self = connection_of(&packet, how.chosen);
    if (!self)
        return NULL;
    connection *link = &self->connection;
    self->source.is_offered |= how.offered;
    (void)connection_claims(link, &packet);
    feeding_begin(&self->source, found->payload, pinfo);
    tcp_reassembly_add(&link->reassembly, &packet.segment);
    if (link->reassembly.held_bytes > MOST_HELD_BYTES)
        connection_flush(link, HELD_BYTES_LIMIT);
    *result = feeding_end();
    if (is_foreign(self))
        tcp_reassembly_free(&link->reassembly);
    const bp_protocol *present = link->stream ? stream_protocol(link->stream) : NULL;
    if (present || result->held_by)
        self->protocol = present ? present : result->held_by;
    return present || result->first ? self->protocol : NULL;
}
