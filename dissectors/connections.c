#include "dissectors/connections.h"

#include "dissectors/preferences.h"

#include <string.h>

enum {
    /* The score that detection needs away from a protocol's own port: one short message is too
     * little there, and a serial protocol must be beyond doubt. */
    SURE_ON_ANY_PORT = 70,
    SURE_FOR_SERIAL = 90,
    TRIES_ON_ANY_PORT = 2, /* full backlogs */
    TRIES_ON_OUR_PORT = 16,
    MAX_HELD_BYTES = 8 << 20,
};

typedef struct {
    uint8_t address[16];
    uint32_t port;
} endpoint;

typedef struct {
    endpoint ends[2]; /* the lesser first; the key of the table */
    uint8_t device;   /* which of them */
    bool is_guessed;  /* no port or handshake shows that */
    bool swapped;     /* the device has turned out to be the other one */
    bool offered;
    uint8_t tries_left;
    tcp_reassembly order;
    decoder decoder;
    const reading *packet; /* while a segment is being added */
} connection;

static wmem_map_t *connections;

/* From an endpoint to the protocol that it has been seen to serve. */
static wmem_map_t *servers;

static guint hash_endpoint(gconstpointer key) { return wmem_strong_hash(key, sizeof(endpoint)); }
static guint hash_ends(gconstpointer key) { return wmem_strong_hash(key, 2 * sizeof(endpoint)); }

static gboolean same_endpoint(gconstpointer a, gconstpointer b) {
    return memcmp(a, b, sizeof(endpoint)) == 0;
}

static gboolean same_ends(gconstpointer a, gconstpointer b) {
    return memcmp(a, b, 2 * sizeof(endpoint)) == 0;
}

static void forget(connection *self) {
    self->packet = NULL;
    tcp_reassembly_flush(&self->order);
    decoder_release(&self->decoder);
}

static void forget_entry(gpointer key, gpointer value, gpointer unused) {
    (void)key, (void)unused;
    forget(value);
}

static void open_file(void) {
    connections = wmem_map_new(wmem_file_scope(), hash_ends, same_ends);
    servers = wmem_map_new(wmem_file_scope(), hash_endpoint, same_endpoint);
}

static void close_file(void) {
    if (connections)
        wmem_map_foreach(connections, forget_entry, NULL);
    connections = servers = NULL;
}

void connections_register(void) {
    register_init_routine(open_file);
    register_cleanup_routine(close_file);
}

static const bp_protocol *owner_of(uint32_t port) {
    const bp_protocol *protocol;
    for (size_t i = 0; port != 0 && (protocol = bp_protocol_at(i)) != NULL; i++)
        if (protocol->tcp_port == port)
            return protocol;
    return NULL;
}

static endpoint *device_of(connection *self) { return &self->ends[self->device ^ self->swapped]; }

static void swap_sides(connection *self) {
    self->swapped = !self->swapped;
    decoder_swap_sides(&self->decoder);
}

static void start(connection *self, const bp_protocol *protocol) {
    const bp_monitor_config config = preferred_config(bp_usual_tolerance(BP_TCP));
    decoder_start(&self->decoder, protocol, &config, self->packet);
}

static uint32_t needed_score(connection *self, const bp_protocol *protocol, bool is_over) {
    if (is_over || protocol == owner_of(device_of(self)->port))
        return BP_SURE;
    return protocol->medium == BP_TCP ? SURE_ON_ANY_PORT : SURE_FOR_SERIAL;
}

static const bp_protocol *recognised(connection *self, bool is_over) {
    const bp_protocol *known = wmem_map_lookup(servers, device_of(self));
    if (known)
        return known;
    const bp_detection found = decoder_detect(&self->decoder, BP_TCP);
    const bool is_sure = found.best && found.score >= needed_score(self, found.best, is_over);
    return is_sure && (is_over || !found.rival) ? found.best : NULL;
}

static void detect(connection *self, bool is_over) {
    const bp_protocol *protocol = recognised(self, is_over);
    if (!protocol && self->is_guessed) {
        swap_sides(self);
        protocol = recognised(self, is_over);
        if (!protocol)
            swap_sides(self);
    }
    if (protocol) {
        wmem_map_insert(servers, wmem_memdup(wmem_file_scope(), device_of(self), sizeof(endpoint)),
                        (void *)protocol);
        start(self, protocol);
    }
}

