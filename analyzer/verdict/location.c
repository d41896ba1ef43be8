#include "analyzer/verdict/location.h"

#include "support/escape.h"
#include "support/numbers.h"

static size_t kept_size(const location *where) {
    return where->size < sizeof where->bytes ? where->size : sizeof where->bytes;
}

location location_of(const decoded *seen) {
    const bp_message *m = seen->message;
    location where = {.frame = m->frame,
                      .is_timed = !(m->wire.flags & BP_CHUNK_UNTIMED),
                      .time = m->wire.time - seen->origin,
                      .station = m->station,
                      .size = m->wire.size};
    memcpy(where.link, seen->stream->name, sizeof where.link);
    if (where.size > 0)
        memcpy(where.bytes, m->wire.bytes, kept_size(&where));
    return where;
}

void write_location_text(output *out, const char *key, const char *text) {
    output_format(out, "      %s: ", key);
    output_json_string(out, text);
    output_char(out, '\n');
}

void write_location(output *out, const location *where) {
    output_format(out, "    - frame: %llu\n", (unsigned long long)where->frame);
    if (where->is_timed) {
        output_text(out, "      time: ");
        put_seconds(out, where->time);
        output_char(out, '\n');
    }
    if (where->link[0] != '\0')
        write_location_text(out, "link", where->link);
    if (where->station != BP_NO_STATION)
        output_format(out, "      station: %d\n", (int)where->station);
}

void write_location_bytes(output *out, const char *key, const location *where) {
    if (where->size == 0)
        return;
    output_format(out, "      %s: \"", key);
    put_spaced_hex(out, where->bytes, kept_size(where));
    output_text(out, where->size > kept_size(where) ? " ...\"\n" : "\"\n");
}
