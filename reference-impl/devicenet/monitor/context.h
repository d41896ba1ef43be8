/* The chunk that the monitor is working on, and the parts that share the work. */
#ifndef BP_DEVICENET_MONITOR_CONTEXT_H
#define BP_DEVICENET_MONITOR_CONTEXT_H

#include "devicenet/monitor/layer.h"
#include "devicenet/monitor/monitor.h"

typedef struct {
    bp_dnet_monitor *monitor;
    const bp_chunk *chunk;
    bp_sink *sink;
    bp_message *m; /* for an empty chunk, NULL until there is something to report */
    bp_dnet_frame frame;
    bp_dnet_station *station;
    bool is_timed;
    bool judges;        /* false on a connection that may carry something else than it seems to */
    bool gives_outputs; /* the station's last ones, to its profile */
    bp_dnet_bytes inputs;
} bp_dnet_context;

/* As BP_JUDGE, for the context's message. */
#define BP_DNET_JUDGE(c, rule, holds, ...)                                                         \
    bp_verdict((c)->judges ? BP_JUDGE((c)->m, RULE(rule), holds, __VA_ARGS__) : (holds))

/* Bytes of a message, and where they are in the chunk. Reassembled ones are nowhere. */
typedef struct {
    bp_dnet_bytes data;
    size_t offset;
    bool is_in_frame;
} bp_dnet_piece;

static inline bp_dnet_piece bp_dnet_piece_from(bp_dnet_piece whole, size_t start) {
    bp_reader in = bp_dnet_reader(whole.data);
    bp_read_bytes(&in, start);
    return (bp_dnet_piece){bp_dnet_rest(&in), whole.offset + start, whole.is_in_frame};
}

static inline bp_dnet_piece bp_dnet_frame_piece(const bp_dnet_context *c) {
    return (bp_dnet_piece){c->frame.data, BP_DNET_DATA_OFFSET, true};
}

/* context.c */
bp_message *bp_dnet_message(bp_dnet_context *c);
void bp_dnet_add_kind(bp_dnet_context *c, const char *kind);
void bp_dnet_add_number(bp_message *m, const bp_field *field, bp_dnet_piece piece, size_t size,
                        int64_t number);
void bp_dnet_add_data(bp_message *m, bp_dnet_piece piece);
void bp_dnet_add_fragment(bp_message *m, bp_dnet_piece fragment);
void bp_dnet_say_bytes(bp_message *m, bp_dnet_bytes data);
void bp_dnet_say_master(bp_message *m, int32_t master);

/* Says who talks to the slave `station`. False, with the message described, if the source knows
 * that the other side sent the frame: no node acts on such a frame, so neither does the monitor. */
bool bp_dnet_address(bp_dnet_context *c, bp_dnet_station *station, bp_side from, int32_t master);

/* When a reply to this frame is overdue, or BP_NEVER without a clock. */
bp_time bp_dnet_reply_due(bp_dnet_context *c);

/* Reports a silence. How long a reply may take is not stated, so it is at most a warning. */
void bp_dnet_overdue(bp_dnet_context *c, const bp_rule *rule, bp_side blames, int32_t station,
                     const char *what);

/* Reports a fragment that breaks its sequence, and returns the finding or NULL. */
bp_finding *bp_dnet_check_step(bp_dnet_context *c, bp_dnet_step step, uint8_t mark,
                               uint8_t previous);

/* stations.c */
bp_dnet_station *bp_dnet_station_at(bp_dnet_monitor *monitor, uint32_t mac);
void bp_dnet_stop_waiting(bp_dnet_station *station);
void bp_dnet_lose_track(bp_dnet_monitor *monitor, bp_dnet_station *station);
void bp_dnet_forget_traffic(bp_dnet_monitor *monitor, bp_dnet_station *station);
void bp_dnet_set_life(bp_dnet_context *c, bp_dnet_instance instance, bp_dnet_life life);
void bp_dnet_doubt_sizes(bp_dnet_station *station, uint8_t choice);
void bp_dnet_feed_watchdog(bp_dnet_context *c, bp_dnet_instance instance, bool surely);
bool bp_dnet_is_settled(const bp_dnet_station *station);
bool bp_dnet_is_surely_live(const bp_dnet_context *c, bp_dnet_instance instance);
void bp_dnet_check_use(bp_dnet_context *c, bp_dnet_instance instance);

/* explicit/duplicate_mac.c */
void bp_dnet_take_check(bp_dnet_context *c);
void bp_dnet_node_speaks(bp_dnet_context *c, uint32_t mac);

