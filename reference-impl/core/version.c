#include <busproof/version.h>

uint32_t bp_version(void) { return BP_VERSION; }

const char *bp_version_string(void) { return BP_VERSION_STRING; }
