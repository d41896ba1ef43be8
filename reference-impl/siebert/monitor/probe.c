#include "siebert/monitor/probe.h"

#include "siebert/codec/assembler.h"
#include "siebert/codec/parser.h"

static bool is_mostly_text(bp_reader bytes) {
    size_t controls = 0;
    size_t ascii = 0;
    size_t zeros = 0;
    while (bp_remaining(&bytes) > 0) {
        const uint8_t code = bp_read_u8(&bytes);
        zeros += code == 0;
        controls += code != 0 && code < ' ' && !bp_sx_is_ending(code);
        ascii += code >= ' ' && code <= '~';
    }
    return ascii > 0 && controls * 16 <= ascii && ascii * 3 >= bytes.size - zeros;
}

/* Lines of text might be anybody's; it takes sound commands to be sure. */
uint32_t bp_sx_probe(const bp_sample *sample) {
    enum { PLAIN_TEXT = 10, PLAIN_LINES = 30, EACH_COMMAND = 10, MOST = 95 };
    uint8_t bytes[BP_MAX_FRAME];
    bp_reader input =
        bp_reader_of(bytes, bp_sample_bytes(sample, BP_UNKNOWN_SIDE, bytes, sizeof bytes));
    if (!is_mostly_text(input))
        return 0;
    bp_sx_assembler telegram;
    uint32_t ended = 0;
    uint32_t sound = 0;
    uint32_t faulty = 0;
    for (telegram.size = 0; bp_sx_assemble(&telegram, &input); telegram.size = 0, ended++) {
        bp_sx_request request;
        bp_sx_parse(&bp_sx_dialects[BP_SX602_DP], 1, telegram.codes, telegram.size, &request);
        faulty += request.flaw != BP_SX_SOUND;
        sound += request.flaw == BP_SX_SOUND && request.operations != 0;
    }
    if (sound == 0 || sound * 2 < faulty)
        return ended > 0 ? PLAIN_LINES : PLAIN_TEXT;
    return BP_SURE + sound * EACH_COMMAND < MOST ? BP_SURE + sound * EACH_COMMAND : MOST;
}
