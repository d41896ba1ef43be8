#include "profibus/monitor/dissect.h"

enum { SAID_BYTES = 32 };

void bp_dp_say_bytes(bp_message *m, const uint8_t *bytes, size_t size) {
    if (!bp_wants_text(m))
        return;
    bp_text_hex(&m->summary, bytes, size < SAID_BYTES ? size : SAID_BYTES);
    if (size > SAID_BYTES)
        BP_SAY(m, " ... (%zu bytes)", size);
}

void bp_dp_add_flags(bp_message *m, const bp_dp_flag *flags, size_t offset, size_t length,
                     uint32_t value) {
    m->depth++;
    for (; flags->mask != 0; flags++) {
        bp_add_number(m, &bp_dp_fields[flags->field], offset, length, value & flags->mask);
        if (flags->word && (value & flags->mask))
            BP_SAY(m, ", %s", flags->word);
    }
    m->depth--;
}

uint32_t bp_dp_topic_of(const bp_dp_frame *frame) {
    if (!bp_dp_is_request(frame) && frame->size == 0)
        return BP_DP_TOPIC_UNKNOWN;
    if (!bp_dp_is_request(frame))
        return frame->ssap;
    if (bp_dp_code(frame) == BP_DP_FDL_STATUS)
        return BP_DP_TOPIC_STATUS;
    if (bp_dp_is_sdn(frame) && frame->dsap == BP_DP_GLOBAL_CONTROL)
        return BP_DP_GLOBAL_CONTROL;
    const bool is_service = bp_dp_is_srd(frame) && frame->dsap != BP_DP_GLOBAL_CONTROL &&
                            (frame->dsap != BP_DP_NO_SAP || frame->ssap == BP_DP_NO_SAP);
    return is_service ? frame->dsap : (uint32_t)BP_DP_TOPIC_OTHER;
}

static void add_control(bp_message *m, const bp_dp_frame *frame, size_t offset) {
    bp_add_number(m, FIELD(FC), offset, 1, frame->fc);
    m->depth++;
    bp_add_number(m, FIELD(REQUEST), offset, 1, bp_dp_is_request(frame));
    if (bp_dp_is_request(frame)) {
        bp_add_number(m, FIELD(FCB), offset, 1, frame->fc & BP_DP_FCB);
        bp_add_number(m, FIELD(FCV), offset, 1, frame->fc & BP_DP_FCV);
        bp_add_number(m, FIELD(FUNCTION), offset, 1, bp_dp_code(frame));
    } else {
        bp_add_number(m, FIELD(STATION_TYPE), offset, 1, frame->fc >> 4 & 3);
        bp_add_number(m, FIELD(STATUS), offset, 1, bp_dp_code(frame));
    }
    m->depth--;
}

static void add_extension(bp_message *m, bp_reader *reader, uint8_t address, const bp_field *field,
                          uint8_t sap) {
    size_t sap_offset = 0;
    for (uint8_t last = address; last & BP_DP_EXTENDED;) {
        last = bp_read_u8(reader);
        if (last & BP_DP_SEGMENT)
            bp_add_number(m, FIELD(SEGMENT), reader->offset - 1, 1, last & 0x3F);
        else
            sap_offset = reader->offset - 1;
    }
    if (sap != BP_DP_NO_SAP && !reader->truncated)
        bp_add_number(m, field, sap_offset, 1, sap);
}

static void add_body(bp_message *m, const bp_dp_frame *frame, size_t body) {
    bp_reader reader = bp_reader_of(m->wire.bytes, frame->data_offset);
    bp_read_bytes(&reader, body);
    const uint8_t da = bp_read_u8(&reader);
    const uint8_t sa = bp_read_u8(&reader);
    bp_read_u8(&reader);
    if (reader.truncated)
        return;
    add_control(m, frame, body + 2);
    add_extension(m, &reader, da, FIELD(DSAP), frame->dsap);
    add_extension(m, &reader, sa, FIELD(SSAP), frame->ssap);
    if (frame->size > 0)
        bp_add_span(m, FIELD(DATA), frame->data_offset, frame->size);
    const size_t check = frame->data_offset + frame->size;
    if (check < m->wire.size)
        bp_add_number(m, FIELD(FCS), check, 1, m->wire.bytes[check]);
}

void bp_dp_dissect_link(bp_message *m, const bp_dp_frame *frame) {
    const size_t body = bp_dp_body_offset(frame->type);
    bp_add_number(m, FIELD(TYPE), 0, 1, frame->type);
    if (frame->type == BP_DP_SD2 && m->wire.size > 1)
        bp_add_number(m, FIELD(LENGTH), 1, 2, m->wire.bytes[1]);
    if (m->wire.size < body + 2)
        return;
    bp_add_number(m, FIELD(DA), body, 1, frame->da);
    bp_add_number(m, FIELD(SA), body + 1, 1, frame->sa);
    if (bp_dp_is_checked(frame->type))
        add_body(m, frame, body);
}

