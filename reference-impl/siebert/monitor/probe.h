/* How much some traffic looks like telegrams on the RS232 port. */
#ifndef BP_SIEBERT_MONITOR_PROBE_H
#define BP_SIEBERT_MONITOR_PROBE_H

#include <busproof/protocol.h>

uint32_t bp_sx_probe(const bp_sample *sample);

#endif
