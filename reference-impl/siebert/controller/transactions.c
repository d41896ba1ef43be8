#include "siebert/controller/transactions.h"

#include "core/outlet.h"

void bp_sx_dialogue_init(sx_dialogue *dialogue) {
    dialogue->sent.size = dialogue->heard.size = dialogue->replies_due = 0;
}

bool bp_sx_note_sent(sx_dialogue *dialogue, const uint8_t *bytes, size_t size) {
    sx_assembler *sent = &dialogue->sent;
    bool restarts = false;
    for (bp_reader input = bp_reader_of(bytes, size); bp_sx_assemble(sent, &input);
         sent->size = 0) {
        dialogue->replies_due += bp_sx_is_command(sent, "$RH") || bp_sx_is_command(sent, "$RD");
        restarts |= bp_sx_is_command(sent, "$0");
    }
    return restarts;
}

void bp_sx_hear(sx_dialogue *dialogue, const bp_chunk *chunk, const bp_outlet *outlet) {
    sx_assembler *heard = &dialogue->heard;
    for (bp_reader input = bp_reader_of(chunk->bytes, chunk->size); bp_sx_assemble(heard, &input);
         heard->size = 0) {
        if (heard->size == 0)
            continue;
        dialogue->replies_due -= dialogue->replies_due > 0;
        bp_deliver(outlet, heard->codes, bp_sx_kept(heard));
    }
}
