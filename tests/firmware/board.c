/* The board of examples/firmware.c. Words of nine bits come from stdin and go to stdout, each as
 * 16 bits, on a virtual clock. The line is quiet until the device has nothing more to do. */
#include <busproof/protocol.h>

#include <stdlib.h>
#include <unistd.h>

void board_open(bp_line line);
int board_receive(bp_time deadline, bp_time *now);
void board_send(unsigned word);

/* SIKO, MX08/2 manual, A.2.8. */
#define WORD_TIME (573 * BP_MICROSECOND)

static bp_time clock_time;

void board_open(bp_line line) {
    if (line.baud != 19200 || line.parity != BP_PARITY_NINTH)
        exit(EXIT_FAILURE);
}

int board_receive(bp_time deadline, bp_time *now) {
    *now = clock_time = deadline == BP_NEVER ? clock_time + WORD_TIME : deadline;
    if (deadline != BP_NEVER)
        return -1;
    uint16_t word;
    if (read(STDIN_FILENO, &word, sizeof word) != sizeof word)
        exit(EXIT_SUCCESS);
    return word;
}

void board_send(unsigned word) {
    const uint16_t sent = (uint16_t)word;
    if (write(STDOUT_FILENO, &sent, sizeof sent) != sizeof sent)
        exit(EXIT_FAILURE);
}
