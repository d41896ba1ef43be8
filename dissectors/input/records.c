/* The records of our own capture format. */
#include "dissectors/input/entries.h"
#include "dissectors/input/lines.h"

static struct {
    int protocol, stream, baud, parity, tolerance, start, gap, end, ninth, line_error;
} id;

static expert_field unreadable = EI_INIT;

static const char *open_line(line *wire, const bp_record *record) {
    failure why;
    if (wire->open.stream)
        stream_close(wire->open.stream);
    return stored_line_open(&wire->open, line_plan(wire), record, &why)
               ? NULL
               : printable(wmem_file_scope(), why.text, strlen(why.text));
}

static packet_result read_record(const bp_record *record, tvbuff_t *data, packet_info *pinfo) {
    const bp_protocol *protocol = stored_protocol(record);
    line *wire = line_of(pinfo, (line_key){protocol, record->medium, record->stream, true});
    if (!wire)
        return (packet_result){.problem = "the file has too many lines to decode this one"};
    bp_chunk chunk = record->chunk;
    chunk.time = packet_of(data, pinfo).time;
    const char *problem = NULL;
    feeding_begin(&wire->source, data, pinfo);
    if (!wire->open.stream || (chunk.flags & BP_CHUNK_START))
        problem = open_line(wire, record);
    stored_line_feed(&wire->open, &chunk, pinfo->num);
    packet_result result = feeding_end();
    const bool is_unknown = !protocol && record->protocol[0] != '\0';
    result.problem = is_unknown ? "this release does not know the record's protocol" : problem;
    return result;
}

/* Each marked byte, so that selecting the line selects the byte. */
static void add_marks(proto_tree *tree, tvbuff_t *data, const bp_chunk *chunk) {
    for (size_t i = 0; chunk->marks && i < chunk->size; i++) {
        if (chunk->marks[i] & BP_MARK_NINTH)
            proto_tree_add_uint(tree, id.ninth, data, (gint)i, 1, (guint32)i);
        if (chunk->marks[i] & (BP_MARK_PARITY | BP_MARK_BREAK))
            proto_tree_add_uint(tree, id.line_error, data, (gint)i, 1, (guint32)i);
    }
}

static void add_header(proto_tree *tree, tvbuff_t *tvb, packet_info *pinfo,
                       const bp_record *record) {
    static const char *const parities[] = {"unknown", "none", "even", "odd", "ninth bit"};
    const nstime_t tolerance = {record->tolerance / BP_SECOND,
                                (int)(record->tolerance % BP_SECOND)};
    proto_tree_add_string(tree, id.protocol, tvb, 0, 0,
                          printable(pinfo->pool, record->protocol, strlen(record->protocol)));
    proto_tree_add_uint(tree, id.stream, tvb, 0, 0, record->stream);
    if (record->line.baud != 0)
        proto_tree_add_uint(tree, id.baud, tvb, 0, 0, record->line.baud);
    if (record->line.parity != BP_PARITY_UNKNOWN && record->line.parity < BP_COUNT(parities))
        proto_tree_add_string(tree, id.parity, tvb, 0, 0, parities[record->line.parity]);
    proto_tree_add_time(tree, id.tolerance, tvb, 0, 0, &tolerance);
    if (record->chunk.flags & BP_CHUNK_START)
        proto_tree_add_item(tree, id.start, tvb, 0, 0, ENC_NA);
    if (record->chunk.flags & BP_CHUNK_GAP)
        proto_tree_add_item(tree, id.gap, tvb, 0, 0, ENC_NA);
    if (record->chunk.flags & BP_CHUNK_END)
        proto_tree_add_item(tree, id.end, tvb, 0, 0, ENC_NA);
}

static const char *meaning_without_messages(uint32_t flags) {
    if (flags & BP_CHUNK_END)
        return "[the connection or the capture ends]";
    if (flags & BP_CHUNK_GAP)
        return "[the capture lost data here]";
    return flags & BP_CHUNK_START ? "[a connection opens]" : "[silence]";
}

static void show_record(const bp_record *record, proto_item *item, tvbuff_t *tvb,
                        packet_info *pinfo, proto_tree *tree) {
    const int header_size = (int)(tvb_captured_length(tvb) - record->chunk.size);
    tvbuff_t *data = tvb_new_subset_length(tvb, header_size, (int)record->chunk.size);
    proto_item_set_len(item, header_size);
    proto_tree *header = proto_item_add_subtree(item, common.subtree);
    if (header) {
        add_header(header, tvb, pinfo, record);
        add_marks(header, data, &record->chunk);
    }
    const int place = tvb_raw_offset(tvb);
    const packet_result *result = result_of(pinfo, place);
    if (!result && !PINFO_FD_VISITED(pinfo))
        result = result_store(pinfo, place, read_record(record, data, pinfo));
    if (!result)
        return;
    if (result->problem)
        expert_add_info_format(pinfo, item, &unreadable, "%s", result->problem);
    if (!result->first)
        col_set_str(pinfo->cinfo, COL_INFO, meaning_without_messages(record->chunk.flags));
    line_show(result, data, pinfo, tree);
}

static int dissect_stored(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data) {
    (void)data;
    const captured_packet whole = packet_of(tvb, pinfo);
    bp_reader in = bp_reader_of(whole.bytes, whole.size);
    bp_record record;
    const bp_record_status status =
        is_snapped(&whole) ? BP_RECORD_TRUNCATED : bp_record_read(&in, &record);
    col_set_str(pinfo->cinfo, COL_PROTOCOL, "busproof");
    proto_item *item = proto_tree_add_protocol_format(tree, common.protocol, tvb, 0,
                                                      (gint)whole.size, "busproof record");
    if (status == BP_RECORD_FINE) {
        show_record(&record, item, tvb, pinfo, tree);
    } else {
        col_add_fstr(pinfo->cinfo, COL_INFO, "[%s]", bp_record_problem(status));
        expert_add_info_format(pinfo, item, &unreadable, "%s", bp_record_problem(status));
    }
    return (int)whole.size;
}

void records_register(void) {
    const hf_register_info rows[] = {
        field_row(&id.protocol, "busproof.protocol", "Protocol", FT_STRING),
        field_row(&id.stream, "busproof.stream", "Line", FT_UINT32),
        field_row(&id.baud, "busproof.baud", "Bit rate", FT_UINT32),
        field_row(&id.parity, "busproof.parity", "Parity", FT_STRING),
        field_row(&id.tolerance, "busproof.tolerance", "Timing tolerance", FT_RELATIVE_TIME),
        field_row(&id.start, "busproof.start", "A connection opens", FT_NONE),
        field_row(&id.gap, "busproof.gap", "Data was lost before this", FT_NONE),
        field_row(&id.end, "busproof.end", "The connection or the capture ends", FT_NONE),
        field_row(&id.ninth, "busproof.ninth_bit", "Ninth bit set at byte", FT_UINT32),
        field_row(&id.line_error, "busproof.line_error", "Parity or framing error at byte",
                  FT_UINT32),
    };
    register_rows(common.protocol, rows, BP_COUNT(rows));
    static ei_register_info problems[] = {
        {&unreadable,
         {"busproof.unreadable", PI_MALFORMED, PI_ERROR, "Unreadable record", EXPFILL}}};
    expert_register_field_array(expert_register_protocol(common.protocol), problems, 1);
    register_dissector("busproof", dissect_stored, common.protocol);
}
