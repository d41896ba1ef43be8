#include "conformance/testbed/testbed.h"

#include "link/clock.h"
#include "support/memory.h"

#include <limits.h>

/* The virtual clock starts in 2001, so that its captures have plausible dates. */
#define VIRTUAL_EPOCH (INT64_C(1000000000) * BP_SECOND)
#define NETWORK_DELAY (100 * BP_MICROSECOND)

/* Behind a pty or a socket is a program or a device server, whose delays are not the device's. */
#define INDIRECT_TOLERANCE (400 * BP_MILLISECOND)

enum { CHARACTER_BITS = 11, MOST_WAITING = 4096, MOST_READS = 64, PIECE_BYTES = 16 };
enum { FOR_WITNESS = 1, FOR_RECEIVER = 2 };

static bool is_indirect(const char *address, bp_medium medium) {
    char path[PATH_MAX];
    const char *colon = address[0] == '/' ? NULL : strchr(address, ':');
    bp_medium carried = medium;
    failure ignored;
    if (link_address_medium(address, &carried, &ignored) && carried == BP_TCP)
        return medium != BP_TCP;
    return realpath(colon ? colon + 1 : address, path) && strncmp(path, "/dev/pts/", 9) == 0;
}

static exit_status open_link(bench *b, size_t port, failure *why) {
    const link_request request = {.address = b->settings.links[port],
                                  .medium = port == 0 ? b->medium : BP_SERIAL,
                                  .line = b->lines[port],
                                  .peer = b->settings.judged};
    if (!link_request_check(&request, why))
        return EXIT_USAGE;
    b->links[port] = link_open(&request, why);
    return b->links[port] ? EXIT_FINE : EXIT_UNREADABLE;
}

static void start_watching(bench *b, const model_setup *setup) {
    witness_settings watch = b->settings.watch;
    watch.tolerance = b->tolerance;
    b->watching = witness_start(setup, &watch);
}

exit_status bench_open(bench *b, const bench_settings *settings, failure *why) {
    const model_setup *setup = settings->setup;
    const bp_protocol *second = setup->model->second_port;
    *b = (bench){.settings = *settings,
                 .now = VIRTUAL_EPOCH,
                 .tolerance = settings->tolerance > 0 ? settings->tolerance : 0,
                 .medium = bp_model_protocol(setup->model, &setup->settings)->medium,
                 .lines = {bp_model_line(setup->model, &setup->settings),
                           second ? second->lines[0] : (bp_line){0}}};
    if (settings->links[1] && (!second || !settings->links[0])) {
        failure_set(why,
                    second ? "--with needs a LINK for the first port of %s"
                           : "--with: %s has no second port",
                    setup->model->name);
        return EXIT_USAGE;
    }
    for (size_t port = 0; port < BP_COUNT(b->links) && settings->links[port]; port++) {
        const exit_status status = open_link(b, port, why);
        if (status != EXIT_FINE)
            return status;
    }
    if (!settings->links[0])
        return EXIT_FINE;
    b->now = clock_now();
    b->echo.state = b->medium == BP_SERIAL ? settings->echo : ECHO_OFF;
    if (settings->tolerance < 0)
        b->tolerance = is_indirect(settings->links[0], b->medium) ? INDIRECT_TOLERANCE
                                                                  : link_tolerance(b->links[0]);
    start_watching(b, setup);
    return EXIT_FINE;
}

static void keep_bounded(schedule *queue, const bp_chunk *chunk) {
    if (schedule_size(queue) == MOST_WAITING) {
        const scheduled oldest = schedule_take(queue, 0);
        scheduled_free(&oldest);
    }
    schedule_add(queue, chunk, 0);
}

bp_time bench_wire_time(const bench *b, const bp_chunk *chunk) {
    const uint32_t baud = b->lines[chunk->port != 0].baud;
    return baud == 0 ? NETWORK_DELAY : (bp_time)chunk->size * CHARACTER_BITS * BP_SECOND / baud;
}

