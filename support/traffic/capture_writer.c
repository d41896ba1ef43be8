#include "support/traffic/capture_writer.h"

#include "support/memory.h"
#include "support/output.h"

#include <endian.h>
#include <errno.h>
#include <pcap/dlt.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PACKET_HEADER = 16, LINKTYPE_RAW = 101 };

struct capture_writer {
    char *name;
    uint64_t size;
    uint64_t flushed; /* where the buffer's first packet starts in the file */
    output out;
};

/* The length of the buffer's whole packets within its first `size` bytes. */
static size_t whole_packets(const output *out, size_t buffered, uint64_t size) {
    size_t end = 0;
    while (end < buffered) {
        bp_reader length = bp_reader_of((const uint8_t *)out->buffer + end + 8, 4);
        const size_t next = end + PACKET_HEADER + bp_read_le(&length, 4);
        if (next > size)
            break;
        end = next;
    }
    return end;
}

static void cut_back(capture_writer *writer, size_t buffered) {
    struct stat status;
    if (fstat(writer->out.descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        (uint64_t)status.st_size <= writer->flushed)
        return;
    const uint64_t written = (uint64_t)status.st_size - writer->flushed;
    writer->flushed += whole_packets(&writer->out, buffered, written);
    if (ftruncate(writer->out.descriptor, (off_t)writer->flushed) != 0)
        writer->out.error = errno;
}

static void flush(capture_writer *writer) {
    const size_t buffered = writer->out.size;
    if (writer->out.error != 0)
        return;
    if (output_flush(&writer->out))
        writer->flushed = writer->size;
    else
        cut_back(writer, buffered);
}

static void add_words(capture_writer *writer, const uint32_t *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t little = htole32(words[i]);
        output_bytes(&writer->out, &little, sizeof little);
    }
    writer->size += count * sizeof *words;
}

capture_writer *capture_writer_open(const char *path, int link_type, bool overwrite, failure *why) {
    const bool is_stdout = strcmp(path, "-") == 0;
    capture_writer *writer = allocate(sizeof *writer);
    output_init(&writer->out, STDOUT_FILENO);
    if (!is_stdout && !output_create(&writer->out, path, overwrite, why)) {
        free(writer);
        return NULL;
    }
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size then acts like a full disk */
    writer->name = copy_string(is_stdout ? "stdout" : path);
    const uint32_t stored_type = link_type == DLT_RAW ? LINKTYPE_RAW : (uint32_t)link_type;
    const uint32_t header[] = {0xA1B23C4D, 2 | 4 << 16, 0, 0, CAPTURE_MAX_PACKET, stored_type};
    add_words(writer, header, BP_COUNT(header));
    writer->flushed = writer->size;
    if (output_flush(&writer->out))
        return writer;
    (void)capture_writer_close(writer, why);
    return NULL;
}

void capture_writer_packet(void *context, const captured_packet *packet) {
    capture_writer *writer = context;
    const size_t size = packet->size < CAPTURE_MAX_PACKET ? packet->size : CAPTURE_MAX_PACKET;
    const size_t original = packet->original_size > size ? packet->original_size : packet->size;
    if (writer->out.size + PACKET_HEADER + size > OUTPUT_BYTES)
        flush(writer);
    if (writer->out.error != 0)
        return;
    const uint32_t header[] = {(uint32_t)(packet->time / BP_SECOND),
                               (uint32_t)(packet->time % BP_SECOND), (uint32_t)size,
                               (uint32_t)original};
    add_words(writer, header, BP_COUNT(header));
    if (size > 0)
        output_bytes(&writer->out, packet->bytes, size);
    writer->size += size;
    if (PACKET_HEADER + size <= OUTPUT_BYTES)
        return;
    if (output_flush(&writer->out)) /* the buffer must start with a packet again */
        writer->flushed = writer->size;
    else
        cut_back(writer, 0);
}

bool capture_writer_flush(capture_writer *writer, failure *why) {
    flush(writer);
    return writer->out.error == 0 ||
           FAIL(why, "%s: cannot write: %s", writer->name, strerror(writer->out.error));
}

int capture_writer_error(const capture_writer *writer) { return writer->out.error; }

uint64_t capture_writer_size(const capture_writer *writer) { return writer->size; }

int capture_writer_descriptor(const capture_writer *writer) { return writer->out.descriptor; }

bool capture_writer_close(capture_writer *writer, failure *why) {
    if (!writer)
        return true;
    flush(writer);
    const bool fine = output_finish(&writer->out, writer->name, why);
    free(writer->name);
    free(writer);
    return fine;
}

static void store_record(const bp_record *record, packet_receiver *store, void *context) {
    static uint8_t bytes[BP_RECORD_MAX_SIZE];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    bp_record_write(&out, record);
    store(context,
          &(captured_packet){BP_RECORD_LINK_TYPE, record->chunk.time, bytes, out.size, out.size});
}

void store_chunk(const bp_record *form, const bp_chunk *chunk, packet_receiver *store,
                 void *context) {
    bp_record record = *form;
    bp_chunk rest = *chunk;
    while (rest.size > BP_RECORD_MAX_DATA) {
        rest.flags &= ~(uint32_t)(BP_CHUNK_WHOLE | BP_CHUNK_JUNK);
        record.chunk = rest;
        record.chunk.size = BP_RECORD_MAX_DATA;
        record.chunk.flags &= ~(uint32_t)BP_CHUNK_END;
        store_record(&record, store, context);
        rest.flags &= ~(uint32_t)(BP_CHUNK_START | BP_CHUNK_GAP);
        rest.bytes += BP_RECORD_MAX_DATA;
        rest.marks = rest.marks ? rest.marks + BP_RECORD_MAX_DATA : NULL;
        rest.size -= BP_RECORD_MAX_DATA;
    }
    record.chunk = rest;
    store_record(&record, store, context);
}

bp_record record_form(const bp_protocol *protocol, bp_medium medium,
                      const bp_monitor_config *config) {
    bp_record form = {.medium = medium, .line = config->line, .tolerance = config->tolerance};
    bp_text name = bp_text_in(form.protocol, sizeof form.protocol);
    bp_text_add(&name, "%s", protocol ? protocol->name : "");
    uint8_t bytes[BP_RECORD_MAX_DEVICES];
    bp_writer devices = bp_writer_in(bytes, sizeof bytes);
    for (size_t i = 0; i < config->device_count; i++) {
        bp_record_write_devices(&devices, &config->devices[i], 1);
        if (!devices.full)
            form.devices_size = devices.size;
    }
    form.devices = copy_bytes(bytes, form.devices_size);
    return form;
}

void record_form_free(bp_record *form) {
    free((void *)form->devices);
    form->devices = NULL;
}
