/* Frames built without the product's codec, and a device that exists only in the tests. */
#ifndef TESTS_UNIT_PROFIBUS_MIRROR_H
#define TESTS_UNIT_PROFIBUS_MIRROR_H

#include "tests/unit/harness.h"

/* "DA SA FC data" as a whole SD1 or SD2 frame in hexadecimal. "E5" and tokens stay as they are.
 * The result lasts for the next seven calls. */
const char *dp(const char *body);

/* Ident 1234. Its two input bytes are the first output byte and the number of areas that it was
 * fed. It takes two input and two to four output bytes, and restarts on the output FF. */
extern const bp_model mirror_model;

/* As rig_start, for that model. */
rig *mirror_start(const char *channel, const char *options);

#endif
