/* Reading pcap and pcapng through libpcap. */
#ifndef ANALYZER_INPUT_PACKET_FILE_H
#define ANALYZER_INPUT_PACKET_FILE_H

#include "analyzer/analysis.h"
#include "analyzer/input/input.h"

typedef struct pcap packet_file;

bool starts_like_pcap(bp_reader start);

/* Reads the header. NULL, with the reason, also for a link type that is not ours. */
packet_file *packet_file_open(input *in, int *stored_as, failure *why);

/* Feeds all packets that can be read. False, with the cause, if there were others. */
bool packet_file_read(packet_file *file, input *in, analysis *into, failure *why);
void packet_file_close(packet_file *file);

#endif
