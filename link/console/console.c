#include "link/console/console.h"

#include "link/clock.h"
#include "link/console/spool.h"
#include "support/escape.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OUTPUT_LIMIT = 1 << 20, LOG_LIMIT = 2 * OUTPUT_LIMIT, LAST_SECONDS = 5 };

static struct {
    bool is_open;
    output out;
    spool results;
    spool own_log;
    spool *log; /* `results` if both go to one place, so that their lines stay whole */
    size_t untold;
} console;

static void fill_closed_descriptors(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            return;
}

/* A pipe or terminal opened anew can be made non-blocking without the shell noticing. Opening a
 * pty's master anew would make another pty. */
static spool spool_for(int descriptor, const struct stat *status) {
    char path[32];
    unsigned number;
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    const bool can_reopen = S_ISFIFO(status->st_mode) ||
                            (isatty(descriptor) && ioctl(descriptor, TIOCGPTN, &number) != 0);
    const int own = can_reopen ? open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC) : -1;
    if (own >= 0)
        return (spool){.descriptor = own};
    return (spool){.descriptor = descriptor, .shared = !S_ISREG(status->st_mode)};
}

static void take_results(void *context, const char *bytes, size_t size) {
    (void)context;
    spool_add(&console.results, bytes, size);
    spool_push(&console.results);
}

void console_log(void *context, const char *bytes, size_t size) {
    (void)context;
    if (console.log == &console.results)
        (void)output_flush(&console.out);
    if (spool_size(console.log) < LOG_LIMIT)
        spool_add(console.log, bytes, size);
    else
        console.untold++;
    spool_push(console.log);
}

void console_open(void) {
    struct stat results = {0};
    struct stat log = {0};
    fill_closed_descriptors();
    (void)signal(SIGTTOU, SIG_IGN);
    (void)fstat(STDOUT_FILENO, &results);
    (void)fstat(STDERR_FILENO, &log);
    const bool one_place = results.st_dev == log.st_dev && results.st_ino == log.st_ino;
    console.results = spool_for(STDOUT_FILENO, &results);
    console.log = one_place ? &console.results : &console.own_log;
    if (!one_place)
        console.own_log = spool_for(STDERR_FILENO, &log);
    output_init(&console.out, STDOUT_FILENO);
    console.out.divert = take_results;
    divert_log(console_log, NULL);
    console.is_open = true;
    (void)atexit(console_close);
}

static void drain(spool *queue) {
    const bp_time timeout = interrupted() ? BP_SECOND : LAST_SECONDS * BP_SECOND;
    bp_time deadline = clock_now() + timeout;
    while (spool_size(queue) > 0 && clock_now() < deadline) {
        const size_t before = spool_size(queue);
        struct pollfd writable = spool_watch(queue);
        wait_for(&writable, 1, deadline);
        spool_push(queue);
        if (spool_size(queue) < before && !interrupted())
            deadline = clock_now() + timeout;
    }
}

size_t console_finish_output(void) {
    (void)output_flush(&console.out);
    drain(&console.results);
    return spool_discard(&console.results);
}

void console_close(void) {
    if (!console.is_open)
        return;
    console.is_open = false;
    (void)console_finish_output();
    drain(console.log);
    if (console.untold > 0)
        log_message("stderr could not keep up, and lost %zu lines", console.untold);
    (void)spool_discard(console.log);
    divert_log(NULL, NULL);
}

output *console_output(void) { return &console.out; }

bool console_has_room(void) { return spool_size(&console.results) < OUTPUT_LIMIT; }

bool console_is_idle(void) { return spool_size(&console.results) + console.out.size == 0; }

int console_error(void) { return console.results.error; }

void console_ready(const char *what) {
    output line;
    output_init(&line, STDERR_FILENO);
    line.divert = console_log;
    output_text(&line, "ready: ");
    output_escaped(&line, ESCAPE_TERMINAL, what);
    output_char(&line, '\n');
    (void)output_flush(&line);
}

void console_push(struct pollfd watches[CONSOLE_WATCHES]) {
    (void)output_flush(&console.out);
    spool_push(&console.own_log);
    watches[0] = spool_watch(&console.results);
    watches[1] = spool_watch(&console.own_log);
}