static void write_to_link(bench *b, bp_chunk chunk) {
    bus_link *link = b->links[chunk.port != 0];
    if (!link || b->broken)
        return;
    if (chunk.size == 0) {
        if (chunk.flags & BP_CHUNK_END)
            link_hang_up(link);
        return;
    }
    b->now = chunk.time = clock_now();
    b->sent_until = b->now + bench_wire_time(b, &chunk);
    b->broken = !link_write(link, &chunk, &b->why);
    if (chunk.port == 0)
        echo_note_sent(&b->echo, &chunk);
    witness_feed(b->watching, &chunk);
}

/* A master times the start of an answer, so it gets a long one piece by piece, as from a UART. */
static void put_on_wire(bench *b, bp_chunk chunk) {
    const bp_time start = b->sent_until > b->now ? b->sent_until : b->now;
    const bool in_pieces =
        b->medium == BP_SERIAL && chunk.from == BP_DEVICE && chunk.size > PIECE_BYTES;
    b->sent_until = chunk.time = start + bench_wire_time(b, &chunk);
    b->hung_up = chunk.flags & BP_CHUNK_END;
    schedule_add(&b->wire, &chunk, in_pieces ? FOR_WITNESS : FOR_WITNESS | FOR_RECEIVER);
    bp_chunk piece = chunk;
    piece.time = start;
    for (size_t at = 0; in_pieces && at < chunk.size; at += PIECE_BYTES) {
        piece.bytes = chunk.bytes + at;
        piece.marks = chunk.marks ? chunk.marks + at : NULL;
        piece.size = chunk.size - at < PIECE_BYTES ? chunk.size - at : PIECE_BYTES;
        piece.time =
            at + PIECE_BYTES < chunk.size ? piece.time + bench_wire_time(b, &piece) : chunk.time;
        schedule_add(&b->wire, &piece, FOR_RECEIVER);
    }
}

static void transmit(bench *b, bp_chunk chunk, bp_side from) {
    chunk.from = from;
    b->sent += from != b->settings.judged ? chunk.size : 0;
    if (bench_is_real(b)) {
        write_to_link(b, chunk);
    } else if (!b->hung_up && (chunk.size > 0 || b->medium == BP_TCP)) {
        put_on_wire(b, chunk);
    }
}

static void from_controller(void *context, const bp_chunk *frame) {
    transmit(context, *frame, BP_CONTROLLER);
}

static void from_device(void *context, const bp_chunk *frame) {
    transmit(context, *frame, BP_DEVICE);
}

static void deliver(void *context, const uint8_t *message, size_t size) {
    bench *b = context;
    keep_bounded(&b->inbox, &(bp_chunk){.time = b->now, .bytes = message, .size = size});
}

void bench_send_raw(bench *b, bp_chunk chunk) { transmit(b, chunk, BP_CONTROLLER); }

static void arrive(bench *b, const bp_chunk *chunk, uint32_t for_whom) {
    actor *receiver = chunk->from == BP_DEVICE ? b->controller : b->device;
    b->now = chunk->time > b->now ? chunk->time : b->now;
    if (for_whom & FOR_WITNESS) {
        b->heard += chunk->from == b->settings.judged ? chunk->size : 0;
        witness_feed(b->watching, chunk);
        if (chunk->from == BP_DEVICE && chunk->size > 0 && chunk->port == 0)
            keep_bounded(&b->raw, chunk);
    }
    if (receiver && for_whom & FOR_RECEIVER)
        actor_feed(receiver, chunk);
}

/* Raw bytes and the next case's controller would collide with another master too. */
static void leave_a_taken_line(bench *b) {
    if (b->broken || !b->controller || !actor_yields(b->controller, NULL))
        return;
    bp_text reason = bp_text_in(b->why.text, sizeof b->why.text);
    b->broken = actor_yields(b->controller, &reason);
    failure_place(&b->why, "%s", b->settings.links[0]);
}

