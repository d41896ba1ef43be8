#include <busproof/registry.h>
#include <string.h>

/* A second protocol within this many points of the best is worth telling the user about. */
enum { RIVAL_MARGIN = 10 };

static bool travels_on(const bp_protocol *protocol, bp_medium medium) {
    /* A byte stream from a file or a serial port may be a log of a TCP connection, and a TCP
     * connection may lead to a serial device server. */
    return (protocol->medium == BP_CAN) == (medium == BP_CAN);
}

bp_detection bp_detect(const bp_sample *sample, bp_medium medium) {
    bp_detection result = {0};
    uint32_t second_score = 0;
    const bp_protocol *protocol;
    for (size_t i = 0; (protocol = bp_protocol_at(i)) != NULL; i++) {
        const uint32_t score = travels_on(protocol, medium) ? protocol->recognise(sample) : 0;
        if (score > result.score) {
            second_score = result.score;
            result = (bp_detection){.best = protocol, .score = score, .rival = result.best};
        } else if (score > second_score) {
            second_score = score;
            result.rival = protocol;
        }
    }
    if (second_score + RIVAL_MARGIN < result.score)
        result.rival = NULL;
    return result;
}

size_t bp_sample_bytes(const bp_sample *sample, bp_side from, uint8_t *bytes, size_t capacity) {
    size_t size = 0;
    for (size_t i = 0; i < sample->count && size < capacity; i++) {
        const bp_chunk *chunk = &sample->chunks[i];
        if (chunk->size == 0 || (from != BP_UNKNOWN_SIDE && chunk->from != from))
            continue;
        const size_t taken = chunk->size < capacity - size ? chunk->size : capacity - size;
        memcpy(bytes + size, chunk->bytes, taken);
        size += taken;
    }
    return size;
}
