#ifndef BP_PROFIBUS_MONITOR_H
#define BP_PROFIBUS_MONITOR_H

#include "profibus/framer.h"
#include "profibus/layer.h"
#include "profibus/services.h"

typedef struct {
    bp_dp_framer framer;
} bp_dp_monitor;

void bp_dp_monitor_init(void *state, const bp_monitor_config *config);
void bp_dp_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink);
uint32_t bp_dp_recognise(const bp_sample *sample);
uint32_t bp_dp_effects(const uint8_t *bytes, size_t size);

#endif
