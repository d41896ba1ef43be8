/* A slave that has no connections but the predefined ones. We lack ODVA's specification:
 * "Connection set" is the DeviceNet predefined master/slave connection set as open implementations,
 * vendors' manuals and recordings show it, by topic as in the rules. */
#include "devicenet/device/slave.h"

#include "devicenet/common/options.h"

/* Connection set, allocation: message 6 takes only allocations and releases, always as 8/8 (rule
 * dnet.unconnected-service). */
static bp_dnet_refusal carry_out(bp_dnet_slave_state *slave, bp_dnet_bytes body, bool connected,
                                 bp_writer *out) {
    bp_dnet_request request;
    const bool whole =
        bp_dnet_decode_request(body, connected ? slave->format : BP_DNET_8_8, &request);
    if (!connected && request.service != BP_DNET_ALLOCATE && request.service != BP_DNET_RELEASE)
        return BP_DNET_REFUSE(BP_DNET_NO_RESOURCE, BP_DNET_WRONG_PORT);
    return whole ? bp_dnet_slave_serve(slave, &request, out)
                 : BP_DNET_FAIL(BP_DNET_TOO_LITTLE_DATA);
}

/* Connection set, explicit messages: a response repeats the request's header, and has its service
 * or is an error (rules dnet.response-header and dnet.response-service). */
static void reply(bp_dnet_slave_state *slave, uint8_t header, bp_dnet_bytes body, bool connected) {
    uint8_t data[BP_MAX_AREA];
    uint8_t bytes[1 + BP_MAX_AREA];
    bp_writer out = bp_writer_in(data, sizeof data);
    const uint8_t service = bp_dnet_byte(body, 0);
    if (service & BP_DNET_IS_RESPONSE)
        return;
    const bp_dnet_refusal refusal = carry_out(slave, body, connected, &out);
    const bp_dnet_response success = {.service = service, .data = {data, out.size}};
    const bp_dnet_response error = {.service = BP_DNET_ERROR,
                                    .general = (uint8_t)(refusal >> 8),
                                    .additional = (uint8_t)refusal};
    const size_t size =
        bp_dnet_encode_response(refusal == 0 ? &success : &error, bytes, sizeof bytes);
    const bp_dnet_bytes response = {bytes, size};
    if (connected)
        bp_dnet_transport_send(&slave->transport, &slave->line, header, response);
    else
        bp_dnet_transmit(&slave->line, slave->transport.id, BP_DNET_BYTES(header), response);
}

/* Assumed: any frame on the explicit connection restarts its watchdog, and revives it if its
 * deletion was deferred. */
static void take_request(bp_dnet_slave_state *slave, bp_dnet_bytes data) {
    bp_dnet_bytes body;
    if (slave->connections[BP_DNET_EXPLICIT].state == BP_DNET_NON_EXISTENT)
        return;
    bp_dnet_slave_establish(slave, BP_DNET_EXPLICIT);
    if (bp_dnet_transport_receive(&slave->transport, &slave->line, data, &body))
        reply(slave, bp_dnet_byte(data, 0), body, true);
}

static void take_unconnected_request(bp_dnet_slave_state *slave, bp_dnet_bytes data) {
    bp_reader in = bp_dnet_reader(data);
    const uint8_t header = bp_read_u8(&in);
    if (bp_remaining(&in) > 0 && !(header & BP_DNET_FRAGMENTED))
        reply(slave, header, bp_dnet_rest(&in), false);
}

/* Connection set, identifiers: requests come in group 2, under the slave's own MAC ID (rule
 * dnet.addressing). */
static void take_frame(bp_dnet_slave_state *slave, const bp_dnet_frame *frame) {
    if (frame->id == bp_dnet_id(2, BP_DNET_REQUEST, slave->node.mac))
        take_request(slave, frame->data);
    else if (frame->id == bp_dnet_id(2, BP_DNET_UNCONNECTED, slave->node.mac))
        take_unconnected_request(slave, frame->data);
    else if (frame->group == 2)
        bp_dnet_slave_take_io(slave, frame);
}

