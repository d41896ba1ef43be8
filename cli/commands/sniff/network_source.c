/* Traffic from net:IFACE. */
#include "analyzer/input/link_types.h"
#include "cli/commands/sniff/reconnect.h"
#include "cli/commands/sniff/source.h"
#include "link/clock.h"
#include "link/network.h"
#include "support/memory.h"

#define DROP_REPORTS (5 * BP_SECOND)

typedef struct {
    source source;
    const sniff_plan *plan;
    char ports[1024];
    network *network; /* NULL while the interface is gone */
    reconnect reconnect;
    analysis *analysis;
    uint64_t packets;
    uint64_t earlier_drops; /* before the interface was last gone */
    uint64_t drops;
    bp_time next_look;
} network_source;

static void add_port(bp_text *filter, uint16_t port) {
    if (port != 0)
        bp_text_add(filter, "%stcp port %u", filter->size > 0 ? " or " : "", port);
}

static void list_ports(network_source *self) {
    const analysis_settings *settings = &self->source.settings;
    bp_text filter = bp_text_in(self->ports, sizeof self->ports);
    for (size_t i = 0; bp_protocol_at(i); i++)
        add_port(&filter, bp_protocol_at(i)->tcp_port);
    for (size_t i = 0; i < settings->port_count; i++)
        add_port(&filter, settings->ports[i]);
}

static exit_status open_interface(network_source *self, failure *why) {
    const sniff_plan *plan = self->plan;
    return network_open(&self->network, plan->interface, plan->filter ? plan->filter : self->ports,
                        !plan->filter, why);
}

static void take_packet(void *context, const captured_packet *packet) {
    network_source *self = context;
    failure why;
    self->packets++;
    if (!analysis_packet(self->analysis, packet, &why))
        log_message("%s", why.text);
}

static void count_drops(network_source *self) {
    if (self->network)
        self->drops = self->earlier_drops + network_drops(self->network);
}

static void report_new_drops(network_source *self, bp_time now) {
    const uint64_t before = self->drops;
    self->next_look = now + DROP_REPORTS;
    count_drops(self);
    if (self->drops != before)
        log_message("the kernel has dropped %llu packets so far", (unsigned long long)self->drops);
}

static bool await_interface(network_source *self, failure *why) {
    if (!reconnect_may_try(&self->reconnect) || open_interface(self, why) != EXIT_FINE)
        return reconnect_may_wait(&self->reconnect, why);
    reconnect_end(&self->reconnect, self->plan->interface);
    return true;
}

static bool read_interface(network_source *self, failure *why) {
    const bp_time now = clock_now();
    if (now >= self->next_look)
        report_new_drops(self, now);
    if (network_read(self->network, take_packet, self, why)) {
        analysis_idle(self->analysis, now - 2 * NETWORK_DELAY);
        return true;
    }
    count_drops(self);
    self->earlier_drops = self->drops;
    network_close(self->network);
    self->network = NULL;
    return reconnect_begin(&self->reconnect, self->plan->reconnect, why);
}

static bool read_network(source *base, failure *why) {
    network_source *self = (network_source *)base;
    if (!self->analysis)
        self->analysis = analysis_start(&base->settings);
    const bool fine = self->network ? read_interface(self, why) : await_interface(self, why);
    base->watches[0].fd = self->network ? network_descriptor(self->network) : -1;
    bp_text status = bp_text_in(base->status, sizeof base->status);
    if (self->network)
        bp_text_add(&status, "%llu packets dropped", (unsigned long long)self->drops);
    else
        bp_text_add(&status, "waiting for it to come back");
    return fine;
}

/* The kernel still holds the last batch. */
static void read_last_packets(network_source *self) {
    const bp_time end = clock_now() + 3 * NETWORK_DELAY;
    failure ignored;
    do
        wait_for(self->source.watches, 1, end);
    while (network_read(self->network, take_packet, self, &ignored) && clock_now() < end);
}

static bool close_network(source *base, failure *why) {
    network_source *self = (network_source *)base;
    const bool present = self->network || FAIL(why, "%s", self->reconnect.cause.text);
    if (self->analysis) {
        if (present)
            read_last_packets(self);
        count_drops(self);
        (void)analysis_finish(self->analysis);
        log_message("%llu packets captured, %llu dropped by the kernel",
                    (unsigned long long)self->packets, (unsigned long long)self->drops);
    }
    network_close(self->network);
    free(self);
    return present;
}

exit_status network_source_open(source **opened, const sniff_plan *plan, failure *why) {
    network_source *self = allocate(sizeof *self);
    self->source = (source){.read = read_network,
                            .close = close_network,
                            .watches = {{.fd = -1, .events = POLLIN}, {.fd = -1}},
                            .settings = plan->options.analysis};
    self->plan = plan;
    list_ports(self);
    exit_status status = open_interface(self, why);
    if (status == EXIT_FINE &&
        !link_type_stored_as(network_link_type(self->network), &self->source.link_type, why)) {
        failure_place(why, "net:%s", plan->interface);
        status = EXIT_UNREADABLE;
    }
    if (status != EXIT_FINE) {
        network_close(self->network);
        free(self);
        return status;
    }
    bp_text title = bp_text_in(self->source.title, sizeof self->source.title);
    bp_text_add(&title, "listening for '%s' on net:%s", plan->filter ? plan->filter : self->ports,
                plan->interface);
    *opened = &self->source;
    return EXIT_FINE;
}
