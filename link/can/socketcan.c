/* can:IFACE, a SocketCAN interface. Its bit rate and mode are the administrator's to set. */
#include "link/can/socketcan.h"

#include "core/reader.h"
#include "link/can/controller.h"
#include "link/clock.h"
#include "link/kind.h"

#include <errno.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/socket.h>
#include <unistd.h>

#define TOLERANCE (20 * BP_MILLISECOND)

typedef struct {
    bus_link link;
    uint32_t dropped;
    uint8_t bytes[6 + CANFD_MAX_DLEN];
} socketcan;

static bool fail_with(const char *name, int error, failure *why) {
    if (error == ENETDOWN)
        return FAIL(why,
                    "%s: the interface is down; bring it up with 'ip link set IFACE up type can "
                    "bitrate 125000'",
                    name);
    if (error == ENODEV || error == ENXIO)
        return FAIL(why, "%s: no such CAN interface; 'ip link show type can' lists them", name);
    if (error == EAFNOSUPPORT || error == EPROTONOSUPPORT)
        return FAIL(why,
                    "%s: this kernel has no SocketCAN; load the module can_raw, or use slcan:TTY",
                    name);
    if (error == ENOBUFS || error == EAGAIN)
        return FAIL(why,
                    "%s: no frame leaves; check the bit rate, and that another node is on the bus",
                    name);
    return FAIL(why, "%s: %s", name, strerror(error));
}

static bool has_dropped(socketcan *self, struct msghdr *message) {
    const uint32_t before = self->dropped;
    for (struct cmsghdr *note = CMSG_FIRSTHDR(message); note; note = CMSG_NXTHDR(message, note))
        if (note->cmsg_level == SOL_SOCKET && note->cmsg_type == SO_RXQ_OVFL)
            memcpy(&self->dropped, CMSG_DATA(note), sizeof self->dropped);
    return self->dropped != before;
}

static bool reports_overrun(const struct canfd_frame *frame) {
    return (frame->can_id & CAN_ERR_FLAG) && (frame->can_id & CAN_ERR_CRTL) &&
           (frame->data[1] & CAN_ERR_CRTL_RX_OVERFLOW);
}

static size_t to_chunk(const struct canfd_frame *frame, bool is_classic, bp_writer out) {
    const bool is_plain = is_classic && frame->can_id <= CAN_SFF_MASK;
    bp_write_be(&out, is_plain ? frame->can_id : BP_CAN_OTHER, 2);
    if (!is_plain)
        bp_write_be(&out, frame->can_id, 4);
    if (!(frame->can_id & CAN_RTR_FLAG) && frame->len <= sizeof frame->data)
        bp_write_bytes(&out, frame->data, frame->len);
    return out.size;
}

static link_result socketcan_read(bus_link *link, bp_chunk *chunk, failure *why) {
    socketcan *self = (socketcan *)link;
    struct canfd_frame frame = {0};
    _Alignas(struct cmsghdr) uint8_t notes[CMSG_SPACE(sizeof self->dropped)] = {0};
    struct iovec place = {&frame, sizeof frame};
    struct msghdr message = {
        .msg_iov = &place, .msg_iovlen = 1, .msg_control = notes, .msg_controllen = sizeof notes};
    const ssize_t size = recvmsg(link->descriptor, &message, 0);
    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return LINK_NOTHING;
    if (size <= 0) {
        (void)fail_with(link->name, size < 0 ? errno : ENODEV, why);
        return LINK_FAILED;
    }
    chunk->bytes = self->bytes;
    chunk->size =
        to_chunk(&frame, (size_t)size == CAN_MTU, bp_writer_in(self->bytes, sizeof self->bytes));
    chunk->flags = has_dropped(self, &message) || reports_overrun(&frame) ? BP_CHUNK_GAP : 0;
    return LINK_CHUNK;
}