static void receive_chunk(void *context, const bp_chunk *chunk, uint64_t frame) {
    connection *self = context;
    if (!self->packet || self->tries_left == 0)
        return;
    bp_chunk seen = *chunk;
    if (self->swapped)
        seen.from = other_side(seen.from);
    if (!decoder_feed(&self->decoder, &seen, (uint32_t)frame, self->packet))
        self->tries_left--;
    const bool is_over = chunk->flags & BP_CHUNK_END;
    if (!self->decoder.monitor && self->offered && (chunk->size > 0 || is_over))
        detect(self, is_over);
    if (is_over) {
        decoder_release(&self->decoder);
        self->offered = false;
    }
}

static endpoint endpoint_of(const address *host, uint32_t port) {
    endpoint made = {.port = port};
    memcpy(made.address, host->data, MIN((size_t)host->len, sizeof made.address));
    return made;
}

/* A known port counts most, then the handshake, and failing both the lower port is the device. */
static connection *new_connection(const endpoint ends[2], uint8_t sender, uint8_t flags) {
    connection *self = wmem_new0(wmem_file_scope(), connection);
    memcpy(self->ends, ends, sizeof self->ends);
    self->order = (tcp_reassembly){.receive = receive_chunk, .context = self};
    const bool is_ours[] = {owner_of(ends[0].port) != NULL, owner_of(ends[1].port) != NULL};
    self->is_guessed = is_ours[0] == is_ours[1];
    if (!self->is_guessed)
        self->device = is_ours[1];
    else if (flags & TCP_SYN)
        self->device = flags & TCP_ACK ? sender : !sender;
    else
        self->device = ends[1].port < ends[0].port;
    self->tries_left = is_ours[0] || is_ours[1] ? TRIES_ON_OUR_PORT : TRIES_ON_ANY_PORT;
    wmem_map_insert(connections, self->ends, self);
    return self;
}

static connection *connection_of(const packet_info *pinfo, tcp_segment *segment) {
    const endpoint source = endpoint_of(&pinfo->net_src, pinfo->srcport);
    const endpoint destination = endpoint_of(&pinfo->net_dst, pinfo->destport);
    const uint8_t sender = memcmp(&source, &destination, sizeof source) > 0;
    const endpoint ends[] = {sender ? destination : source, sender ? source : destination};
    connection *self = wmem_map_lookup(connections, ends);
    const bool begins_anew = self && self->tries_left == 0 && (segment->flags & TCP_SYN);
    if (begins_anew || (!self && (segment->size > 0 || (segment->flags & TCP_SYN))))
        self = new_connection(ends, sender, segment->flags);
    if (self)
        segment->from = sender == self->device ? BP_DEVICE : BP_CONTROLLER;
    return self;
}

static void obey(connection *self, const bp_protocol *chosen) {
    if (self->tries_left == 0) {
        self->order = (tcp_reassembly){.receive = receive_chunk, .context = self};
        self->tries_left = 1;
    }
    const uint32_t port = self->packet->pinfo->match_uint;
    if (device_of(self)->port != port && (self->ends[0].port == port || self->ends[1].port == port))
        swap_sides(self);
    start(self, chosen);
}

const bp_protocol *connections_follow(tcp_segment segment, claim how, const reading *packet) {
    connection *self = connection_of(packet->pinfo, &segment);
    if (!self || (self->tries_left == 0 && !how.chosen))
        return NULL;
    self->packet = packet;
    self->offered |= how.offered;
    if (how.chosen && !self->decoder.monitor)
        obey(self, how.chosen);
    tcp_reassembly_add(&self->order, &segment);
    if (self->order.held_bytes > MAX_HELD_BYTES)
        tcp_reassembly_flush(&self->order);
    if (self->tries_left == 0)
        forget(self);
    self->packet = NULL;
    return self->decoder.monitor || packet->result->first ? self->decoder.protocol : NULL;
}
