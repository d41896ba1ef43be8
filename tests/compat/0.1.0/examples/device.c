/* A device built on a model. It hears stdin and answers on stdout, as firmware would on a UART.
 *
 *     cc device.c $(pkg-config --cflags --libs busproof) -o device
 *     printf '\4\1\3' | ./device mipick-tcp displays=4 automatic-members=off | od -An -tx1
 */
#include <busproof/registry.h>

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST_WAIT_MS = 1000 };

static bp_time now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * BP_SECOND + time.tv_nsec;
}

static void transmit(void *context, const bp_chunk *frame) {
    (void)context;
    if (fwrite(frame->bytes, 1, frame->size, stdout) != frame->size || fflush(stdout) != 0)
        exit(3);
}

static bool read_settings(const bp_model *model, char **words, bp_settings *settings) {
    char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    for (; *words && why.size == 0; words++) {
        char *equals = strchr(*words, '=');
        if (equals)
            *equals = '\0';
        if (!equals || !bp_settings_put(settings, *words, equals + 1))
            bp_text_add(&why, "cannot set '%s'", *words);
    }
    if (why.size == 0 && bp_model_complete(model, settings, &why))
        return true;
    (void)fprintf(stderr, "%s\n", why.data);
    return false;
}

static int milliseconds_until(bp_time deadline) {
    const bp_time wait = bp_earlier(deadline - now(), LONGEST_WAIT_MS * BP_MILLISECOND);
    return wait > 0 ? (int)((wait + BP_MILLISECOND - 1) / BP_MILLISECOND) : 0;
}

/* The whole main loop: feed it what has come, or an empty chunk when its deadline is due. Once
 * stdin has ended, the device gets a last moment to answer. */
static void run(const bp_machine *device, void *state) {
    const bp_outlet outlet = {.transmit = transmit};
    device->feed(state, &(bp_chunk){.time = now(), .flags = BP_CHUNK_START}, &outlet);
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    for (bp_time end = BP_NEVER; end == BP_NEVER || device->deadline(state) < end;) {
        uint8_t bytes[256];
        bp_chunk chunk = {.bytes = bytes, .from = BP_CONTROLLER};
        if (poll(&input, 1, milliseconds_until(device->deadline(state))) > 0) {
            const ssize_t size = read(input.fd, bytes, sizeof bytes);
            chunk.size = size > 0 ? (size_t)size : 0;
            if (size <= 0) {
                input.fd = -1;
                end = now() + BP_SECOND;
            }
        }
        chunk.time = now();
        device->feed(state, &chunk, &outlet);
    }
}

int main(int count, char **words) {
    const bp_model *model = count >= 2 ? bp_model_named(words[1]) : NULL;
    bp_settings settings = {0};
    if (!model || model->protocol->medium == BP_CAN ||
        !read_settings(model, words + 2, &settings)) {
        (void)fputs("usage: device MODEL [KEY=VALUE...]\n", stderr);
        return 2;
    }
    void *state = malloc(model->device->size);
    if (!state)
        return 3;
    model->device->init(state, model, &settings, now());
    run(model->device, state);
    free(state);
    return 0;
}
