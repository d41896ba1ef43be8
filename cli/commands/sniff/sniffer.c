#include "cli/commands/sniff/sniffer.h"

#include "cli/commands/sniff/view.h"
#include "link/clock.h"
#include "link/console/console.h"
#include "link/privileges.h"

#include <errno.h>
#include <time.h>
#include <unistd.h>

/* What kill -9 may cost beyond the bytes that are still being framed. */
#define FLUSHING (50 * BP_MILLISECOND)

enum { STDOUT_READER, CAPTURE_READER, READERS, LAST_MERGE = 16 };

typedef struct {
    sniff_plan plan;
    source *source;
    rotation *files;  /* or NULL */
    trigger *trigger; /* or NULL */
    view view;
    bp_time next_flush;
    bool done;
    uint64_t messages;
    uint64_t bytes;
    uint64_t findings[BP_ERROR + 1];
    uint64_t firings;
} sniffer;

static void log_firing(const sniffer *self, trigger_firing firing, bp_time time) {
    const time_t seconds = time / BP_SECOND;
    struct tm local = {0};
    char stamp[32] = "";
    if (localtime_r(&seconds, &local))
        (void)strftime(stamp, sizeof stamp, "%F %T", &local);
    log_message("%s: triggered by %s", stamp, firing.rule->id);
    if (firing.reach < self->plan.trigger.before)
        log_message("only the %s before it fit into %d MiB", bp_duration(firing.reach).text,
                    TRIGGER_MEMORY >> 20);
}

static void receive(void *context, const decoded *seen) {
    sniffer *self = context;
    const bp_message *message = seen->message;
    if (message->flags & BP_MESSAGE_WIRE) {
        self->messages += message->wire.size > 0;
        self->bytes += message->wire.size;
    }
    for (size_t i = 0; i < message->finding_count; i++)
        self->findings[message->findings[i].severity]++;
    if (self->source->follow)
        self->source->follow(self->source, message);
    view_take(&self->view, seen);
    if (!self->trigger)
        return;
    const trigger_firing firing = trigger_message(self->trigger, message);
    if (firing.rule) {
        self->firings++;
        log_firing(self, firing, message->wire.time);
    }
}

static bool open_files(sniffer *self, failure *why) {
    analysis_settings *settings = &self->source->settings;
    if (!self->plan.files.path)
        return true;
    self->files = rotation_open(&self->plan.files, self->source->link_type, clock_now(), why);
    if (self->files && trigger_plan_is_set(&self->plan.trigger))
        self->trigger = trigger_start(&self->plan.trigger, rotation_packet, self->files);
    settings->store = self->trigger ? trigger_packet : rotation_packet;
    settings->store_context = self->trigger ? (void *)self->trigger : self->files;
    return self->files != NULL;
}

/* A reader that has had enough, such as head or Wireshark, is no failure. */
static bool capture_reader_left(const sniffer *self) {
    const capture_writer *writer = self->files ? rotation_writer(self->files) : NULL;
    return writer && capture_writer_error(writer) == EPIPE;
}

static bool check_stdout(failure *why) {
    const int error = console_error();
    return error == 0 || error == EPIPE || FAIL(why, "stdout: cannot write: %s", strerror(error));
}

static bool attend(sniffer *self, bp_time now, failure *why) {
    self->next_flush = now + FLUSHING;
    self->done = !view_refresh(&self->view, self->source, now) || console_error() != 0;
    if (!self->files || rotation_flush(self->files, why))
        return true;
    self->done = true;
    return capture_reader_left(self);
}

/* A pipe reports its reader's leaving without being asked for any event, so a silent bus does
 * not keep us. */
static void wait_for_traffic(sniffer *self, bp_time deadline) {
    struct pollfd watches[READERS + SNIFF_LINKS + CONSOLE_WATCHES];
    const capture_writer *writer = self->files ? rotation_writer(self->files) : NULL;
    watches[STDOUT_READER] =
        (struct pollfd){.fd = self->plan.view != VIEW_NOTHING ? STDOUT_FILENO : -1};
    watches[CAPTURE_READER] =
        (struct pollfd){.fd = writer ? capture_writer_descriptor(writer) : -1};
    memcpy(watches + READERS, self->source->watches, sizeof self->source->watches);
    console_push(watches + READERS + SNIFF_LINKS);
    wait_for(watches, BP_COUNT(watches), self->source->has_more ? 0 : deadline);
    self->done = self->done || watches[STDOUT_READER].revents || watches[CAPTURE_READER].revents;
}

/* What has arrived by the end belongs to the run, but a bus that never pauses must not hold us. */
static bool read_rest(sniffer *self, failure *why) {
    bool fine = self->source->read(self->source, why);
    for (size_t i = 0; fine && self->source->has_more && i < LAST_MERGE; i++)
        fine = self->source->read(self->source, why);
    return fine;
}

static bool listen_to_the_end(sniffer *self, failure *why) {
    const bp_time end = self->plan.duration > 0 ? clock_now() + self->plan.duration : BP_NEVER;
    while (!self->done && !interrupted() && clock_now() < end) {
        if (!self->source->read(self->source, why))
            return false;
        const bp_time now = clock_now();
        if (now >= self->next_flush && !attend(self, now, why))
            return false;
        wait_for_traffic(self, bp_earlier(end, now + SOURCE_GLANCE));
    }
    return read_rest(self, why);
}

static bp_phrase counted(uint64_t count, const char *noun) {
    bp_phrase phrase;
    bp_text text = bp_text_in(phrase.text, sizeof phrase.text);
    bp_text_add(&text, "%llu %s%s", (unsigned long long)count, noun, count == 1 ? "" : "s");
    return phrase;
}

static void log_totals(const sniffer *self) {
    log_message("%s, %s, %s, %s", counted(self->messages, "message").text,
                counted(self->bytes, "byte").text, counted(self->findings[BP_ERROR], "error").text,
                counted(self->findings[BP_WARNING], "warning").text);
    if (trigger_plan_is_set(&self->plan.trigger) && self->firings == 0)
        log_message("the trigger never fired, so the capture is empty");
}

static bool close_files(sniffer *self, failure *why) {
    if (self->files)
        (void)rotation_flush(self->files, why);
    const bool reader_left = capture_reader_left(self);
    trigger_free(self->trigger);
    return rotation_close(self->files, why) || reader_left;
}

/* Of several failures, the first is the one to tell. */
static bool run(sniffer *self, failure *why) {
    failure later;
    analysis_settings *settings = &self->source->settings;
    if ((self->plan.user && !become_user(self->plan.user, why)) || !open_files(self, why)) {
        (void)self->source->close(self->source, &later);
        return false;
    }
    settings->wants = view_start(&self->view, &self->plan);
    settings->receive = receive;
    settings->context = self;
    console_ready(self->source->title);
    bool fine = listen_to_the_end(self, why);
    fine = self->source->close(self->source, fine ? why : &later) && fine;
    fine = close_files(self, fine ? why : &later) && fine;
    view_finish(&self->view);
    log_totals(self);
    return fine && check_stdout(why);
}

exit_status sniff(const arguments *given, failure *why) {
    sniffer self = {0};
    exit_status status = sniff_plan_read(&self.plan, given, why);
    if (status == EXIT_FINE) {
        console_open();
        catch_interrupts();
        status = self.plan.interface ? network_source_open(&self.source, &self.plan, why)
                                     : line_source_open(&self.source, &self.plan, why);
    }
    if (status == EXIT_FINE && !run(&self, why))
        status = EXIT_UNREADABLE;
    sniff_plan_free(&self.plan);
    return status;
}
