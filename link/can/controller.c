#include "link/can/controller.h"

#include "core/reader.h"

#include <linux/can/netlink.h>
#include <linux/rtnetlink.h>
#include <sys/socket.h>
#include <unistd.h>

/* Copies the next `size` bytes, or leaves `value` as it is. */
static bool read_into(bp_reader *in, void *value, size_t size) {
    const uint8_t *bytes = bp_read_bytes(in, size);
    if (bytes)
        memcpy(value, bytes, size);
    return bytes != NULL;
}

/* The content of the first attribute of this type; empty if there is none. */
static bp_reader attribute(bp_reader list, unsigned type) {
    struct rtattr head;
    while (read_into(&list, &head, sizeof head) && head.rta_len >= sizeof head) {
        const size_t size = head.rta_len - sizeof head;
        const uint8_t *content = bp_read_bytes(&list, size);
        if (content && (head.rta_type & ~(unsigned)NLA_F_NESTED) == type)
            return bp_reader_of(content, size);
        bp_read_bytes(&list, RTA_ALIGN(size) - size);
    }
    return bp_reader_of(NULL, 0);
}

static bool is_called(bp_reader name, const char *wanted) {
    return name.bytes && name.size > strlen(wanted) &&
           memcmp(name.bytes, wanted, strlen(wanted) + 1) == 0;
}

can_controller can_controller_read(const uint8_t *reply, size_t size) {
    bp_reader in = bp_reader_of(reply, size);
    struct nlmsghdr head;
    struct can_ctrlmode mode = {0};
    can_controller result = {0};
    if (!read_into(&in, &head, sizeof head) || head.nlmsg_type != RTM_NEWLINK)
        return result;
    bp_read_bytes(&in, sizeof(struct ifinfomsg));
    const bp_reader info = attribute(in, IFLA_LINKINFO);
    const bp_reader kind = attribute(info, IFLA_INFO_KIND);
    result.is_virtual = is_called(kind, "vcan") || is_called(kind, "vxcan");
    if (!is_called(kind, "can"))
        return result;
    bp_reader modes = attribute(attribute(info, IFLA_INFO_DATA), IFLA_CAN_CTRLMODE);
    bp_reader timing = attribute(attribute(info, IFLA_INFO_DATA), IFLA_CAN_BITTIMING);
    (void)read_into(&modes, &mode, sizeof mode);
    (void)read_into(&timing, &result.baud, sizeof result.baud);
    result.listens_only = mode.flags & CAN_CTRLMODE_LISTENONLY;
    return result;
}

can_controller can_controller_ask(unsigned interface) {
    const struct {
        struct nlmsghdr head;
        struct ifinfomsg link;
    } request = {
        {.nlmsg_len = sizeof request, .nlmsg_type = RTM_GETLINK, .nlmsg_flags = NLM_F_REQUEST},
        {.ifi_index = (int)interface}};
    uint8_t reply[8192];
    ssize_t size = 0;
    const int kernel = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
    if (kernel >= 0 && send(kernel, &request, sizeof request, 0) > 0)
        size = recv(kernel, reply, sizeof reply, MSG_DONTWAIT);
    if (kernel >= 0)
        (void)close(kernel);
    return can_controller_read(reply, size > 0 ? (size_t)size : 0);
}
