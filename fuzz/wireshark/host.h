/* libwireshark with our plugin linked in, as a program of one's own would host it. */
#ifndef FUZZ_WIRESHARK_HOST_H
#define FUZZ_WIRESHARK_HOST_H

#include "dissectors/compat.h"
#include "support/traffic/capture_writer.h"

enum { MOST_PACKETS = 64 }; /* later ones are ignored */

/* The tree is valid only during the call. */
typedef void tree_receiver(void *context, proto_tree *tree);

/* Once, before all else. */
void host_start(void);

/* Opens a capture; `receive` gets each packet's tree, at its first reading. */
void host_open(tree_receiver *receive, void *context);

/* A packet_receiver; the context is not used. */
void host_packet(void *context, const captured_packet *packet);

/* Reads every packet once more, last first, as a user who clicks on them does, demands the same
 * tree as before, and closes the capture. */
void host_close(void);

#endif
