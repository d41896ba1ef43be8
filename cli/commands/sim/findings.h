/* Watches the simulated device's ports with their protocols' monitors, and tells on stderr which
 * rules the controller breaks. */
#ifndef CLI_COMMANDS_SIM_FINDINGS_H
#define CLI_COMMANDS_SIM_FINDINGS_H

#include "support/config/model_setup.h"

typedef struct findings findings;

findings *findings_start(const model_setup *setup, bp_time tolerance);
void findings_feed(findings *self, const bp_chunk *chunk);

/* Tells how often each rule was broken that it had stopped repeating, and frees. */
void findings_finish(findings *self, bp_time now);

#endif
