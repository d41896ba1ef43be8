#include "profibus/monitor/dissect.h"

static const bp_dp_flag flags[] = {
    {BP_DP_DIAG_ABSENT, BP_DP_F_DIAG_ABSENT, "absent"},
    {BP_DP_DIAG_NOT_READY, BP_DP_F_DIAG_NOT_READY, NULL},
    {BP_DP_DIAG_CFG_FAULT, BP_DP_F_DIAG_CFG_FAULT, "configuration fault"},
    {BP_DP_DIAG_EXTENDED, BP_DP_F_DIAG_EXTENDED, "extended diagnosis"},
    {BP_DP_DIAG_NOT_SUPPORTED, BP_DP_F_DIAG_NOT_SUPPORTED, "function not supported"},
    {BP_DP_DIAG_BAD_RESPONSE, BP_DP_F_DIAG_BAD_RESPONSE, "bad response"},
    {BP_DP_DIAG_PRM_FAULT, BP_DP_F_DIAG_PRM_FAULT, "parameter fault"},
    {BP_DP_DIAG_LOCKED, BP_DP_F_DIAG_LOCKED, "locked"},
    {BP_DP_DIAG_WANTS_PRM, BP_DP_F_DIAG_WANTS_PRM, NULL},
    {BP_DP_DIAG_STATIC, BP_DP_F_DIAG_STATIC, "static diagnosis"},
    {BP_DP_DIAG_ALWAYS, BP_DP_F_DIAG_ALWAYS, NULL},
    {BP_DP_DIAG_WATCHDOG, BP_DP_F_DIAG_WATCHDOG, "watchdog on"},
    {BP_DP_DIAG_FREEZE, BP_DP_F_DIAG_FREEZE, "freeze mode"},
    {BP_DP_DIAG_SYNC, BP_DP_F_DIAG_SYNC, "sync mode"},
    {BP_DP_DIAG_DEACTIVATED, BP_DP_F_DIAG_DEACTIVATED, "deactivated"},
    {BP_DP_DIAG_OVERFLOW, BP_DP_F_DIAG_OVERFLOW, "overflow"},
    {0},
};

typedef struct {
    bp_dp_block_kind kind;
    const uint8_t *bytes; /* from its header on */
    size_t size;
    size_t offset; /* in the frame */
} block;

static bp_reader blocks_of(const bp_dp_frame *frame) {
    bp_reader reader = bp_reader_of(frame->data, frame->size);
    bp_read_bytes(&reader, BP_DP_DIAG_SIZE);
    return reader;
}

static bool next_block(bp_reader *reader, const bp_dp_frame *frame, block *b) {
    b->kind = (bp_dp_block_kind)(bp_peek(reader, 0) >> 6);
    b->size = bp_dp_next_block_size(reader);
    b->offset = frame->data_offset + reader->offset;
    b->bytes = bp_read_bytes(reader, b->size);
    return b->size > 0 && b->bytes;
}

static size_t module_count(const block *b) {
    return b->kind == BP_DP_MODULE_BLOCK ? 8 * (b->size - 1) : 0;
}

static bool module_reports(const block *b, size_t module) {
    return b->bytes[1 + module / 8] >> (module % 8) & 1;
}

static void say_block(bp_text *text, const block *b) {
    if (b->kind == BP_DP_DEVICE_BLOCK) {
        bp_text_add(text, "device ");
        bp_text_hex(text, b->bytes + 1, b->size - 1);
    } else if (b->kind == BP_DP_MODULE_BLOCK) {
        size_t count = 0;
        for (size_t module = 0; module < module_count(b); module++)
            if (module_reports(b, module))
                bp_text_add(text, count++ == 0 ? "module %zu" : ", %zu", module);
        bp_text_add(text, "%s", count == 0 ? "no module" : "");
    } else if (b->kind == BP_DP_CHANNEL_BLOCK) {
        const char *error = bp_name_of(bp_dp_channel_errors, b->bytes[2] & 0x1F);
        bp_text_add(text, "module %u channel %u ", b->bytes[0] & 0x3F, b->bytes[1] & 0x3F);
        if (error)
            bp_text_add(text, "%s", error);
        else
            bp_text_add(text, "error %u", b->bytes[2] & 0x1F);
    } else {
        bp_text_add(text, "revision %u", b->bytes[0] & 0x3F);
    }
}

void bp_dp_say_blocks(bp_text *text, const bp_dp_frame *frame) {
    bp_reader reader = blocks_of(frame);
    for (block b; next_block(&reader, frame, &b);) {
        bp_text_add(text, "; ");
        say_block(text, &b);
    }
}

static void add_block(bp_message *m, const block *b) {
    bp_add_number(m, FIELD(DIAG_BLOCK), b->offset, b->size, b->kind);
    m->depth++;
    if (b->kind == BP_DP_DEVICE_BLOCK && b->size > 1)
        bp_add_span(m, FIELD(DIAG_DEVICE), b->offset + 1, b->size - 1);
    for (size_t module = 0; module < module_count(b); module++)
        if (module_reports(b, module))
            bp_add_number(m, FIELD(DIAG_MODULE), b->offset + 1 + module / 8, 1, (int64_t)module);
    if (b->kind == BP_DP_CHANNEL_BLOCK) {
        bp_add_number(m, FIELD(DIAG_CHANNEL_MODULE), b->offset, 1, b->bytes[0] & 0x3F);
        bp_add_number(m, FIELD(DIAG_CHANNEL_DIRECTION), b->offset + 1, 1, b->bytes[1] >> 6);
        bp_add_number(m, FIELD(DIAG_CHANNEL_NUMBER), b->offset + 1, 1, b->bytes[1] & 0x3F);
        bp_add_number(m, FIELD(DIAG_CHANNEL_WIDTH), b->offset + 2, 1, b->bytes[2] >> 5);
        bp_add_number(m, FIELD(DIAG_CHANNEL_ERROR), b->offset + 2, 1, b->bytes[2] & 0x1F);
    }
    m->depth--;
}

void bp_dp_dissect_diagnosis(bp_message *m, const bp_dp_frame *frame) {
    const size_t at = frame->data_offset;
    bp_dp_diagnosis diagnosis;
    if (!bp_dp_decode_diagnosis(frame->data, frame->size, &diagnosis)) {
        BP_SAY(m, "gives a diagnosis of only %zu bytes", frame->size);
        return;
    }
    BP_SAY(m, "(ident %04X) %s", diagnosis.ident,
           diagnosis.status & BP_DP_DIAG_WANTS_PRM ? "wants parameters"
           : bp_dp_is_ready(&diagnosis)            ? "is ready"
                                                   : "is not ready");
    if (diagnosis.master != BP_DP_NOBODY)
        BP_SAY(m, ", its master is %u", diagnosis.master);
    bp_add_number(m, FIELD(DIAG_STATUS), at, 3, diagnosis.status);
    bp_dp_add_flags(m, flags, at, 3, diagnosis.status);
    bp_add_number(m, FIELD(DIAG_MASTER), at + 3, 1, diagnosis.master);
    bp_add_number(m, FIELD(IDENT), at + 4, 2, diagnosis.ident);
    bp_reader reader = blocks_of(frame);
    for (block b; next_block(&reader, frame, &b);)
        add_block(m, &b);
    if (bp_wants_text(m))
        bp_dp_say_blocks(&m->summary, frame);
}
