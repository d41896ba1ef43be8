/* Live packets from a network interface, through libpcap. */
#ifndef LINK_NETWORK_H
#define LINK_NETWORK_H

#include "support/traffic/capture_writer.h"

/* The kernel hands packets over in batches, at the latest after about this long. */
#define NETWORK_DELAY (50 * BP_MILLISECOND)

typedef struct network network;

/* `filter` is in the language of pcap-filter(7). With `also_tagged` it is applied inside VLAN
 * tags too. Returns EXIT_USAGE for a wrong filter, and EXIT_UNREADABLE for any other failure. */
exit_status network_open(network **opened, const char *interface, const char *filter,
                         bool also_tagged, failure *why);
void network_close(network *self);

int network_link_type(const network *self);
int network_descriptor(const network *self);

/* Passes on what has arrived, without waiting. False if the interface is gone. */
bool network_read(network *self, packet_receiver *receive, void *context, failure *why);

/* How many packets the kernel and the interface have dropped since opening. */
uint64_t network_drops(network *self);

#endif
