#include "analyzer/input/packet_file.h"

#include "analyzer/input/link_types.h"

#include <pcap/pcap.h>

enum { BATCH = 4096 };

bool starts_like_pcap(bp_reader start) {
    static const uint32_t magics[] = {0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34, 0x0A0D0D0A};
    bp_reader again = start;
    const uint32_t big = bp_read_be(&start, 4);
    const uint32_t little = bp_read_le(&again, 4);
    (void)bp_read_be(&start, 4);
    const uint32_t order = bp_read_be(&start, 4);
    /* pcapng's magic is also two blank lines of a text. */
    if (big == magics[3] && !start.truncated && order != 0x1A2B3C4D && order != 0x4D3C2B1A)
        return false;
    for (size_t i = 0; i < BP_COUNT(magics); i++)
        if (big == magics[i] || little == magics[i])
            return true;
    return false;
}

static const char *advice(const char *problem) {
    return strstr(problem, "different from") ? "; save each interface to a file of its own" : "";
}

packet_file *packet_file_open(input *in, int *stored_as, failure *why) {
    char problem[PCAP_ERRBUF_SIZE] = "out of memory";
    FILE *stream = input_as_stream(in);
    pcap_t *file =
        stream
            ? pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, problem)
            : NULL;
    if (file && link_type_stored_as(pcap_datalink(file), stored_as, why))
        return file;
    if (file) {
        pcap_close(file);
    } else {
        const bool is_cut = stream && feof(stream);
        failure_set(why, "the capture's header is %s (%s)", is_cut ? "truncated" : "damaged",
                    problem);
        if (stream)
            (void)fclose(stream);
    }
    failure_place(why, "%s", input_name(in));
    return NULL;
}

typedef struct {
    analysis *into;
    int link_type;
    uint64_t packets;
    uint64_t unreadable;
    failure *why;
} reading;

/* pcap's seconds are unsigned, though libpcap hands them on as signed. */
static bp_time time_of(const struct pcap_pkthdr *header) {
    const int64_t seconds = (uint32_t)header->ts.tv_sec;
    return seconds * BP_SECOND + (uint32_t)header->ts.tv_usec;
}

static void take_packet(u_char *context, const struct pcap_pkthdr *header, const u_char *bytes) {
    reading *state = (reading *)(void *)context;
    const captured_packet packet = {state->link_type, time_of(header), bytes, header->caplen,
                                    header->len};
    failure why;
    state->packets++;
    if (!analysis_packet(state->into, &packet, &why) && state->unreadable++ == 0)
        failure_set(state->why, "packet %llu: %.900s", (unsigned long long)state->packets,
                    why.text);
}

bool packet_file_read(packet_file *file, input *in, analysis *into, failure *why) {
    reading state = {.into = into, .link_type = pcap_datalink(file), .why = why};
    int result = 0;
    for (uint64_t wanted = 0; result == 0 && state.packets == wanted && !input_is_abandoned(in);) {
        wanted += BATCH;
        result = pcap_loop(file, BATCH, take_packet, (u_char *)&state);
        input_follow(in, pcap_file(file));
    }
    const bool reached_end = result == 0;
    if (!reached_end)
        failure_set(why, "the capture %s after packet %llu (%s)%s",
                    feof(pcap_file(file)) ? "is truncated" : "cannot be read",
                    (unsigned long long)state.packets, pcap_geterr(file),
                    advice(pcap_geterr(file)));
    else if (state.unreadable > 1)
        failure_place(why, "%llu packets cannot be read; the first is",
                      (unsigned long long)state.unreadable);
    else if (state.packets == 0)
        log_message("%s: the capture is empty: it holds no packets", input_name(in));
    if (reached_end && state.unreadable == 0)
        return true;
    failure_place(why, "%s", input_name(in));
    return false;
}

void packet_file_close(packet_file *file) {
    if (file)
        pcap_close(file);
}