/* explicit/explicit.c */
void bp_dnet_take_explicit(bp_dnet_context *c, bp_dnet_transactions *transactions,
                           bool from_server);

/* explicit/ucmm.c */
void bp_dnet_take_ucmm(bp_dnet_context *c);
void bp_dnet_take_ucmm_request(bp_dnet_context *c, bp_dnet_piece body);
void bp_dnet_take_ucmm_response(bp_dnet_context *c, bp_dnet_transactions *transactions,
                                const bp_dnet_pending *request, bp_dnet_piece body);

/* transactions.c */
void bp_dnet_transactions_init(bp_dnet_transactions *transactions, uint8_t server, int32_t client);
void bp_dnet_transactions_forget(bp_dnet_monitor *monitor, bp_dnet_transactions *transactions);
void bp_dnet_transactions_excuse(bp_dnet_monitor *monitor, bp_dnet_transactions *transactions);
void bp_dnet_transactions_ask(bp_dnet_context *c, bp_dnet_transactions *transactions,
                              bp_dnet_pending request);
bp_time bp_dnet_transactions_expire(bp_dnet_context *c, bp_dnet_transactions *transactions);

/* Finds the request that a response answers. False if it is not certain which. */
bool bp_dnet_transactions_pair(bp_dnet_context *c, bp_dnet_transactions *transactions,
                               uint8_t service, bp_dnet_pending *request);

/* explicit/requests.c, explicit/replies.c: whole messages from their service on */
void bp_dnet_take_request(bp_dnet_context *c, bp_dnet_transactions *transactions,
                          bp_dnet_piece body);
void bp_dnet_take_response(bp_dnet_context *c, bp_dnet_transactions *transactions,
                           bp_dnet_piece body);

/* attributes.c */
void bp_dnet_say_target(bp_message *m, const bp_dnet_pending *request);
void bp_dnet_dissect_value(bp_message *m, const bp_dnet_pending *request, bp_dnet_piece value);
void bp_dnet_learn_value(bp_dnet_context *c, const bp_dnet_pending *request, bp_dnet_bytes value);

static inline bool bp_dnet_has_attribute(const bp_dnet_pending *request) {
    return request->has_path && request->size > 0 &&
           (request->service == BP_DNET_GET || request->service == BP_DNET_SET);
}

/* io/reassembly.c */
typedef enum { BP_DNET_NO_MESSAGE, BP_DNET_MAYBE_MESSAGE, BP_DNET_MESSAGE } bp_dnet_yield;

void bp_dnet_reassembly_forget(bp_dnet_reassembly *reassembly);
void bp_dnet_reassembly_size(bp_dnet_reassembly *reassembly, int32_t size, bool is_learnt);

/* Takes and describes a frame. A message is then in `last`. */
bp_dnet_yield bp_dnet_reassembly_take(bp_dnet_context *c, bp_dnet_reassembly *reassembly);

/* The other end has sent its frame. True if this end sent exactly one since the last. */
bool bp_dnet_reassembly_alternate(bp_dnet_reassembly *reassembly);

/* io/io.c */
void bp_dnet_take_strobe(bp_dnet_context *c);
void bp_dnet_take_io(bp_dnet_context *c);
void bp_dnet_open_call(bp_dnet_context *c, bp_dnet_call *open);
void bp_dnet_close_call(bp_dnet_context *c, bp_dnet_call *open);
void bp_dnet_check_size(bp_dnet_context *c, bp_dnet_reassembly *reassembly, const char *what);
void bp_dnet_give_inputs(bp_dnet_context *c, bp_dnet_reassembly *inputs);
void bp_dnet_take_proof(bp_dnet_context *c, bp_dnet_instance instance);

/* io/poll.c */
void bp_dnet_take_poll(bp_dnet_context *c);
void bp_dnet_take_poll_response(bp_dnet_context *c);
bp_time bp_dnet_io_expire(bp_dnet_context *c, bp_dnet_station *station);

/* profiles.c */
void bp_dnet_name_device(bp_dnet_monitor *monitor, const bp_named_device *device);
const bp_model *bp_dnet_model_called(bp_dnet_bytes product_name);
void bp_dnet_identify(bp_dnet_context *c, size_t input_size);
void bp_dnet_alert_profile(bp_dnet_monitor *monitor, bp_dnet_station *station, uint32_t flags);
void bp_dnet_feed_profiles(bp_dnet_context *c);

#endif
