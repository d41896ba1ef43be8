/* The version of these headers, and of the library that a program runs with. */
#ifndef BUSPROOF_VERSION_H
#define BUSPROOF_VERSION_H

#include <busproof/base.h>

BP_BEGIN_DECLS

/* The headers' version, in parts and as text. */
#define BP_VERSION_MAJOR 0
#define BP_VERSION_MINOR 1
#define BP_VERSION_PATCH 0
#define BP_VERSION_STRING "0.1.0"

/* A version as one number that grows with each release; each part is below 256. It also works in
 * the preprocessor: #if BP_VERSION >= BP_VERSION_OF(0, 1, 0) */
#define BP_VERSION_OF(major, minor, patch) (0x10000UL * (major) + 0x100UL * (minor) + (patch))

/* The headers' version as such a number. */
#define BP_VERSION BP_VERSION_OF(BP_VERSION_MAJOR, BP_VERSION_MINOR, BP_VERSION_PATCH)

/* Returns BP_VERSION as it was when the library was built. A shared library may be newer than the
 * headers that a program was built with. Constant time. */
BP_API uint32_t bp_version(void);

/* Returns BP_VERSION_STRING as it was when the library was built. The string is constant. Constant
 * time. */
BP_API const char *bp_version_string(void);

BP_END_DECLS

#endif
