#include "analyzer/figures.h"

#include <time.h>

enum { MOST_CHARACTERS = 32, HEX_BATCH = 1024 };

#define YEAR (INT64_C(365) * 86400 * BP_SECOND)

/* Digits are made from the right, so a figure grows towards the front of its buffer. */
typedef struct {
    char characters[MOST_CHARACTERS];
    size_t start;
} figure;

static void prepend_digits(figure *made, uint64_t value, size_t least) {
    const size_t end = made->start;
    size_t start = end;
    for (; value > 0 || end - start < least; value /= 10)
        made->characters[--start] = (char)('0' + value % 10);
    made->start = start;
}

static uint64_t magnitude(int64_t number) {
    return number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
}

static char *room_for(output *out, size_t size) {
    if (size > sizeof out->buffer - out->size)
        (void)output_flush(out);
    out->size += size;
    return out->buffer + out->size - size;
}

void put_blanks(output *out, size_t count) {
    for (; count > HEX_BATCH; count -= HEX_BATCH)
        memset(room_for(out, HEX_BATCH), ' ', HEX_BATCH);
    memset(room_for(out, count), ' ', count);
}

static void put_figure(output *out, figure *made, bool is_negative, size_t width) {
    if (is_negative)
        made->characters[--made->start] = '-';
    const size_t size = MOST_CHARACTERS - made->start;
    if (size < width)
        put_blanks(out, width - size);
    output_bytes(out, made->characters + made->start, size);
}

void put_number(output *out, int64_t number, size_t width) {
    figure made = {.start = MOST_CHARACTERS};
    prepend_digits(&made, magnitude(number), 1);
    put_figure(out, &made, number < 0, width);
}

static void put_decimal(output *out, bp_time time, uint64_t fraction, size_t decimals,
                        size_t width) {
    figure made = {.start = MOST_CHARACTERS};
    prepend_digits(&made, fraction, decimals);
    made.characters[--made.start] = '.';
    prepend_digits(&made, magnitude(time) / BP_SECOND, 1);
    put_figure(out, &made, time < 0, width);
}

void put_seconds(output *out, bp_time time) {
    uint64_t fraction = magnitude(time) % BP_SECOND;
    size_t decimals = 9;
    for (; decimals > 1 && fraction % 10 == 0; decimals--)
        fraction /= 10;
    put_decimal(out, time, fraction, decimals, 0);
}

void put_aligned_seconds(output *out, bp_time time, size_t width) {
    put_decimal(out, time, magnitude(time) % BP_SECOND / BP_MICROSECOND, 6, width);
}

void put_clock(output *out, bp_time time) {
    const time_t seconds = (time_t)(time / BP_SECOND);
    const bool has_date = time >= YEAR;
    struct tm parts;
    char text[MOST_CHARACTERS] = "";
    if (has_date && localtime_r(&seconds, &parts))
        (void)strftime(text, sizeof text, "%F %T", &parts);
    else if (gmtime_r(&seconds, &parts))
        (void)strftime(text, sizeof text, "%T", &parts);
    output_format(out, "%s.%06d", text, (int)(time % BP_SECOND / BP_MICROSECOND));
}

void put_hex(output *out, const uint8_t *bytes, size_t size) {
    static const char digits[] = "0123456789abcdef";
    for (size_t done = 0; done < size;) {
        const size_t batch = size - done < HEX_BATCH ? size - done : HEX_BATCH;
        char *at = room_for(out, 2 * batch);
        for (const size_t end = done + batch; done < end; done++) {
            *at++ = digits[bytes[done] >> 4];
            *at++ = digits[bytes[done] & 0x0F];
        }
    }
}

void put_spaced_hex(output *out, const uint8_t *bytes, size_t size) {
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < size; i++) {
        char *at = room_for(out, i == 0 ? 2 : 3);
        if (i > 0)
            *at++ = ' ';
        at[0] = digits[bytes[i] >> 4];
        at[1] = digits[bytes[i] & 0x0F];
    }
}