/* Returns whether anything came. */
static bool read_link(bench *b, size_t port) {
    size_t reads = 0;
    for (bp_chunk chunk; b->links[port] && !b->broken && reads < MOST_READS; reads++) {
        const link_result result = link_read(b->links[port], &chunk, &b->why);
        b->broken = result == LINK_FAILED;
        if (result != LINK_CHUNK)
            break;
        chunk = port == 0 ? echo_remove(&b->echo, &chunk) : chunk;
        chunk.port = (uint8_t)port;
        chunk.from = b->settings.judged;
        /* A bus has been running before we joined it. */
        if (b->medium != BP_TCP || port != 0)
            chunk.flags &= ~(uint32_t)(BP_CHUNK_START | BP_CHUNK_END);
        if (chunk.size > 0 || chunk.flags & (BP_CHUNK_START | BP_CHUNK_END | BP_CHUNK_GAP))
            arrive(b, &chunk, FOR_WITNESS | FOR_RECEIVER);
        leave_a_taken_line(b);
    }
    return reads > 0;
}

static bp_time next_deadline(const bench *b) {
    bp_time next = schedule_deadline(&b->wire);
    next = b->watching ? bp_earlier(next, witness_deadline(b->watching)) : next;
    next = b->controller ? bp_earlier(next, actor_deadline(b->controller)) : next;
    return b->device ? bp_earlier(next, actor_deadline(b->device)) : next;
}

static void act_on_deadline(bench *b) {
    if (schedule_deadline(&b->wire) <= b->now) {
        const scheduled item = schedule_take(&b->wire, 0);
        arrive(b, &item.chunk, item.tag);
        scheduled_free(&item);
        return;
    }
    actor *const actors[] = {b->device, b->controller};
    for (size_t i = 0; i < BP_COUNT(actors); i++)
        if (actors[i] && actor_deadline(actors[i]) <= b->now)
            actor_feed(actors[i], &(bp_chunk){.time = b->now});
    if (b->watching && witness_deadline(b->watching) <= b->now)
        witness_tick(b->watching, b->now);
}

/* The clock is read before the links, so that nothing times out whose answer is already here. */
static void wait_really(bench *b, bp_time until, int descriptor) {
    struct pollfd descriptors[] = {{descriptor, POLLIN, 0}, {-1, POLLIN, 0}, {-1, POLLIN, 0}};
    for (size_t port = 0; port < BP_COUNT(b->links) && b->links[port]; port++)
        descriptors[port + 1].fd = link_descriptor(b->links[port]);
    if (!read_link(b, 0) && !read_link(b, 1) && !b->broken)
        wait_for(descriptors, BP_COUNT(descriptors), until);
    b->now = clock_now();
    (void)read_link(b, 0);
    (void)read_link(b, 1);
}

bool bench_is_stopped(const bench *b) { return b->broken || (interrupted() && !b->steadfast); }

bool bench_step(bench *b, bp_time until, int descriptor) {
    if (bench_is_stopped(b))
        return false;
    const bp_time start = b->now;
    const bp_time next = bp_earlier(next_deadline(b), until);
    if (bench_is_real(b))
        wait_really(b, next, descriptor);
    else if (next > b->now)
        b->now = next;
    act_on_deadline(b);
    return start < until;
}

void bench_wait(bench *b, bp_time duration) {
    const bp_time until = (bench_is_real(b) ? clock_now() : b->now) + duration;
    while (bench_step(b, until, -1)) {
    }
}

bp_progress bench_await(bench *b, bp_progress busiest, bp_time patience, bp_text *why) {
    const bp_time until = b->now + patience;
    while (actor_progress(b->controller, NULL) <= busiest && bench_step(b, until, -1)) {
    }
    return actor_progress(b->controller, why);
}

static void forget_traffic(bench *b) {
    schedule_clear(&b->inbox);
    schedule_clear(&b->raw);
    schedule_clear(&b->wire);
    b->hung_up = false;
}

