#include "link/network.h"

#include "support/memory.h"

#include <pcap/pcap.h>

enum { KERNEL_BUFFER = 8 << 20, PACKETS_A_TURN = 4096 };

struct network {
    const char *interface;
    pcap_t *handle;
    uint64_t drops;
    packet_receiver *receive;
    void *context;
};

static const char *advice_for(int status) {
    if (status == PCAP_ERROR_PERM_DENIED || status == PCAP_ERROR_PROMISC_PERM_DENIED)
        return "; capturing needs root or CAP_NET_RAW: use sudo, with --user to give it up again";
    if (status == PCAP_ERROR_IFACE_NOT_UP)
        return "; bring it up with 'ip link set IFACE up'";
    return status == PCAP_ERROR_NO_SUCH_DEVICE ? "; 'ip link' lists the interfaces" : "";
}

/* A mirror port's packets are addressed to others, so the interface is promiscuous. */
static bool activate(network *self, failure *why) {
    char error[PCAP_ERRBUF_SIZE] = "";
    self->handle = pcap_create(self->interface, error);
    if (!self->handle)
        return FAIL(why, "%s", error);
    (void)pcap_set_snaplen(self->handle, CAPTURE_MAX_PACKET);
    (void)pcap_set_promisc(self->handle, 1);
    (void)pcap_set_timeout(self->handle, (int)(NETWORK_DELAY / BP_MILLISECOND));
    (void)pcap_set_buffer_size(self->handle, KERNEL_BUFFER);
    (void)pcap_set_tstamp_precision(self->handle, PCAP_TSTAMP_PRECISION_NANO);
    const int status = pcap_activate(self->handle);
    if (status < 0)
        return FAIL(why, "%s%s",
                    status == PCAP_ERROR ? pcap_geterr(self->handle) : pcap_statustostr(status),
                    advice_for(status));
    return pcap_setnonblock(self->handle, 1, error) == 0 || FAIL(why, "%s", error);
}

static bool set_filter(pcap_t *handle, const char *filter) {
    struct bpf_program program;
    if (pcap_compile(handle, &program, filter, 1, PCAP_NETMASK_UNKNOWN) != 0)
        return false;
    const bool done = pcap_setfilter(handle, &program) == 0;
    pcap_freecode(&program);
    return done;
}

/* Not every link type has VLAN tags. */
static bool choose_packets(network *self, const char *filter, bool also_tagged, failure *why) {
    char both[2048];
    bp_text text = bp_text_in(both, sizeof both);
    bp_text_add(&text, "(%s) or (vlan and (%s))", filter, filter);
    return (also_tagged && !text.cut && set_filter(self->handle, both)) ||
           set_filter(self->handle, filter) ||
           FAIL(why, "the filter '%s': %s", filter, pcap_geterr(self->handle));
}

exit_status network_open(network **opened, const char *interface, const char *filter,
                         bool also_tagged, failure *why) {
    network *self = allocate(sizeof *self);
    self->interface = interface;
    const bool active = activate(self, why);
    *opened = active && choose_packets(self, filter, also_tagged, why) ? self : NULL;
    if (*opened)
        return EXIT_FINE;
    failure_place(why, "net:%s", interface);
    network_close(self);
    return active ? EXIT_USAGE : EXIT_UNREADABLE;
}

void network_close(network *self) {
    if (self && self->handle)
        pcap_close(self->handle);
    free(self);
}

int network_link_type(const network *self) { return pcap_datalink(self->handle); }

int network_descriptor(const network *self) { return pcap_get_selectable_fd(self->handle); }

static void pass_on(u_char *context, const struct pcap_pkthdr *header, const u_char *bytes) {
    const network *self = (const network *)context;
    const bool nano = pcap_get_tstamp_precision(self->handle) == PCAP_TSTAMP_PRECISION_NANO;
    const captured_packet packet = {.link_type = network_link_type(self),
                                    .time = header->ts.tv_sec * BP_SECOND +
                                            header->ts.tv_usec * (nano ? 1 : BP_MICROSECOND),
                                    .bytes = bytes,
                                    .size = header->caplen,
                                    .original_size = header->len};
    self->receive(self->context, &packet);
}

bool network_read(network *self, packet_receiver *receive, void *context, failure *why) {
    self->receive = receive;
    self->context = context;
    return pcap_dispatch(self->handle, PACKETS_A_TURN, pass_on, (u_char *)self) >= 0 ||
           FAIL(why, "net:%s: %s", self->interface, pcap_geterr(self->handle));
}

uint64_t network_drops(network *self) {
    struct pcap_stat counts;
    if (pcap_stats(self->handle, &counts) == 0)
        self->drops = (uint64_t)counts.ps_drop + counts.ps_ifdrop;
    return self->drops;
}
