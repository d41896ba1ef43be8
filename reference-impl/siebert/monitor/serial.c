/* Telegrams and replies on the RS232 port. */
#include "siebert/monitor/serial.h"

enum { LONGEST_REPLY = 64, MOST_NUMBERS = 8 };

/* The digits of a reply in pairs, however they are separated. A single digit counts as a pair. */
typedef struct {
    unsigned pairs[MOST_NUMBERS];
    size_t count;
} numbers;

static numbers numbers_in(bp_reader line) {
    numbers found = {0};
    while (bp_remaining(&line) > 0 && found.count < MOST_NUMBERS) {
        const uint8_t code = bp_read_u8(&line);
        if (!bp_sx_is_digit(code))
            continue;
        unsigned pair = (unsigned)(code - '0');
        if (bp_sx_is_digit(bp_peek(&line, 0)))
            pair = pair * 10 + (unsigned)(bp_read_u8(&line) - '0');
        found.pairs[found.count++] = pair;
    }
    return found;
}

static bool reads_as_time(const numbers *n) {
    return n->count == 3 && bp_sx_is_time((bp_sx_pairs){n->pairs[0], n->pairs[1], n->pairs[2]});
}

/* A weekday's number may shift the pairs, and the order is open, so any six digits will do. */
static bool reads_as_date(const numbers *n) { return n->count >= 3; }

static bool is_asked(const bp_sx_serial_monitor *serial) {
    return serial->time_asked.open || serial->date_asked.open;
}

/* On a tap that does not tell directions, a reply is a short line of digits that is due. */
static bool is_reply(const bp_sx_serial_monitor *serial, const bp_chunk *wire) {
    if (wire->from != BP_UNKNOWN_SIDE)
        return wire->from == BP_DEVICE;
    if (!is_asked(serial) || wire->size > LONGEST_REPLY || memchr(wire->bytes, '$', wire->size))
        return false;
    const numbers n = numbers_in(bp_reader_of(wire->bytes, wire->size));
    return (serial->time_asked.open && reads_as_time(&n)) ||
           (serial->date_asked.open && reads_as_date(&n));
}

static void check_reply(bp_sx_serial_monitor *serial, bp_message *m, bp_reader line) {
    const numbers n = numbers_in(line);
    const bool is_time = serial->time_asked.open && (reads_as_time(&n) || !serial->date_asked.open);
    bp_sx_open_request *request = is_time ? &serial->time_asked : &serial->date_asked;
    request->open = false;
    bp_answers(m, request->frame, request->time);
    BP_SAY(m, " as its %s", is_time ? "time" : "date");
    /* A reply to an earlier question may still be on its way, so either kind is sound. */
    BP_JUDGE(m, RULE(REPLY_DIGITS),
             reads_as_time(&n) || (reads_as_date(&n) && (n.count > 3 || !is_time)),
             "the reply to $R%s",
             is_time ? "H holds no hour, minute and second" : "D holds no date");
}

static size_t size_without_ending(const bp_chunk *wire) {
    size_t size = wire->size;
    while (size > 0 && bp_sx_is_ending(wire->bytes[size - 1]))
        size--;
    return size;
}

static void decode_reply(bp_sx_serial_monitor *serial, bp_message *m) {
    const size_t size = size_without_ending(&m->wire);
    const bp_reader line = bp_reader_of(m->wire.bytes, size < BP_SX_LONGEST ? size : BP_SX_LONGEST);
    const bp_sx_dialect *dialect = serial->monitor.display.setup.dialect;
    const bool is_whole = size < m->wire.size && !serial->reply_incomplete;
    serial->reply_incomplete = size == m->wire.size;
    m->wire.from = BP_DEVICE;
    m->station = m->source = serial->monitor.station;
    if (size == 0) {
        m->flags |= BP_MESSAGE_ROUTINE;
        BP_SAY(m, "an ending alone");
        return;
    }
    bp_sx_add_codes(m, FIELD(REPLY), 0, size, dialect, line);
    BP_SAY(m, "display sends ");
    bp_sx_say_codes(m, dialect, line);
    if (is_whole && is_asked(serial))
        check_reply(serial, m, line);
}

static void note_request(bp_sx_serial_monitor *serial, bp_message *m, bp_sx_operation operation) {
    if (operation != BP_SX_READ_TIME && operation != BP_SX_READ_DATE)
        return;
    m->flags |= BP_MESSAGE_REQUEST;
    *(operation == BP_SX_READ_TIME ? &serial->time_asked : &serial->date_asked) =
        (bp_sx_open_request){true, m->frame, m->wire.time};
}

static void decode_telegram(bp_sx_serial_monitor *serial, bp_message *m) {
    bp_sx_monitor *monitor = &serial->monitor;
    bp_reader input = bp_reader_of(m->wire.bytes, m->wire.size);
    const bool ended = bp_sx_assemble(&monitor->telegram, &input);
    m->wire.from = BP_CONTROLLER;
    if (monitor->telegram.size == 0) {
        m->flags |= BP_MESSAGE_ROUTINE;
        m->station = m->destination = monitor->station;
        monitor->incomplete &= !ended;
        BP_SAY(m, ended ? "an ending alone" : "bytes 00, which the display ignores");
    } else if (ended) {
        note_request(serial, m, bp_sx_report_telegram(monitor, m));
    } else {
        bp_sx_report_unfinished(monitor, m, "");
        bp_sx_monitor_link(monitor, m->frame);
    }
    /* Only a record that another program wrote can hold more than one telegram. */
    if (input.offset < size_without_ending(&m->wire)) {
        bp_sx_monitor_forget(monitor);
        bp_find(m, bp_remark(BP_CAPTURE_LIMIT), "only the record's first telegram is decoded");
    }
}

static bool has_line_error(const bp_chunk *wire) {
    for (size_t i = 0; wire->marks && i < wire->size; i++)
        if (wire->marks[i] & (BP_MARK_PARITY | BP_MARK_BREAK))
            return true;
    return false;
}

/* The display may have read other bytes than we did. */
static void decode_junk(bp_sx_serial_monitor *serial, const bp_chunk *wire, bp_sink *sink) {
    const bool ended = size_without_ending(wire) < wire->size;
    bp_message *m = bp_begin_unframed(sink, wire);
    if (has_line_error(wire))
        BP_SAY(m, ", with line errors; the port has 9600 bit/s, 8N1");
    bp_end(sink);
    if (wire->from == BP_DEVICE) {
        serial->reply_incomplete = !ended;
        return;
    }
    bp_sx_monitor_forget(&serial->monitor);
    bp_sx_monitor_drop(&serial->monitor);
    serial->monitor.incomplete = !ended;
}

void bp_sx_decode_piece(bp_sx_serial_monitor *serial, const bp_chunk *wire, bp_sink *sink) {
    if ((wire->flags & BP_CHUNK_JUNK) || has_line_error(wire)) {
        decode_junk(serial, wire, sink);
        return;
    }
    bp_message *m = bp_begin(sink, &bp_siebert_layer, wire);
    if (is_reply(serial, wire))
        decode_reply(serial, m);
    else
        decode_telegram(serial, m);
    bp_end(sink);
}
