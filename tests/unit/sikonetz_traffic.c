#include "tests/unit/sikonetz_traffic.h"

#include "support/memory.h"

#include <string.h>

const char *const generation_protocols[GENERATIONS] = {"sikonetz", "sikonetz3", "sikonetz5"};

size_t append_check(generation kind, uint8_t *bytes, size_t size) {
    uint32_t crc = 0, sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum ^= bytes[i];
        crc ^= (uint32_t)bytes[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
    }
    if (kind == WITH_CRC)
        bytes[size++] = (uint8_t)(crc >> 8);
    bytes[size] = (uint8_t)(kind == WITH_CRC ? crc : sum);
    return size + 1;
}

const char *checked(generation kind, const char *hex) {
    static char buffers[4][64];
    static size_t turn;
    hex_bytes data = from_hex(hex);
    bp_text text = bp_text_in(buffers[turn++ % BP_COUNT(buffers)], sizeof buffers[0]);
    bp_text_hex(&text, data.bytes, append_check(kind, data.bytes, data.size));
    return text.data;
}

typedef struct {
    traffic *made;
    generation kind;
    mishap harm;
    uint64_t seed;
    bp_time now;
} maker;

static uint8_t random_byte(maker *m) { return (uint8_t)random_below(&m->seed, 256); }

static void put_byte(maker *m, uint8_t byte) {
    m->now += 573 * BP_MICROSECOND;
    m->made->times[m->made->size] = m->now;
    m->made->bytes[m->made->size++] = byte;
}

/* Flips a bit, garbles a byte, loses one, gains one, or cuts the telegram short. */
static void put_damaged(maker *m, const uint8_t *frame, size_t size) {
    const size_t at = random_below(&m->seed, (uint32_t)size), how = random_below(&m->seed, 5);
    for (size_t i = 0; i < (how == 4 ? at : size); i++) {
        if (i == at && how == 3)
            put_byte(m, random_byte(m));
        if (i != at || how == 3)
            put_byte(m, frame[i]);
        else if (how < 2)
            put_byte(m, frame[i] ^ (uint8_t)(how == 0 ? 1U << random_below(&m->seed, 8)
                                                      : 1 + random_below(&m->seed, 255)));
    }
}

static void put_telegram(maker *m, bp_side from, uint8_t *frame, size_t size) {
    traffic *made = m->made;
    size = append_check(m->kind, frame, size);
    m->now += 3 * BP_MILLISECOND;
    if (m->harm == ONE_IN_A_HUNDRED_DAMAGED && random_below(&m->seed, 100) == 0) {
        put_damaged(m, frame, size);
        return;
    }
    made->sound[made->sound_count].start = made->size;
    made->sound[made->sound_count].from = from;
    made->sound[made->sound_count++].size = size;
    for (size_t i = 0; i < size; i++)
        put_byte(m, frame[i]);
    if (m->harm == STRAY_BYTE_AFTER_EACH || m->harm == ZERO_BYTE_AFTER_EACH)
        put_byte(m, m->harm == ZERO_BYTE_AFTER_EACH ? 0 : random_byte(m));
    if (m->harm == RUNS_OF_ZEROS && random_below(&m->seed, 10) == 0)
        for (size_t zeros = 1 + random_below(&m->seed, 24); zeros > 0; zeros--)
            put_byte(m, 0);
}

static void put_classic(maker *m, bp_side from, uint8_t address, uint8_t code, int64_t value) {
    uint8_t frame[8] = {value < 0 ? address | 0x80 : address, code, (uint8_t)value,
                        (uint8_t)(value >> 8), (uint8_t)(value >> 16)};
    put_telegram(m, from, frame, value < 0 ? 2 : 5);
}

/* Three bytes that are a short telegram, or the start of one. */
static uint32_t telegram_as_value(maker *m) {
    uint8_t inner[4] = {(uint8_t)(0x81 + random_below(&m->seed, 31)), 0x16};
    append_check(m->kind, inner, 2);
    return inner[0] | (uint32_t)inner[1] << 8 | (uint32_t)inner[2] << 16;
}

static void put_classic_exchange(maker *m) {
    enum { NONE = -1, VALUE = -2 };
    static const struct {
        bool to_master;
        uint8_t code;
        int32_t request, reply;
    } kinds[] = {
        {false, 0x16, NONE, VALUE},   {false, 0x16, NONE, VALUE},  {false, 0x16, NONE, 0},
        {false, 0x3A, NONE, 0x30010}, {false, 0x20, VALUE, VALUE}, {false, 0x3B, NONE, NONE},
        {false, 0x3C, NONE, NONE},    {false, 0x77, VALUE, VALUE}, {true, 0x06, NONE, 4},
        {true, 0x03, 0, 0},           {true, 0x3A, NONE, 0},       {true, 0x32, NONE, NONE},
    };
    const size_t pick = random_below(&m->seed, BP_COUNT(kinds));
    const uint8_t address = kinds[pick].to_master ? 0 : (uint8_t)(1 + random_below(&m->seed, 31));
    const int64_t value = m->harm == TELEGRAMS_IN_THE_DATA
                              ? telegram_as_value(m)
                              : (random_below(&m->seed, 200000) - 20000) & 0xFFFFFF;
    const int32_t request = kinds[pick].request, reply = kinds[pick].reply;
    put_classic(m, BP_CONTROLLER, address, kinds[pick].code, request == VALUE ? value : request);
    put_classic(m, BP_DEVICE, address, kinds[pick].code, reply == VALUE ? value : reply);
}

/* Read from its second byte, such an exchange passes the check by itself. */
static void put_fifth_exchange(maker *m) {
    static const uint8_t parameters[] = {0xFE, 0xFE, 0xFF, 0x20, 0x14, 0x04};
    const uint8_t parameter = parameters[random_below(&m->seed, sizeof parameters)];
    const bool writes = parameter != 0xFE && random_below(&m->seed, 2) == 0;
    const uint32_t value = random_below(&m->seed, 200000) - 20000;
    uint8_t frame[10] = {writes, (uint8_t)(1 + random_below(&m->seed, 8)), parameter};
    for (bp_side from = BP_CONTROLLER; from <= BP_DEVICE; from++) {
        frame[4] = from == BP_DEVICE;
        for (size_t i = 0; i < 4 && (writes || from == BP_DEVICE); i++)
            frame[8 - i] = (uint8_t)(value >> (8 * i));
        put_telegram(m, from, frame, 9);
    }
}

traffic *make_traffic(generation kind, mishap harm, size_t exchanges, uint64_t seed) {
    maker m = {.made = allocate(sizeof(traffic)), .kind = kind, .harm = harm, .seed = seed};
    for (size_t i = 0; i < exchanges; i++)
        (kind == FIFTH_GENERATION ? put_fifth_exchange : put_classic_exchange)(&m);
    return m.made;
}