static void add_service(bp_message *m, uint32_t topic) {
    const char *name =
        topic == BP_DP_TOPIC_STATUS ? "FDL_Status" : bp_name_of(bp_dp_services, topic);
    if (name)
        bp_add_string(m, FIELD(SERVICE), 0, 0, name);
}

static void dissect_area(bp_message *m, const bp_dp_frame *frame, const bp_field *field) {
    if (frame->size > 0)
        bp_add_span(m, field, frame->data_offset, frame->size);
    bp_dp_say_bytes(m, frame->data, frame->size);
}

static void dissect_foreign(bp_message *m, const bp_dp_frame *request) {
    const char *function = bp_name_of(bp_dp_functions, bp_dp_code(request));
    if (function)
        BP_SAY(m, "sends %s to ", function);
    else
        BP_SAY(m, "sends function %X to ", bp_dp_code(request));
    if (request->da == BP_DP_BROADCAST)
        BP_SAY(m, "all");
    else
        BP_SAY(m, "station %u", request->da);
    if (request->dsap != BP_DP_NO_SAP)
        BP_SAY(m, ", SAP %u", request->dsap);
    BP_SAY(m, "%s", request->size > 0 ? ": " : "");
    bp_dp_say_bytes(m, request->data, request->size);
}

void bp_dp_dissect_request(bp_message *m, const bp_dp_frame *request) {
    static const bp_name questions[] = {{BP_DP_SLAVE_DIAG, "diagnosis"},
                                        {BP_DP_GET_CFG, "configuration"},
                                        {BP_DP_RD_INP, "inputs"},
                                        {BP_DP_RD_OUTP, "outputs"},
                                        {0}};
    const uint32_t topic = bp_dp_topic_of(request);
    add_service(m, topic);
    BP_SAY(m, "master %u ", request->sa);
    if (topic == BP_DP_TOPIC_STATUS) {
        BP_SAY(m, "asks whether station %u is there", request->da);
    } else if (topic == BP_DP_DATA_EXCHANGE) {
        BP_SAY(m, request->size > 0 ? "sends slave %u outputs " : "polls slave %u", request->da);
        dissect_area(m, request, FIELD(OUTPUTS));
    } else if (bp_name_of(questions, topic)) {
        BP_SAY(m, "asks slave %u for its %s", request->da, bp_name_of(questions, topic));
    } else if (topic == BP_DP_SET_PRM) {
        bp_dp_dissect_parameters(m, request);
    } else if (topic == BP_DP_CHK_CFG) {
        BP_SAY(m, "configures slave %u with ", request->da);
        bp_dp_dissect_configuration(m, request);
    } else if (topic == BP_DP_GLOBAL_CONTROL) {
        bp_dp_dissect_control(m, request);
    } else if (topic == BP_DP_SET_SLAVE_ADD) {
        bp_dp_dissect_new_address(m, request);
    } else {
        dissect_foreign(m, request);
    }
}

static void dissect_data(bp_message *m, const bp_dp_frame *reply, uint32_t topic) {
    if (topic == BP_DP_SLAVE_DIAG) {
        bp_dp_dissect_diagnosis(m, reply);
    } else if (topic == BP_DP_GET_CFG) {
        BP_SAY(m, "is configured with ");
        bp_dp_dissect_configuration(m, reply);
    } else if (topic == BP_DP_DATA_EXCHANGE || topic == BP_DP_RD_INP) {
        BP_SAY(m, "has inputs ");
        dissect_area(m, reply, FIELD(INPUTS));
    } else if (topic == BP_DP_RD_OUTP) {
        BP_SAY(m, "has outputs ");
        dissect_area(m, reply, FIELD(OUTPUTS));
    } else {
        BP_SAY(m, "answers ");
        bp_dp_say_bytes(m, reply->data, reply->size);
    }
}

void bp_dp_dissect_reply(bp_message *m, const bp_dp_frame *reply, uint32_t topic) {
    const char *service = bp_name_of(bp_dp_services, topic);
    const char *status = bp_name_of(bp_dp_statuses, bp_dp_code(reply));
    const uint8_t kind = reply->fc >> 4 & 3;
    add_service(m, topic);
    if (m->source == BP_NO_STATION)
        BP_SAY(m, "a station ");
    else
        BP_SAY(m, "%s %ld ", kind == 0 ? "slave" : "station", (long)m->source);
    if (!status)
        BP_SAY(m, "answers with status %X", bp_dp_code(reply));
    else if (bp_dp_is_refusal(reply))
        BP_SAY(m, "refuses %s: %s", service ? service : "the request", status);
    else if (reply->size > 0)
        dissect_data(m, reply, topic);
    else if (topic == BP_DP_TOPIC_STATUS && kind == 0)
        BP_SAY(m, "is there");
    else if (topic == BP_DP_TOPIC_STATUS)
        BP_SAY(m, "is there: %s", bp_name_of(bp_dp_station_types, kind));
    else
        BP_SAY(m, "acknowledges%s%s", service ? " " : "", service ? service : "");
    if (topic == BP_DP_DATA_EXCHANGE && bp_dp_announces_diagnosis(reply))
        BP_SAY(m, "; a diagnosis is waiting");
}
