/* Findings on the bytes themselves, with their likely causes. */
#include "sikonetz/monitor/monitor.h"

#include "core/report.h"
#include "sikonetz/monitor/layer.h"

enum { BAD_RUN_MEANS_BIT_RATE = 40, EXACT_NINTHS_PROVE_THE_PORT = 3 };

static void extend_bad_run(bp_siko_line_state *line, bp_sikonetz_framing framing, bp_message *m) {
    const bool was_short = line->bad_run < BAD_RUN_MEANS_BIT_RATE;
    line->bad_run += was_short ? m->wire.size : 0;
    if (was_short && line->bad_run >= BAD_RUN_MEANS_BIT_RATE)
        bp_find(m, RULE_OF(framing, BIT_RATE),
                "%zu bytes or more make no sound telegram: the bit rate may be wrong, A and B "
                "swapped, or the protocol another",
                line->bad_run)
            ->blames = BP_UNKNOWN_SIDE;
}

/* A wrong bit rate makes a sound XOR now and then, so one telegram does not end the suspicion. */
static void shorten_bad_run(bp_siko_line_state *line, size_t sound) {
    const bool was_reported = line->bad_run >= BAD_RUN_MEANS_BIT_RATE;
    line->bad_run = was_reported || sound > line->bad_run ? 0 : line->bad_run - sound;
}

static bool is_all_zeros(const bp_chunk *bytes) {
    for (size_t i = 0; i < bytes->size; i++)
        if (bytes->bytes[i] != 0)
            return false;
    return true;
}

void bp_siko_check_junk(bp_siko_line_state *line, bp_sikonetz_framing framing, bp_message *m) {
    const bp_chunk *junk = &m->wire;
    const bool cut_at_start = line->joining && junk->size < bp_siko_size(framing, 0);
    const bool cut_at_end =
        (junk->flags & BP_CHUNK_END) && junk->size < bp_siko_size(framing, junk->bytes[0]);
    const bool zeros = junk->size > 1 && is_all_zeros(junk);
    line->joining = false;
    if (cut_at_start || cut_at_end)
        bp_find(m, bp_remark(BP_CAPTURE_CUT), "the capture %s inside a telegram",
                cut_at_start ? "starts" : "ends")
            ->blames = BP_UNKNOWN_SIDE;
    else
        bp_find(m, RULE_OF(framing, STRAY_BYTES), "%s",
                zeros ? "a run of zero bytes: the line may be broken, shorted or without bias"
                : junk->size == 1 ? "a stray byte: check the bus's termination and bias"
                                  : "a broken telegram, a collision or noise");
    if (!zeros)
        extend_bad_run(line, framing, m);
}

/* Some adapters mark whole USB packets. Only a port that mostly marks single words can tell. */
static void check_ninth_bits(bp_siko_line_state *line, bp_message *m) {
    size_t wrong = 0;
    while (wrong < m->wire.size && ((m->wire.marks[wrong] & BP_MARK_NINTH) != 0) == (wrong == 0))
        wrong++;
    const bool exact = wrong == m->wire.size;
    if (line->exact_ninths >= EXACT_NINTHS_PROVE_THE_PORT &&
        line->exact_ninths >= line->blurred_ninths)
        BP_JUDGE(m, RULE(NINTH_BIT), exact, "word %zu has the ninth bit %s", wrong + 1,
                 wrong == 0 ? "clear" : "set");
    line->exact_ninths += exact;
    line->blurred_ninths += !exact;
}

static void check_marks(bp_siko_line_state *line, bp_sikonetz_framing framing, bp_message *m) {
    uint8_t marks = 0;
    for (size_t i = 0; i < m->wire.size; i++)
        marks |= m->wire.marks[i];
    if (marks & (BP_MARK_PARITY | BP_MARK_BREAK))
        bp_find(m, RULE(PARITY),
                "the check is right, but the port saw a parity or framing error; its parity may "
                "not be the line's")
            ->blames = BP_UNKNOWN_SIDE;
    if (framing == BP_SIKONETZ_CRC && (m->wire.flags & BP_CHUNK_NINTH))
        check_ninth_bits(line, m);
}

static void check_damage(bp_sikonetz_framing framing, bp_siko_condition condition, bp_message *m) {
    const unsigned sent = bp_siko_sent_checksum(framing, m->wire.bytes, m->wire.size);
    const unsigned due = bp_siko_due_checksum(framing, m->wire.bytes, m->wire.size);
    const int digits = 2 * (int)bp_siko_checksum_size(framing);
    if (condition == SIKO_OTHER_CHECK)
        bp_find(m, RULE(OTHER_PROTOCOL), "this telegram is in the other protocol: it ends with %s",
                framing == BP_SIKONETZ_CRC ? "an XOR (FB or SIKONETZ3), not a CRC (Standard)"
                                           : "a CRC (Standard), not an XOR (FB or SIKONETZ3)");
    else if (condition == SIKO_SWAPPED_CRC)
        bp_find(m, RULE(CRC_ORDER), "the CRC's bytes are swapped: send %02X %02X, high byte first",
                due >> 8, due & 0xFFU);
    else
        bp_find(m, RULE(CHECK), "the check is %0*Xh and should be %0*Xh", digits, sent, digits,
                due);
}

void bp_siko_check_frame(bp_siko_line_state *line, bp_sikonetz_framing framing,
                         bp_siko_condition condition, bp_message *m) {
    line->joining = false;
    if (condition != SIKO_INTACT)
        check_damage(framing, condition, m);
    if (condition == SIKO_WRONG_CHECK)
        extend_bad_run(line, framing, m);
    else
        shorten_bad_run(line, m->wire.size);
    if (condition != SIKO_INTACT)
        return;
    bp_exercise(m, RULE(CHECK));
    bp_exercise(m, RULE(STRAY_BYTES));
    if (framing != BP_SIKONETZ_FIVE)
        bp_exercise(m, RULE(OTHER_PROTOCOL));
    if (framing == BP_SIKONETZ_CRC)
        bp_exercise(m, RULE(CRC_ORDER));
    if (m->wire.marks)
        check_marks(line, framing, m);
}