static void stop_controller(bench *b) {
    actor_free(b->controller);
    b->controller = NULL;
    b->channel = NULL;
}

void bench_clear(bench *b) {
    stop_controller(b);
    actor_free(b->device);
    b->device = NULL;
    forget_traffic(b);
    if (!bench_is_real(b)) {
        witness_end(b->watching, b->now);
        b->watching = NULL;
        b->has_held_line = false;
        b->sent_until = 0;
    }
}

bool bench_restart_device(bench *b, const model_setup *setup, const fault *defect, failure *why) {
    actor_free(b->device);
    b->device = actor_start(setup, setup->model->device, defect, (bp_outlet){from_device, NULL, b},
                            b->now, why);
    if (b->device && (b->medium != BP_TCP || !bench_is_real(b)))
        actor_feed(b->device, &(bp_chunk){.time = b->now, .flags = BP_CHUNK_START});
    return b->device != NULL;
}

bool bench_start_device(bench *b, const model_setup *setup, const fault *defect, failure *why) {
    bench_clear(b);
    if (!bench_is_real(b)) {
        b->lines[0] = bp_model_line(setup->model, &setup->settings);
        start_watching(b, setup);
        witness_feed(b->watching, &(bp_chunk){.time = b->now, .flags = BP_CHUNK_START});
    }
    return bench_restart_device(b, setup, defect, why);
}

/* A controller's own time-outs are of the order of this or less. */
#define TYPICAL_TIMEOUT (100 * BP_MILLISECOND)

static bp_time controller_slack(const bench *b) {
    const double scale = b->settings.timeout_scale;
    if (!bench_is_real(b) || scale <= 1)
        return b->tolerance;
    return (bp_time)((double)b->tolerance * scale + (double)TYPICAL_TIMEOUT * (scale - 1));
}

bool bench_start_controller(bench *b, const model_setup *setup, const bp_channel *channel,
                            const fault *defect, failure *why) {
    stop_controller(b);
    if (bench_is_real(b) && !b->is_new_connection)
        (void)read_link(b, 0);
    b->controller_setup = model_setup_copy(setup);
    b->controller_setup.settings.slack = controller_slack(b);
    b->controller_setup.settings.resumed = b->has_held_line;
    b->channel = channel;
    b->controller = actor_start(&b->controller_setup, channel->controller, defect,
                                (bp_outlet){from_controller, deliver, b}, b->now, why);
    if (b->controller)
        actor_feed(b->controller, &(bp_chunk){.time = b->now, .flags = BP_CHUNK_START});
    /* What a quick device has already said on a new connection is no left-over. */
    if (b->is_new_connection)
        (void)read_link(b, 0);
    b->is_new_connection = false;
    return b->controller != NULL;
}

void bench_reconnect(bench *b) {
    if (b->medium != BP_TCP)
        return;
    if (bench_is_real(b) && b->settings.judged == BP_CONTROLLER) {
        link_hang_up(b->links[0]);
        return;
    }
    const bp_chunk end = {.time = b->now, .flags = BP_CHUNK_END};
    witness_feed(b->watching, &end);
    forget_traffic(b);
    if (bench_is_real(b)) {
        if (b->links[0])
            link_close(b->links[0]);
        b->links[0] = NULL;
        b->broken = open_link(b, 0, &b->why) != EXIT_FINE;
        b->is_new_connection = b->controller != NULL;
    } else {
        actor_feed(b->device, &end);
        const bp_chunk start = {.time = b->now, .flags = BP_CHUNK_START};
        witness_feed(b->watching, &start);
        actor_feed(b->device, &start);
    }
}

void bench_close(bench *b) {
    bench_clear(b);
    witness_end(b->watching, b->now);
    b->watching = NULL;
    echo_free(&b->echo);
    b->echo = (echo_filter){0};
    for (size_t port = 0; port < BP_COUNT(b->links); port++) {
        if (b->links[port])
            link_close(b->links[port]);
        b->links[port] = NULL;
    }
}
