/* Recognises text that a controller did not convert to the display's character table. */
#ifndef BP_SIEBERT_MONITOR_ENCODING_CHECKS_H
#define BP_SIEBERT_MONITOR_ENCODING_CHECKS_H

#include "siebert/codec/dialect.h"

/* Whether the codes read better as UTF-8 or Latin-1. If so, `why` says what to send instead. */
bool bp_sx_misencoded(const bp_sx_dialect *dialect, const uint8_t *codes, size_t size,
                      bp_text *why);

/* Whether there is a reserved code, or a control code on a display that does not blank those. */
bool bp_sx_has_reserved(const bp_sx_dialect *dialect, const uint8_t *codes, size_t size,
                        bp_text *why);

#endif
