#include "dissectors/input/segment.h"

#include "core/reader.h"

enum {
    TCP = 6,
    TCP_HEADER = 20,
    IPV4_ADDRESSES_AT = 12,
    IPV6_ADDRESSES_AT = 8,
    IPV6_HOP_BY_HOP = 0,
    IPV6_ROUTING = 43,
    IPV6_OPTIONS = 60,
    HEADERS_WITHIN = 512, /* bytes of a frame, tunnels included */
};

/* `end` is where the segment ends on the wire, which may be past what was captured. */
static bool read_tcp(tvbuff_t *tvb, bp_reader in, size_t end, const packet_info *pinfo,
                     found_segment *found) {
    const size_t start = in.offset;
    if (bp_read_be(&in, 2) != pinfo->srcport || bp_read_be(&in, 2) != pinfo->destport)
        return false;
    found->sequence = bp_read_be(&in, 4);
    found->acknowledged = bp_read_be(&in, 4);
    const size_t data = start + (size_t)(bp_read_u8(&in) >> 4) * 4;
    found->flags = bp_read_u8(&in);
    if (in.truncated || data < start + TCP_HEADER || data > end || data > in.size)
        return false;
    found->payload = tvb_new_subset_length_caplen(tvb, (gint)data, (gint)(MIN(end, in.size) - data),
                                                  (gint)(end - data));
    return true;
}

/* These move past an IP header, and give the packet's length; 0 means all the rest, as with
 * segmentation offload. */
static bool skip_ipv4(bp_reader *in, size_t *length) {
    const uint8_t first = bp_peek(in, 0);
    *length = (size_t)bp_peek(in, 2) << 8 | bp_peek(in, 3);
    const bool is_fragment = (bp_peek(in, 6) & 0x3F) != 0 || bp_peek(in, 7) != 0;
    return first >> 4 == 4 && bp_peek(in, 9) == TCP && !is_fragment &&
           bp_read_bytes(in, (first & 0x0FU) * 4);
}

static bool skip_ipv6(bp_reader *in, size_t *length) {
    enum { HEADER = 40 };
    const size_t payload = (size_t)bp_peek(in, 4) << 8 | bp_peek(in, 5);
    *length = payload > 0 ? HEADER + payload : 0;
    uint8_t next = bp_peek(in, 6);
    if (bp_peek(in, 0) >> 4 != 6 || !bp_read_bytes(in, HEADER))
        return false;
    while (!in->truncated &&
           (next == IPV6_HOP_BY_HOP || next == IPV6_ROUTING || next == IPV6_OPTIONS)) {
        next = bp_peek(in, 0);
        (void)bp_read_bytes(in, (bp_peek(in, 1) + 1U) * 8);
    }
    return next == TCP && !in->truncated;
}

static bool has_addresses(const uint8_t *bytes, const packet_info *pinfo) {
    const size_t size = (size_t)pinfo->net_src.len;
    return bytes[0] == *(const uint8_t *)pinfo->net_src.data &&
           memcmp(bytes, pinfo->net_src.data, size) == 0 &&
           memcmp(bytes + size, pinfo->net_dst.data, size) == 0;
}

/* Whatever the link layers are, the IP header is where its pair of addresses stands. */
static bool find_behind_ip(tvbuff_t *tvb, bp_reader all, const packet_info *pinfo,
                           found_segment *found) {
    const bool is_ipv4 = pinfo->net_src.type == AT_IPv4;
    const size_t addresses_at = is_ipv4 ? IPV4_ADDRESSES_AT : IPV6_ADDRESSES_AT;
    const size_t needed = addresses_at + 2 * (size_t)pinfo->net_src.len;
    for (size_t start = 0; start < HEADERS_WITHIN && start + needed <= all.size; start++) {
        if (!has_addresses(all.bytes + start + addresses_at, pinfo))
            continue;
        bp_reader in = all;
        in.offset = start;
        size_t length;
        if (!(is_ipv4 ? skip_ipv4 : skip_ipv6)(&in, &length))
            continue;
        const size_t all_sent = tvb_reported_length(tvb);
        if (read_tcp(tvb, in, length > 0 ? MIN(start + length, all_sent) : all_sent, pinfo, found))
            return true;
    }
    return false;
}

bool find_segment(packet_info *pinfo, found_segment *found) {
    const int type = pinfo->net_src.type;
    if ((type != AT_IPv4 && type != AT_IPv6) || pinfo->net_dst.type != type)
        return false;
    for (GSList *source = pinfo->data_src; source; source = source->next) {
        tvbuff_t *tvb = get_data_source_tvb(source->data);
        const guint size = tvb_captured_length(tvb);
        if (size < TCP_HEADER)
            continue;
        const bp_reader all = bp_reader_of(tvb_get_ptr(tvb, 0, (gint)size), size);
        if (find_behind_ip(tvb, all, pinfo, found))
            return true;
        /* Reassembled IP fragments begin with the TCP header. */
        if (source != pinfo->data_src && read_tcp(tvb, all, size, pinfo, found))
            return true;
    }
    return false;
}
