#include "link/clock.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

enum { GRACEFUL_SIGNALS = 2, SIGNAL_STATUS = 128 };

static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t signals_caught;
static sig_atomic_t signals_seen;

static bp_time read_clock(clockid_t clock) {
    struct timespec now = {0};
    (void)clock_gettime(clock, &now);
    return now.tv_sec * BP_SECOND + now.tv_nsec;
}

bp_time clock_now(void) {
    static bp_time epoch;
    if (epoch == 0)
        epoch = read_clock(CLOCK_REALTIME) - read_clock(CLOCK_BOOTTIME);
    return epoch + read_clock(CLOCK_BOOTTIME);
}

static void note_signal(int number) {
    if (signals_caught++ >= GRACEFUL_SIGNALS)
        _exit(SIGNAL_STATUS + number);
}

void catch_interrupts(void) {
    const struct sigaction noting = {.sa_handler = note_signal};
    struct sigaction before;
    const bool under_nohup = sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler == SIG_IGN;
    for (size_t i = 0; i < BP_COUNT(endings); i++)
        if (endings[i] != SIGHUP || !under_nohup)
            (void)sigaction(endings[i], &noting, NULL);
    (void)signal(SIGPIPE, SIG_IGN);
}

bool interrupted(void) { return signals_caught > 0; }

void wait_for(struct pollfd *descriptors, size_t count, bp_time deadline) {
    /* The signals stay blocked up to ppoll, so that one cannot slip in just before it. */
    sigset_t blocked;
    sigset_t usual;
    sigemptyset(&blocked);
    for (size_t i = 0; i < BP_COUNT(endings); i++)
        sigaddset(&blocked, endings[i]);
    (void)sigprocmask(SIG_BLOCK, &blocked, &usual);

    const bp_time now = clock_now();
    const bp_time span = signals_seen == signals_caught && deadline > now ? deadline - now : 0;
    const struct timespec timeout = {.tv_sec = span / BP_SECOND, .tv_nsec = span % BP_SECOND};
    for (size_t i = 0; i < count; i++)
        descriptors[i].revents = 0;
    (void)ppoll(descriptors, count, &timeout, &usual);
    signals_seen = signals_caught;
    (void)sigprocmask(SIG_SETMASK, &usual, NULL);
}
