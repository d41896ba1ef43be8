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
    bool gives_outputs; /* the station's last ones, to its watcher */
    bp_dnet_bytes inputs;
} bp_dnet_scene;

/* As BP_JUDGE, for the scene's message. */
#define DNET_JUDGE(s, rule, holds, ...)                                                            \
    bp_verdict((s)->judges ? BP_JUDGE((s)->m, RULE(rule), holds, __VA_ARGS__) : (holds))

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

static inline bp_dnet_piece bp_dnet_frame_piece(const bp_dnet_scene *s) {
    return (bp_dnet_piece){s->frame.data, DNET_DATA_OFFSET, true};
}

/* scene.c */
bp_message *bp_dnet_message(bp_dnet_scene *s);
void bp_dnet_add_kind(bp_dnet_scene *s, const char *kind);
void bp_dnet_add_number(bp_message *m, const bp_field *field, bp_dnet_piece piece, size_t size,
                        int64_t number);
void bp_dnet_add_data(bp_message *m, bp_dnet_piece piece);
void bp_dnet_add_fragment(bp_message *m, bp_dnet_piece fragment);
void bp_dnet_say_bytes(bp_message *m, bp_dnet_bytes data);
void bp_dnet_say_master(bp_message *m, int32_t master);

/* Says who talks to the slave `station`. False, with the message described, if the source knows
 * that the other side sent the frame: no node acts on such a frame, so neither does the monitor. */
bool bp_dnet_address(bp_dnet_scene *s, bp_dnet_station *station, bp_side from, int32_t master);

/* When an answer to this frame is overdue, or BP_NEVER without a clock. */
bp_time bp_dnet_answer_due(bp_dnet_scene *s);

/* Reports a silence. How long an answer may take is not stated, so it is at most a warning. */
void bp_dnet_overdue(bp_dnet_scene *s, const bp_rule *rule, bp_side blames, int32_t station,
                     const char *what);

/* Reports a fragment that breaks its sequence, and returns the finding or NULL. */
bp_finding *bp_dnet_judge_step(bp_dnet_scene *s, bp_dnet_step step, uint8_t mark, uint8_t previous);

/* stations.c */
bp_dnet_station *bp_dnet_station_at(bp_dnet_monitor *monitor, uint32_t mac);
void bp_dnet_stop_waiting(bp_dnet_station *station);
void bp_dnet_lose_track(bp_dnet_monitor *monitor, bp_dnet_station *station);
void bp_dnet_forget_traffic(bp_dnet_monitor *monitor, bp_dnet_station *station);
void bp_dnet_set_life(bp_dnet_scene *s, bp_dnet_instance instance, bp_dnet_life life);
void bp_dnet_doubt_sizes(bp_dnet_station *station, uint8_t choice);
void bp_dnet_feed_watchdog(bp_dnet_scene *s, bp_dnet_instance instance, bool surely);
bool bp_dnet_is_settled(const bp_dnet_station *station);
bool bp_dnet_is_surely_live(const bp_dnet_scene *s, bp_dnet_instance instance);
void bp_dnet_judge_use(bp_dnet_scene *s, bp_dnet_instance instance);

/* watch_presence.c */
void bp_dnet_watch_check(bp_dnet_scene *s);
void bp_dnet_node_speaks(bp_dnet_scene *s, uint32_t mac);

/* watch_explicit.c */
void bp_dnet_watch_explicit(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bool from_server);

/* watch_opened.c */
void bp_dnet_watch_opened(bp_dnet_scene *s);
void bp_dnet_watch_port_request(bp_dnet_scene *s, bp_dnet_piece body);
void bp_dnet_watch_port_response(bp_dnet_scene *s, bp_dnet_dialogue *dialogue,
                                 const bp_dnet_pending *request, bp_dnet_piece body);

/* dialogue.c */
void bp_dnet_dialogue_init(bp_dnet_dialogue *dialogue, uint8_t server, int32_t client);
void bp_dnet_dialogue_forget(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue);
void bp_dnet_dialogue_excuse(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue);
void bp_dnet_dialogue_ask(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_pending request);
bp_time bp_dnet_dialogue_expire(bp_dnet_scene *s, bp_dnet_dialogue *dialogue);

/* Finds the request that a response answers. False if it is not certain which. */
bool bp_dnet_dialogue_answer(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, uint8_t service,
                             bp_dnet_pending *request);

/* watch_requests.c, watch_responses.c: whole messages from their service on */
void bp_dnet_watch_request(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_piece body);
void bp_dnet_watch_response(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_piece body);

/* attributes.c */
void bp_dnet_say_target(bp_message *m, const bp_dnet_pending *request);
void bp_dnet_describe_value(bp_message *m, const bp_dnet_pending *request, bp_dnet_piece value);
void bp_dnet_learn_value(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_bytes value);

static inline bool bp_dnet_has_attribute(const bp_dnet_pending *request) {
    return request->has_path && request->size > 0 &&
           (request->service == DNET_GET || request->service == DNET_SET);
}

/* stream.c */
typedef enum { DNET_NO_MESSAGE, DNET_MAYBE_MESSAGE, DNET_MESSAGE } bp_dnet_yield;

void bp_dnet_stream_forget(bp_dnet_stream *stream);
void bp_dnet_stream_size(bp_dnet_stream *stream, int32_t size, bool is_learnt);

/* Takes and describes a frame. A message is then in `last`. */
bp_dnet_yield bp_dnet_stream_take(bp_dnet_scene *s, bp_dnet_stream *stream);

/* The other end has sent its frame. True if this end sent exactly one since the last. */
bool bp_dnet_stream_turn(bp_dnet_stream *stream);

/* watch_io.c */
void bp_dnet_watch_strobe(bp_dnet_scene *s);
void bp_dnet_watch_io(bp_dnet_scene *s);
void bp_dnet_open_call(bp_dnet_scene *s, bp_dnet_call *open);
void bp_dnet_answer_call(bp_dnet_scene *s, bp_dnet_call *open);
void bp_dnet_judge_size(bp_dnet_scene *s, bp_dnet_stream *stream, const char *what);
void bp_dnet_give_inputs(bp_dnet_scene *s, bp_dnet_stream *inputs);
void bp_dnet_take_proof(bp_dnet_scene *s, bp_dnet_instance instance);

/* watch_polls.c */
void bp_dnet_watch_poll(bp_dnet_scene *s);
void bp_dnet_watch_poll_response(bp_dnet_scene *s);
bp_time bp_dnet_io_expire(bp_dnet_scene *s, bp_dnet_station *station);

/* riders.c */
void bp_dnet_name_device(bp_dnet_monitor *monitor, const bp_named_device *device);
const bp_model *bp_dnet_model_called(bp_dnet_bytes product_name);
void bp_dnet_identify(bp_dnet_scene *s, size_t input_size);
void bp_dnet_alert_watcher(bp_dnet_monitor *monitor, bp_dnet_station *station, uint32_t flags);
void bp_dnet_feed_watchers(bp_dnet_scene *s);

#endif
