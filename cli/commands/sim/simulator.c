#include "cli/commands/sim/simulator.h"

#include "cli/commands/sim/findings.h"
#include "cli/commands/sim/picture.h"
#include "link/clock.h"
#include "link/console/console.h"
#include "link/control/server.h"
#include "link/echo_filter.h"
#include "support/memory.h"

#include <sys/prctl.h>

/* How often the picture is looked at and the monitors hear of a silence; and how soon after
 * traffic at the earliest, so that drawing takes little from a fast cycle. */
#define TICK (50 * BP_MILLISECOND)
#define SHORTEST_TICK (10 * BP_MILLISECOND)

enum { CHUNKS_A_TURN = 64 };

typedef struct {
    bus_link *link;
    echo_filter echo;
} port;

typedef struct {
    const sim_plan *plan;
    port ports[SIM_PORTS];
    findings *findings;
    node *device;
    control_server *control;
    bp_time now;
    bp_time last_tick;
    bool stirred; /* something has happened since then */
    bool more_to_read;
    bool quitting;
    bool failed;
    failure why;
    char title[1024];
    picture picture;
} simulator;

static void transmit(void *context, const bp_chunk *frame) {
    simulator *self = context;
    if (frame->port >= self->plan->link_count || self->failed)
        return;
    port *way = &self->ports[frame->port];
    self->failed = !link_write(way->link, frame, &self->why);
    if (frame->flags & BP_CHUNK_END)
        link_hang_up(way->link);
    echo_filter_sent(&way->echo, frame);
    bp_chunk sent = *frame;
    sent.time = self->now;
    sent.from = BP_DEVICE;
    sent.flags = 0;
    findings_feed(self->findings, &sent);
}

static void read_port(simulator *self, uint8_t number) {
    port *way = &self->ports[number];
    for (size_t i = 0; i < CHUNKS_A_TURN; i++) {
        bp_chunk chunk;
        const link_result result =
            self->failed ? LINK_FAILED : link_read(way->link, &chunk, &self->why);
        self->failed = result == LINK_FAILED;
        if (result != LINK_CHUNK)
            return;
        chunk.port = number;
        chunk = echo_filter_remove(&way->echo, &chunk);
        self->now = chunk.time;
        self->stirred = true;
        findings_feed(self->findings, &chunk);
        node_feed(self->device, &chunk);
    }
    self->more_to_read = true;
}

static void run_device(simulator *self) {
    self->more_to_read = false;
    for (size_t i = 0; i < self->plan->link_count; i++)
        read_port(self, (uint8_t)i);
    self->now = clock_now();
    if (node_deadline(self->device) <= self->now)
        node_feed(self->device, &(bp_chunk){.time = self->now});
}

static void list_commands(const bp_model *model, bp_text *answer) {
    const char *own = model->control_help ? model->control_help : "";
    bp_text_add(answer, "%s%s", own, own[0] != '\0' && own[strlen(own) - 1] != '\n' ? "\n" : "");
    bp_text_add(answer, "help\nquit");
}

static bool obey(void *context, const char *command, bp_text *answer) {
    simulator *self = context;
    run_device(self); /* what was sent before the command comes first */
    self->stirred = true;
    if (strcmp(command, "help") == 0)
        list_commands(self->plan->setup->model, answer);
    else if (strcmp(command, "quit") == 0)
        self->quitting = true;
    else
        return node_control(self->device, self->now, command, answer);
    return true;
}

static bp_time next_tick(const simulator *self) {
    return self->last_tick + (self->stirred ? SHORTEST_TICK : TICK);
}

static void tick(simulator *self) {
    self->last_tick = self->now;
    self->stirred = false;
    for (size_t i = 0; i < self->plan->link_count; i++)
        findings_feed(self->findings, &(bp_chunk){.time = self->now, .port = (uint8_t)i});
    if (!self->plan->quiet)
        picture_refresh(&self->picture, self->device, self->now);
}

static void wait_and_obey(simulator *self) {
    struct pollfd watches[CONSOLE_WATCHES + SIM_PORTS + CONTROL_WATCHES];
    size_t count = CONSOLE_WATCHES;
    console_push(watches);
    for (size_t i = 0; i < self->plan->link_count; i++)
        watches[count++] = (struct pollfd){link_descriptor(self->ports[i].link), POLLIN, 0};
    struct pollfd *commands = watches + count;
    count += control_server_watch(self->control, commands);
    const bp_time deadline = bp_earlier(node_deadline(self->device), next_tick(self));
    wait_for(watches, count, self->more_to_read ? 0 : deadline);
    control_server_serve(self->control, commands);
}

static void announce(simulator *self) {
    bp_text title = bp_text_in(self->title, sizeof self->title);
    bp_text_add(&title, "%s ", self->plan->setup->model->name);
    if (self->plan->link_count > 1)
        bp_text_add(&title, "with its second port on %s, ", link_name(self->ports[1].link));
    bp_text_add(&title, "on %s", link_name(self->ports[0].link));
    self->picture.title = self->title;
    console_ready(self->title);
}

static void run(simulator *self) {
    (void)prctl(PR_SET_TIMERSLACK, 1UL); /* a station's delay may be a few microseconds */
    announce(self);
    for (run_device(self); !self->failed && !self->quitting && !interrupted(); run_device(self)) {
        if (self->now >= next_tick(self))
            tick(self);
        wait_and_obey(self);
    }
    tick(self);
    terminal_release();
}

static bool open_ports(simulator *self) {
    const sim_plan *plan = self->plan;
    for (size_t i = 0; i < plan->link_count; i++)
        if (!(self->ports[i].link = link_open(&plan->links[i], &self->why)))
            return false;
    self->findings = findings_start(
        plan->setup, plan->tolerance >= 0 ? plan->tolerance : link_tolerance(self->ports[0].link));
    return true;
}

static exit_status start(simulator *self) {
    const sim_plan *plan = self->plan;
    if (!open_ports(self) ||
        !(self->control = control_server_open(plan->control_path, obey, self, &self->why)))
        return EXIT_UNREADABLE;
    self->now = clock_now();
    const bp_outlet outlet = {.transmit = transmit, .context = self};
    self->device = node_start(plan->setup, plan->setup->model->device, plan->defect, outlet,
                              self->now, &self->why);
    if (!self->device)
        return EXIT_USAGE;
    run(self);
    node_free(self->device);
    return self->failed ? EXIT_UNREADABLE : EXIT_FINE;
}

exit_status simulate(const sim_plan *plan) {
    simulator *self = allocate(sizeof *self);
    self->plan = plan;
    for (size_t i = 0; i < plan->link_count; i++)
        self->ports[i].echo.mode = i == 0 && plan->echoes ? ECHO_COUNT : ECHO_WARN;
    console_open();
    catch_interrupts();
    const exit_status status = start(self);
    control_server_close(self->control);
    for (size_t i = 0; i < plan->link_count; i++) {
        link_close(self->ports[i].link);
        echo_filter_free(&self->ports[i].echo);
    }
    findings_finish(self->findings, self->now);
    if (status != EXIT_FINE)
        log_message("%s", self->why.text);
    console_close();
    free(self);
    return status;
}
