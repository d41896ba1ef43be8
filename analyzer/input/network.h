/* Finding the TCP segment or CAN frame in a captured packet. */
#ifndef ANALYZER_INPUT_NETWORK_H
#define ANALYZER_INPUT_NETWORK_H

#include "support/traffic/capture_writer.h"
#include "support/traffic/tcp_reassembly.h"

/* IPv4 addresses are mapped into IPv6's. */
typedef struct {
    uint8_t address[16];
    uint16_t port;
} tcp_endpoint;

typedef struct {
    tcp_endpoint source;
    tcp_endpoint destination;
    tcp_segment segment; /* without side and frame */
} tcp_packet;

typedef enum { HOLDS_OTHER, HOLDS_TCP, HOLDS_CAN, HOLDS_TOO_LITTLE } packet_content;

bool is_network_link(int link_type);

/* For HOLDS_CAN, `rest` is left at a SocketCAN frame in the host's byte order. */
packet_content network_unwrap(const captured_packet *packet, tcp_packet *tcp, bp_reader *rest);

/* "192.168.0.5:10001" or "[fe80::1]:10001". */
void tcp_endpoint_name(const tcp_endpoint *endpoint, char *name, size_t capacity);

#endif
