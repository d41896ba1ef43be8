/* A link that only listens, and that is opened again when it has vanished. */
#ifndef CLI_COMMANDS_SNIFF_LISTENER_H
#define CLI_COMMANDS_SNIFF_LISTENER_H

#include "cli/commands/sniff/reconnect.h"
#include "link/link.h"

#include <limits.h>
#include <sys/stat.h>

typedef struct {
    link_request request; /* keep its line current */
    bp_time timeout;
    bus_link *link; /* NULL while it is gone */
    bool interrupted;
    char port[PATH_MAX];
    bool is_pty;
    struct stat symlink; /* of the path to a pty, when it was opened */
    reconnect reconnect;
} listener;

/* `request` and `timeout` are set, and the rest is zero. */
bool listener_open(listener *self, failure *why);

/* As link_read, but a bus is always joined in mid-stream, so there is no BP_CHUNK_START. The
 * link's vanishing gives an empty BP_CHUNK_END, and its return an empty BP_CHUNK_GAP. */
link_result listener_read(listener *self, bp_chunk *chunk, failure *why);

#endif
