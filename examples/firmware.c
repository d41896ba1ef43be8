/* The whole firmware of a SIKO AP03 at address 7: static state, no heap, no stdio. Your board
 * provides the three functions that start with board_. docs/library.md says how to build it.
 */
#include <busproof/sikonetz.h>

/* Sets up the UART, for nine data bits if the parity is BP_PARITY_NINTH. */
void board_open(bp_line line);

/* Waits for one word, but not beyond `deadline`. Fills in the time, and returns the word with its
 * ninth bit as 0x100, or -1 if none came. */
int board_receive(bp_time deadline, bp_time *now);

void board_send(unsigned word);

enum { NINTH_BIT = 0x100, STATE_BYTES = 2048 };

static _Alignas(max_align_t) uint8_t state[STATE_BYTES];

static void transmit(void *context, const bp_chunk *frame) {
    (void)context;
    for (size_t i = 0; i < frame->size; i++) {
        const bool ninth = frame->marks && (frame->marks[i] & BP_MARK_NINTH);
        board_send(frame->bytes[i] | (ninth ? NINTH_BIT : 0U));
    }
}

static const bp_outlet outlet = {.transmit = transmit};

/* The settings are needed only here, so they can live on the stack. */
static bool start(const bp_model *model) {
    char reason[80];
    bp_text why = bp_text_in(reason, sizeof reason);
    bp_settings settings = {0};
    (void)bp_settings_put(&settings, "address", "7");
    (void)bp_settings_put(&settings, "position", "515");
    if (model->device->size > sizeof state || !bp_model_complete(model, &settings, &why))
        return false;
    board_open(bp_model_line(model, &settings));
    model->device->init(state, model, &settings, 0);
    return true;
}

int main(void) {
    const bp_model *model = bp_device_ap03();
    if (!start(model))
        return 1;
    const bp_machine *device = model->device;
    device->feed(state, &(bp_chunk){.flags = BP_CHUNK_START}, &outlet);
    for (;;) {
        bp_time now;
        const int word = board_receive(device->deadline(state), &now);
        const uint8_t byte = (uint8_t)word;
        const uint8_t mark = word & NINTH_BIT ? BP_MARK_NINTH : 0;
        const bp_chunk chunk = {.time = now,
                                .bytes = &byte,
                                .marks = &mark,
                                .size = word < 0 ? 0 : 1,
                                .from = BP_CONTROLLER,
                                .flags = BP_CHUNK_NINTH};
        device->feed(state, &chunk, &outlet);
    }
}
