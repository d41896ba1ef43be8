/* What the user sets under Protocols, busproof. */
#ifndef DISSECTORS_PREFERENCES_H
#define DISSECTORS_PREFERENCES_H

#include "dissectors/compat.h"

#include <busproof/protocol.h>

void preferences_register(void);

/* A monitor's configuration, with TOLERANCE_UNSET unless the user has set one. What it points to
 * lasts until the file is closed or read anew. */
bp_monitor_config preferred_config(void);

#endif
