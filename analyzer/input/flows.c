#include "pipeline/pipeline.h"
#include "support/memory.h"

#include <busproof/registry.h>
#include <sys/queue.h>

enum { MAX_FLOWS = 4096, BUCKETS = 2 * MAX_FLOWS, MAX_HELD_BYTES = 8 << 20 };

typedef struct flow {
    tcp_endpoint device;
    tcp_endpoint controller;
    LIST_ENTRY(flow) in_bucket;
    TAILQ_ENTRY(flow) by_age;
    TAILQ_ENTRY(flow) by_hole;
    analysis *owner;
    stream *stream;  /* NULL between connections */
    bool is_spent;   /* ended or foreign: it gives way to a new flow first */
    bool is_guessed; /* no handshake or port shows which end is the device */
    tcp_reassembly order;
} flow;

TAILQ_HEAD(flow_queue, flow);

struct flow_table {
    LIST_HEAD(, flow) buckets[BUCKETS];
    struct flow_queue by_age[2]; /* by is_spent; the one longest silent comes first */
    struct flow_queue by_hole;   /* those that hold segments, the one longest waiting first */
    flow *latest;
    size_t count;
    size_t held_bytes;
    bool told_limit;
};

static uint64_t hash_endpoint(const tcp_endpoint *endpoint, uint64_t seed) {
    uint64_t halves[2];
    memcpy(halves, endpoint->address, sizeof halves);
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = (halves[0] ^ seed) * odd;
    hash = (hash ^ hash >> 32 ^ halves[1]) * odd;
    hash = (hash ^ hash >> 32 ^ endpoint->port) * odd;
    return hash >> 32;
}

/* The same in both directions. The table's address varies, so a file cannot aim at one bucket. */
static size_t bucket_of(const flow_table *table, const tcp_packet *packet) {
    return (hash_endpoint(&packet->source, (uintptr_t)table) +
            hash_endpoint(&packet->destination, (uintptr_t)table)) %
           BUCKETS;
}

static bool same_endpoint(const tcp_endpoint *a, const tcp_endpoint *b) {
    return a->port == b->port && memcmp(a->address, b->address, sizeof a->address) == 0;
}

static const bp_protocol *owner_of_port(uint16_t port) {
    const bp_protocol *protocol;
    for (size_t i = 0; (protocol = bp_protocol_at(i)) != NULL; i++)
        if (protocol->tcp_port == port && port != 0)
            return protocol;
    return NULL;
}

static bool is_named_port(const analysis *self, uint16_t port) {
    for (size_t i = 0; i < self->settings.port_count; i++)
        if (self->settings.ports[i] == port)
            return true;
    return false;
}

static int port_rank(const analysis *self, uint16_t port) {
    return is_named_port(self, port) ? 2 : owner_of_port(port) != NULL;
}

static stream *open_connection(const flow *each) {
    analysis *owner = each->owner;
    char name[sizeof owner->first_foreign];
    tcp_endpoint_name(&each->device, name, sizeof name);
    stream *opened = stream_open(owner, BP_TCP, name);
    const uint16_t port = each->device.port;
    const bp_protocol *named = owner->settings.protocol;
    const stream_info *known = &owner->known_servers[opened->info.place % KNOWN_SERVERS];
    opened->numbered = opened->fixed = true;
    opened->may_swap = each->is_guessed;
    opened->standing = port_rank(owner, port) > 0 ? ON_OUR_PORT : ON_ANY_PORT;
    opened->expected = is_named_port(owner, port) ? NULL : owner_of_port(port);
    opened->insisted = named && opened->standing == ON_OUR_PORT &&
                       (owner->settings.port_count == 0 || is_named_port(owner, port));
    if (opened->insisted && named->medium == BP_TCP)
        opened->info.protocol = named;
    else if (known->protocol && known->place == opened->info.place)
        opened->info.protocol = known->protocol;
    return opened;
}

static void receive_chunk(void *context, const bp_chunk *chunk, uint64_t frame) {
    flow *each = context;
    if (!each->stream)
        each->stream = open_connection(each);
    stream_feed(each->stream, chunk, frame);
    if (chunk->flags & BP_CHUNK_END) {
        stream_close(each->stream);
        each->stream = NULL;
    }
}

static void account_for_held(flow_table *table, flow *each, size_t before) {
    const size_t now = each->order.held_bytes;
    table->held_bytes += now - before;
    if (before == 0 && now > 0)
        TAILQ_INSERT_TAIL(&table->by_hole, each, by_hole);
    else if (before > 0 && now == 0)
        TAILQ_REMOVE(&table->by_hole, each, by_hole);
}

/* `limit` says why, if it is before the capture's end. */
static void flush(flow_table *table, flow *each, const char *limit) {
    const size_t before = each->order.held_bytes;
    const stream *open = each->stream;
    if (limit && open && (open->info.protocol || open->standing == ON_OUR_PORT))
        stream_note_limit(each->stream, limit);
    tcp_reassembly_flush(&each->order);
    account_for_held(table, each, before);
}

