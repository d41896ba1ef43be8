#include "support/monitor_host.h"

#include "support/memory.h"

void monitor_host_start(monitor_host *self, const bp_protocol *protocol,
                        const bp_monitor_config *config) {
    monitor_host_stop(self);
    /* Not zeroed: a bus's monitor has megabytes, and touches few of them. */
    *self = (monitor_host){protocol, reallocate(NULL, 1, protocol->monitor_size)};
    protocol->monitor_init(self->state, config);
}

void monitor_host_stop(monitor_host *self) {
    free(self->state);
    *self = (monitor_host){0};
}

bp_monitor_config monitor_config_for(const model_setup *setup, bp_time tolerance,
                                     bp_named_device *device) {
    const bp_settings *settings = &setup->settings;
    *device = (bp_named_device){bp_settings_number(settings, "address"), setup->model, settings};
    return (bp_monitor_config){.tolerance = tolerance,
                               .line = bp_model_line(setup->model, settings),
                               .devices = device,
                               .device_count = 1,
                               .definitions = settings->definitions,
                               .definition_count = settings->definition_count};
}
