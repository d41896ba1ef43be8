#include "siebert/controller/transactions.h"

#include "core/outlet.h"

void bp_sx_transactions_init(bp_sx_transactions *transactions) {
    transactions->sent.size = transactions->heard.size = transactions->replies_due = 0;
}

/* Siebert, SX602 Profibus operating instructions 3.0, 6 "Reading out time/date"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 4 "Uhrzeit/Datum auslesen": only $RH and $RD bring a reply. */
bool bp_sx_note_sent(bp_sx_transactions *transactions, const uint8_t *bytes, size_t size) {
    bp_sx_assembler *sent = &transactions->sent;
    bool restarts = false;
    for (bp_reader input = bp_reader_of(bytes, size); bp_sx_assemble(sent, &input);
         sent->size = 0) {
        transactions->replies_due += bp_sx_is_command(sent, "$RH") || bp_sx_is_command(sent, "$RD");
        restarts |= bp_sx_is_command(sent, "$0");
    }
    return restarts;
}

void bp_sx_hear(bp_sx_transactions *transactions, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_sx_assembler *heard = &transactions->heard;
    for (bp_reader input = bp_reader_of(chunk->bytes, chunk->size); bp_sx_assemble(heard, &input);
         heard->size = 0) {
        if (heard->size == 0)
            continue;
        transactions->replies_due -= transactions->replies_due > 0;
        bp_deliver(outlet, heard->codes, bp_sx_kept(heard));
    }
}
