/* Decodes the bytes on stdin, and prints each message with its fields and findings.
 *
 *     cc decode_stream.c $(pkg-config --cflags --libs busproof) -o decode_stream
 *     printf '\4\5\63\61\62\0\0\4\1\63' | ./decode_stream mipick
 */
#include <busproof/registry.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Text from a wire may hold control characters, which a terminal would obey. */
static void print_text(const char *before, const char *text) {
    printf("%s", before);
    for (; *text; text++)
        putchar((unsigned char)*text < ' ' ? '?' : *text);
    putchar('\n');
}

static void print_value(const bp_value *value) {
    printf("  %s =", value->field->name);
    if (value->field->type == BP_STRING) {
        print_text(" ", value->string);
    } else if (value->field->type == BP_BYTES) {
        for (size_t i = 0; i < value->size; i++)
            printf(" %02X", value->bytes[i]);
        putchar('\n');
    } else {
        printf(" %" PRId64 "\n", value->number);
    }
}

static void print_message(void *context, const bp_message *message) {
    (void)context;
    print_text("", message->summary.data);
    for (size_t i = 0; i < message->value_count; i++)
        if (!message->values[i].empty)
            print_value(&message->values[i]);
    for (size_t i = 0; i < message->finding_count; i++) {
        const bp_finding *finding = &message->findings[i];
        printf("  %s %s", bp_severity_name(finding->severity), finding->rule->id);
        print_text(": ", finding->text);
    }
}

int main(int count, char **words) {
    const bp_protocol *protocol = count == 2 ? bp_protocol_named(words[1]) : NULL;
    if (!protocol || protocol->medium == BP_CAN) {
        (void)fputs("usage: decode_stream PROTOCOL <BYTES\n", stderr);
        return 2;
    }
    void *monitor = malloc(protocol->monitor_size);
    if (!monitor)
        return 3;
    protocol->monitor_init(monitor, &(bp_monitor_config){0});

    static bp_sink sink; /* too large for a small stack */
    bp_sink_init(&sink, BP_WANT_ALL, print_message, NULL);
    sink.counts_frames = true;

    uint8_t bytes[256];
    bp_chunk chunk = {.bytes = bytes, .flags = BP_CHUNK_UNTIMED};
    do {
        chunk.size = fread(bytes, 1, sizeof bytes, stdin);
        chunk.flags |= chunk.size == 0 ? BP_CHUNK_END : 0;
        protocol->monitor_feed(monitor, &chunk, &sink);
    } while (chunk.size > 0);
    free(monitor);
    return ferror(stdin) ? 3 : 0;
}
