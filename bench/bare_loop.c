/* The floor for any program that reads a capture through libpcap: it only counts packets. */
#include <pcap/pcap.h>
#include <stdio.h>

int main(int count, char **words) {
    char problem[PCAP_ERRBUF_SIZE] = "usage: bare-loop FILE";
    pcap_t *file = count == 2 ? pcap_open_offline(words[1], problem) : NULL;
    if (!file) {
        (void)fprintf(stderr, "%s\n", problem);
        return 1;
    }
    unsigned long packets = 0;
    struct pcap_pkthdr *header;
    const u_char *bytes;
    while (pcap_next_ex(file, &header, &bytes) == 1)
        packets++;
    pcap_close(file);
    return printf("%lu\n", packets) < 0;
}
