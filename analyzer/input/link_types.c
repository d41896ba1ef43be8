#include "analyzer/input/link_types.h"

#include "analyzer/input/network.h"

#include <pcap/pcap.h>

link_content link_content_of(int link_type) {
    if (link_type == BP_RECORD_LINK_TYPE)
        return CARRIES_RECORDS;
    if (link_type == DLT_EN10MB || is_network_link(link_type))
        return CARRIES_NETWORK;
    if (link_type == DLT_CAN_SOCKETCAN)
        return CARRIES_SOCKETCAN;
    if (link_type == DLT_PROFIBUS_DL)
        return CARRIES_SERIAL_FRAMES;
    if (link_type == DLT_RTAC_SERIAL)
        return CARRIES_RTAC;
    return link_type >= DLT_USER0 && link_type <= DLT_USER15 ? CARRIES_SERIAL_BYTES
                                                             : CARRIES_NOTHING_KNOWN;
}

bool link_type_stored_as(int link_type, int *stored_as, failure *why) {
    const link_content content = link_content_of(link_type);
    *stored_as = content == CARRIES_NETWORK ? link_type : BP_RECORD_LINK_TYPE;
    if (content != CARRIES_NOTHING_KNOWN)
        return true;
    const char *title = pcap_datalink_val_to_description(link_type);
    return FAIL(why,
                "link type %d (%s) is not one that busproof reads; it reads Ethernet, Linux "
                "cooked, loopback, raw IP, SocketCAN, PROFIBUS, RTAC serial and USER types",
                link_type, title ? title : "unknown");
}