static void drop(flow_table *table, flow *each, const char *limit) {
    flush(table, each, limit);
    if (each->stream)
        stream_close(each->stream);
    LIST_REMOVE(each, in_bucket);
    TAILQ_REMOVE(&table->by_age[each->is_spent], each, by_age);
    table->count--;
    table->latest = NULL;
    free(each);
}

static void make_room(analysis *self) {
    flow_table *table = self->flows;
    flow *spent = TAILQ_FIRST(&table->by_age[true]);
    if (!spent && !table->told_limit) {
        table->told_limit = true;
        notice(self, "more than %d TCP connections at once; the oldest are dropped", MAX_FLOWS);
    }
    drop(table, spent ? spent : TAILQ_FIRST(&table->by_age[false]),
         spent ? NULL : "more than 4096 TCP connections at once: this one, the oldest, is dropped");
}

/* A known port counts most, then the handshake, and failing both the lower port is the device. */
static flow *new_flow(analysis *self, const tcp_packet *packet) {
    const int lead =
        port_rank(self, packet->source.port) - port_rank(self, packet->destination.port);
    const uint8_t flags = packet->segment.flags;
    bool from_device = packet->source.port < packet->destination.port;
    if (lead != 0)
        from_device = lead > 0;
    else if (flags & TCP_SYN)
        from_device = flags & TCP_ACK;
    flow *each = allocate(sizeof *each);
    each->owner = self;
    each->device = from_device ? packet->source : packet->destination;
    each->controller = from_device ? packet->destination : packet->source;
    each->is_guessed = lead == 0;
    each->order = (tcp_reassembly){.receive = receive_chunk, .context = each};
    return each;
}

/* Whether the packet is of this flow; if so, it is given its sender. */
static bool claims(const flow *each, tcp_packet *packet) {
    if (same_endpoint(&each->device, &packet->source) &&
        same_endpoint(&each->controller, &packet->destination))
        packet->segment.from = BP_DEVICE;
    else if (same_endpoint(&each->device, &packet->destination) &&
             same_endpoint(&each->controller, &packet->source))
        packet->segment.from = BP_CONTROLLER;
    else
        return false;
    return true;
}

static flow *find_flow(analysis *self, tcp_packet *packet) {
    flow_table *table = self->flows;
    if (table->latest && claims(table->latest, packet))
        return table->latest;
    const size_t bucket = bucket_of(table, packet);
    flow *each;
    LIST_FOREACH(each, &table->buckets[bucket], in_bucket) {
        if (claims(each, packet))
            return each;
    }
    if (packet->segment.size + packet->segment.snapped == 0 && !(packet->segment.flags & TCP_SYN))
        return NULL;
    if (table->count == MAX_FLOWS)
        make_room(self);
    each = new_flow(self, packet);
    (void)claims(each, packet);
    LIST_INSERT_HEAD(&table->buckets[bucket], each, in_bucket);
    TAILQ_INSERT_TAIL(&table->by_age[false], each, by_age);
    table->count++;
    return each;
}

static flow_table *new_table(void) {
    flow_table *table = allocate(sizeof *table);
    TAILQ_INIT(&table->by_age[false]);
    TAILQ_INIT(&table->by_age[true]);
    TAILQ_INIT(&table->by_hole);
    return table;
}

static void follow(flow_table *table, flow *each, const tcp_segment *segment) {
    const size_t before = each->order.held_bytes;
    tcp_reassembly_add(&each->order, segment);
    account_for_held(table, each, before);
    const bool is_spent = !each->stream || each->stream->standing == NOT_FOLLOWED;
    if (each != table->latest || is_spent != each->is_spent) {
        TAILQ_REMOVE(&table->by_age[each->is_spent], each, by_age);
        each->is_spent = is_spent;
        TAILQ_INSERT_TAIL(&table->by_age[is_spent], each, by_age);
        table->latest = each;
    }
    while (table->held_bytes > MAX_HELD_BYTES)
        flush(table, TAILQ_FIRST(&table->by_hole),
              "more than 8 MiB came out of order: the oldest missing segment is given up");
}

void flows_add(analysis *self, tcp_packet *packet) {
    if (!self->flows)
        self->flows = new_table();
    flow *each = find_flow(self, packet);
    if (!each)
        return;
    packet->segment.frame = self->totals.packets;
    follow(self->flows, each, &packet->segment);
}

void flows_finish(analysis *self) {
    flow_table *table = self->flows;
    for (size_t spent = 0; table && spent < BP_COUNT(table->by_age); spent++) {
        for (flow *each = TAILQ_FIRST(&table->by_age[spent]), *next; each; each = next) {
            next = TAILQ_NEXT(each, by_age);
            drop(table, each, NULL);
        }
    }
    free(table);
    self->flows = NULL;
}
