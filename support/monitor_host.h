/* A protocol's monitor with the memory that it runs in. */
#ifndef SUPPORT_MONITOR_HOST_H
#define SUPPORT_MONITOR_HOST_H

#include "support/config/model_setup.h"

/* Zeroed, it runs none. */
typedef struct {
    const bp_protocol *protocol;
    void *state;
} monitor_host;

/* Replaces the running monitor, if any. What `config` points to must outlive the new one. */
void monitor_host_start(monitor_host *self, const bp_protocol *protocol,
                        const bp_monitor_config *config);

static inline void monitor_host_feed(const monitor_host *self, const bp_chunk *chunk,
                                     bp_sink *sink) {
    self->protocol->monitor_feed(self->state, chunk, sink);
}

/* Bytes that the monitor still holds are lost, unless it was fed BP_CHUNK_END. */
void monitor_host_stop(monitor_host *self);

/* For the line of one known device. The result points to `setup`, and to `device`, which it
 * fills. */
bp_monitor_config monitor_config_for(const model_setup *setup, bp_time tolerance,
                                     bp_named_device *device);

#endif
