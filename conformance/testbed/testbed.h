/* The test bench: a controller and a device, joined and watched. Without a link both are built in
 * and run on a virtual clock. With one, the judged side is whatever is at its other end. */
#ifndef CONFORMANCE_TESTBED_TESTBED_H
#define CONFORMANCE_TESTBED_TESTBED_H

#include "conformance/testbed/echo.h"
#include "conformance/testbed/line_monitor.h"
#include "conformance/testbed/node.h"
#include "link/link.h"

typedef struct {
    const model_setup *setup; /* must outlive the bench */
    bp_side judged;
    const char *links[2]; /* by port, or NULL */
    echo_state echo;
    bp_time tolerance; /* or -1 for the link's own */
    double timeout_scale;
    witness_settings watch;
} bench_settings;

typedef struct {
    bench_settings settings;
    bp_time now;
    bp_time tolerance;
    bp_time sent_until; /* when the last transmitted byte will have left */
    bool broken;        /* the link failed */
    failure why;
    bool steadfast; /* waiting goes on after Ctrl-C */
    uint64_t heard; /* bytes from the judged side */
    uint64_t sent;  /* and to it */
    schedule inbox; /* the device's messages, as the controller delivered them */
    schedule raw;   /* the device's bytes */

    bus_link *links[2];
    echo_filter echo;
    schedule wire;
    bool hung_up;
    bp_medium medium;
    bp_line lines[2];
    witness *watching;
    actor *controller;
    actor *device;
    const bp_channel *channel;
    model_setup controller_setup;
    bool has_held_line;
    bool is_new_connection; /* no controller has read from it yet */
} bench;

static inline bool bench_is_real(const bench *b) { return b->settings.links[0] != NULL; }

/* Opens the links. Returns EXIT_FINE, EXIT_USAGE or EXIT_UNREADABLE. Close it either way. */
exit_status bench_open(bench *b, const bench_settings *settings, failure *why);
void bench_close(bench *b);

/* On the virtual bench: ends what is on it, and starts a new device that `setup` describes. On a
 * real one that judges a controller: starts our device afresh. `setup` must last until
 * bench_clear or the next start. */
bool bench_start_device(bench *b, const model_setup *setup, const fault *defect, failure *why);

/* Switches the built-in device off and on, while all else goes on. */
bool bench_restart_device(bench *b, const model_setup *setup, const fault *defect, failure *why);

/* Starts a new controller on this channel. It keeps a copy of `setup`, which borrows from it. */
bool bench_start_controller(bench *b, const model_setup *setup, const bp_channel *channel,
                            const fault *defect, failure *why);

/* Ends the built-in sides and, on the virtual bench, the watch. */
void bench_clear(bench *b);

/* Closes the TCP connection and opens another; on a bus it does nothing. */
void bench_reconnect(bench *b);

/* From a chunk's first bit to its last. */
bp_time bench_wire_time(const bench *b, const bp_chunk *chunk);

/* Puts bytes on the link, past the controller. */
void bench_send_raw(bench *b, bp_chunk chunk);

/* Handles what happens next, or lets time pass up to `until`. A real bench also returns when
 * `descriptor` (or -1) can be read. False once it is `until`, the link has failed, or Ctrl-C
 * was pressed. */
bool bench_step(bench *b, bp_time until, int descriptor);
void bench_wait(bench *b, bp_time duration);

/* Waits while the controller's progress is `busiest` or earlier. */
bp_progress bench_await(bench *b, bp_progress busiest, bp_time patience, bp_text *why);

/* Whether waiting has been cut short, by the link or by Ctrl-C. */
bool bench_is_stopped(const bench *b);

#endif