static bool from_chunk(const bp_chunk *chunk, struct can_frame *frame) {
    bp_reader in = bp_reader_of(chunk->bytes, chunk->size);
    const uint32_t start = bp_read_be(&in, 2);
    *frame = (struct can_frame){.can_id = start == BP_CAN_OTHER ? bp_read_be(&in, 4) : start};
    if (in.truncated || bp_remaining(&in) > CAN_MAX_DLEN ||
        (start > CAN_SFF_MASK && start != BP_CAN_OTHER))
        return false;
    while (bp_remaining(&in) > 0)
        frame->data[frame->can_dlc++] = bp_read_u8(&in);
    return true;
}

/* A burst of fragments overfills the interface's short queue, and poll does not say when it has
 * room again. */
static bool socketcan_write(bus_link *link, const bp_chunk *chunk, failure *why) {
    const bp_time deadline = clock_now() + BP_SECOND;
    struct can_frame frame;
    if (!from_chunk(chunk, &frame))
        return FAIL(why,
                    "%s: %zu bytes are no CAN frame: it has an identifier of two bytes, up to "
                    "07 FF, and at most 8 data bytes",
                    link->name, chunk->size);
    while (send(link->descriptor, &frame, sizeof frame, MSG_NOSIGNAL) < 0) {
        const int error = errno;
        if ((error != ENOBUFS && error != EAGAIN && error != EINTR) || clock_now() >= deadline)
            return fail_with(link->name, error, why);
        wait_for(NULL, 0, clock_now() + BP_MILLISECOND);
    }
    return true;
}

static void socketcan_close(bus_link *link) { (void)close(link->descriptor); }

bus_link *socketcan_adopt(int descriptor, const link_request *request) {
    static const link_methods methods = {
        .read = socketcan_read, .write = socketcan_write, .close = socketcan_close};
    bus_link *link = link_allocate(sizeof(socketcan), &methods, request);
    link->descriptor = descriptor;
    link->tolerance = TOLERANCE;
    return link;
}

/* An old kernel may lack any of the options; it then only shows less. */
static bool bind_to(int descriptor, unsigned interface) {
    const struct sockaddr_can address = {.can_family = AF_CAN, .can_ifindex = (int)interface};
    const can_err_mask_t errors = CAN_ERR_MASK;
    const int on = 1;
    (void)setsockopt(descriptor, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors);
    (void)setsockopt(descriptor, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof on);
    (void)setsockopt(descriptor, SOL_SOCKET, SO_RXQ_OVFL, &on, sizeof on);
    return bind(descriptor, (const struct sockaddr *)&address, sizeof address) == 0;
}

static bool check_controller(const char *name, unsigned interface, const link_request *request,
                             failure *why) {
    const can_controller controller = can_controller_ask(interface);
    if (!request->listen_only && controller.listens_only)
        return FAIL(why,
                    "%s: the interface is listen-only, so nothing can be sent; take it down "
                    "and run 'ip link set %s up type can listen-only off'",
                    request->address, name);
    if (request->listen_only && !controller.listens_only && !controller.is_virtual)
        log_message(
            "%s: busproof sends nothing, but the interface is not known to be listen-only and may "
            "acknowledge frames; take it down and run 'ip link set %s up type can listen-only on'",
            request->address, name);
    if (controller.baud != 0 && request->line.baud != 0 && controller.baud != request->line.baud)
        log_message("%s: the interface runs at %u bit/s, not %u; only 'ip link' changes that",
                    request->address, controller.baud, request->line.baud);
    return true;
}

bus_link *socketcan_open(const char *target, const link_request *request, failure *why) {
    const int descriptor = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
    const unsigned interface = descriptor >= 0 ? if_nametoindex(target) : 0;
    const bool is_bound = (interface != 0 && bind_to(descriptor, interface)) ||
                          fail_with(request->address, errno, why);
    if (is_bound && check_controller(target, interface, request, why))
        return socketcan_adopt(descriptor, request);
    if (descriptor >= 0)
        (void)close(descriptor);
    return NULL;
}