/* Assumed (rule dnet.reset): a reset is answered first, and the node then starts as after power-on,
 * with the duplicate MAC ID check. */
static void restart_if_asked(bp_dnet_slave_state *slave) {
    if (!slave->host.restarts)
        return;
    bp_dnet_slave_release_all(slave);
    slave->host.restarts = false;
    bp_dnet_node_start(&slave->node, slave->line.now, true);
    bp_dnet_node_feed(&slave->node, &slave->line, NULL);
}

static void catch_up(bp_dnet_slave_state *slave) {
    restart_if_asked(slave);
    bp_dnet_slave_expire(slave);
}

static void finish_call(bp_dnet_slave_state *slave) {
    restart_if_asked(slave);
    bp_dnet_transport_tick(&slave->transport, &slave->line);
    bp_dnet_slave_produce(slave);
}

void bp_dnet_slave_init(void *state, const bp_model *model, const bp_settings *settings,
                        bp_time now) {
    bp_dnet_slave_state *slave = state;
    const bp_dnet_format format = bp_dnet_format_setting(settings);
    memset(slave, 0, offsetof(bp_dnet_slave_state, host));
    slave->profile = model->profile;
    slave->areas = model->profile->areas(model, settings);
    slave->format = format == BP_DNET_UNKNOWN_FORMAT ? BP_DNET_8_8 : format;
    slave->baud_code = bp_dnet_baud_code(model, settings);
    slave->rate_step = (uint16_t)bp_settings_number(settings, "rate-step");
    slave->node.mac = (uint8_t)bp_settings_number(settings, "address");
    slave->node.vendor = model->profile->vendor;
    slave->node.serial = (uint32_t)bp_settings_number(settings, "serial");
    bp_dnet_node_start(&slave->node, now, bp_settings_is(settings, "mac-check", "on"));
    bp_dnet_transport_init(&slave->transport, bp_dnet_id(2, BP_DNET_RESPONSE, slave->node.mac), 0);
    bp_profile_host_init(&slave->host, BP_DEVICE, model, settings, now);
    bp_dnet_slave_release_all(slave);
}

void bp_dnet_slave_feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_dnet_slave_state *slave = state;
    bp_dnet_frame frame;
    slave->line = (bp_dnet_port){outlet, chunk->time, BP_DEVICE};
    const bool has_frame =
        bp_profile_host_pass(&slave->host, chunk, outlet) && bp_dnet_decode_chunk(chunk, &frame);
    catch_up(slave);
    if (bp_dnet_node_feed(&slave->node, &slave->line, has_frame ? &frame : NULL) && has_frame)
        take_frame(slave, &frame);
    finish_call(slave);
}

bp_time bp_dnet_slave_deadline(const void *state) {
    const bp_dnet_slave_state *slave = state;
    bp_time due = bp_earlier(slave->node.due, bp_profile_host_deadline(&slave->host));
    for (bp_dnet_instance each = BP_DNET_EXPLICIT; each < BP_DNET_INSTANCES; each++)
        due = bp_earlier(due, slave->connections[each].expires);
    due = bp_earlier(due, slave->transport.ack_due);
    return bp_earlier(due, bp_earlier(slave->producer.next_at, slave->producer.ack_due));
}

bool bp_dnet_slave_control(void *state, bp_time now, const char *command, bp_text *reply,
                           const bp_outlet *outlet) {
    bp_dnet_slave_state *slave = state;
    slave->line = (bp_dnet_port){outlet, now, BP_DEVICE};
    bp_profile_host_pass(&slave->host, &(bp_chunk){.time = now}, outlet);
    catch_up(slave);
    const bool taken = slave->host.end->machine.control(bp_profile_host_state(&slave->host), now,
                                                        command, reply, &slave->host.inner);
    finish_call(slave);
    return taken;
}
