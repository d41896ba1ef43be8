/* Telegrams, and the display after them, as values and words. */
#ifndef BP_SIEBERT_MONITOR_DISSECT_H
#define BP_SIEBERT_MONITOR_DISSECT_H

#include "siebert/monitor/monitor.h"

/* Adds `siebert.display` and its like, and says what the display shows. */
void bp_sx_dissect_display(const bp_sx_display *display, bp_message *m);

/* Adds a value for each command and run of text, and for the flaw. */
void bp_sx_dissect_tokens(const bp_sx_monitor *monitor, bp_message *m,
                          const bp_sx_request *request);

/* Adds codes as a string, and says the first of them in quotes. */
void bp_sx_add_codes(bp_message *m, const bp_field *field, size_t offset, size_t length,
                     const bp_sx_dialect *dialect, bp_reader codes);
void bp_sx_say_codes(bp_message *m, const bp_sx_dialect *dialect, bp_reader codes);

#endif
