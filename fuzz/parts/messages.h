/* What must be true of every message that a monitor puts out. */
#ifndef FUZZ_PARTS_MESSAGES_H
#define FUZZ_PARTS_MESSAGES_H

#include <busproof/protocol.h>

/* Spans lie inside it, texts are UTF-8, and fields and rules are those of its layer. */
void demand_sound_message(const bp_message *message);

/* Folds in what does not depend on a sink's wants: layer, bytes, sender, flags and findings. */
uint64_t digest_message(uint64_t digest, const bp_message *message);

/* One line on stderr, if FUZZ_TRACE is set. */
void trace_message(const char *run, const bp_message *message);

#endif
