#include <busproof/text.h>
#include <string.h>

bp_text bp_text_in(char *buffer, size_t capacity) {
    buffer[0] = '\0';
    return (bp_text){.data = buffer, .capacity = capacity};
}

static bool continues_character(char byte) { return ((uint8_t)byte & 0xC0) == 0x80; }

void bp_text_append(bp_text *text, const char *data, size_t size) {
    if (text->cut || size == 0)
        return;
    const size_t room = text->capacity - 1 - text->size;
    if (size > room) {
        text->cut = true;
        for (size = room; size > 0 && continues_character(data[size]);)
            size--;
    }
    memcpy(text->data + text->size, data, size);
    text->size += size;
    text->data[text->size] = '\0';
}

typedef enum { SIZE_INT, SIZE_LONG, SIZE_LONG_LONG, SIZE_SIZE } argument_size;

typedef struct {
    bool left;
    char pad;
    size_t width;
    size_t precision;
    argument_size size;
} conversion;

static void add_padded(bp_text *text, const conversion *how, const char *data, size_t size) {
    if (how->left)
        bp_text_append(text, data, size);
    for (size_t i = size; i < how->width; i++)
        bp_text_append(text, how->left ? " " : &how->pad, 1);
    if (!how->left)
        bp_text_append(text, data, size);
}

static void add_number(bp_text *text, conversion how, uint64_t value, char kind, bool negative) {
    const char *digits = kind == 'x' ? "0123456789abcdef" : "0123456789ABCDEF";
    const bool hexadecimal = kind == 'x' || kind == 'X';
    char buffer[24];
    size_t start = sizeof buffer;
    do {
        buffer[--start] = digits[hexadecimal ? value % 16 : value % 10];
        value = hexadecimal ? value / 16 : value / 10;
    } while (value > 0);
    if (negative && how.pad == '0') {
        bp_text_append(text, "-", 1);
        how.width -= how.width > 0;
    } else if (negative) {
        buffer[--start] = '-';
    }
    add_padded(text, &how, buffer + start, sizeof buffer - start);
}

static size_t read_count(const char **format, va_list *arguments) {
    size_t count = 0;
    if (**format == '*') {
        const int given = va_arg(*arguments, int);
        (*format)++;
        return given > 0 ? (size_t)given : 0;
    }
    for (; **format >= '0' && **format <= '9'; (*format)++)
        count = count * 10 + (size_t)(**format - '0');
    return count;
}

static conversion read_conversion(const char **format, va_list *arguments) {
    conversion how = {.pad = ' ', .precision = SIZE_MAX};
    for (; **format == '-' || **format == '0'; (*format)++) {
        if (**format == '-')
            how.left = true;
        else
            how.pad = '0';
    }
    how.width = read_count(format, arguments);
    if (**format == '.') {
        (*format)++;
        how.precision = read_count(format, arguments);
    }
    for (; **format == 'l' || **format == 'z'; (*format)++)
        how.size = **format == 'z' ? SIZE_SIZE : how.size == SIZE_LONG ? SIZE_LONG_LONG : SIZE_LONG;
    return how;
}

static int64_t read_signed(argument_size size, va_list *arguments) {
    if (size == SIZE_INT)
        return va_arg(*arguments, int);
    if (size == SIZE_LONG_LONG)
        return va_arg(*arguments, long long);
    return va_arg(*arguments, long);
}

static uint64_t read_unsigned(argument_size size, va_list *arguments) {
    if (size == SIZE_INT)
        return va_arg(*arguments, unsigned);
    if (size == SIZE_SIZE)
        return va_arg(*arguments, size_t);
    if (size == SIZE_LONG_LONG)
        return va_arg(*arguments, unsigned long long);
    return va_arg(*arguments, unsigned long);
}

static void convert(bp_text *text, const conversion *how, char kind, va_list *arguments) {
    if (kind == 's') {
        const char *string = va_arg(*arguments, const char *);
        size_t size = 0;
        while (size < how->precision && string[size] != '\0')
            size++;
        add_padded(text, how, string, size);
    } else if (kind == 'c') {
        const char character = (char)va_arg(*arguments, int);
        add_padded(text, how, &character, 1);
    } else if (kind == 'd') {
        const int64_t value = read_signed(how->size, arguments);
        add_number(text, *how, value < 0 ? 0 - (uint64_t)value : (uint64_t)value, kind, value < 0);
    } else if (kind == 'u' || kind == 'x' || kind == 'X') {
        add_number(text, *how, read_unsigned(how->size, arguments), kind, false);
    } else {
        bp_text_append(text, &kind, 1);
    }
}

/* Appends up to the NUL or `stop`, and returns where that is. Words are short, so it copies as it
 * searches. */
static inline const char *add_until(bp_text *text, const char *words, char stop) {
    char *to = text->data + text->size;
    const size_t room = text->cut ? 0 : text->capacity - 1 - text->size;
    size_t size = 0;
    for (char next; size < room && (next = words[size]) != '\0' && next != stop; size++)
        to[size] = next;
    if (size < room) {
        to[size] = '\0';
        text->size += size;
        return words + size;
    }
    while (words[size] != '\0' && words[size] != stop)
        size++;
    bp_text_append(text, words, size);
    return words + size;
}

static void add_decimal(bp_text *text, unsigned value) {
    char digits[12];
    char *start = digits + sizeof digits - 1;
    *start = '\0';
    do
        *--start = (char)('0' + value % 10);
    while ((value /= 10) > 0);
    (void)add_until(text, start, '\0');
}

/* Plain %s and %u make up most of every summary. */
void bp_text_vadd(bp_text *text, const char *format, va_list arguments) {
    va_list rest;
    va_copy(rest, arguments);
    while (*(format = add_until(text, format, '%')) != '\0') {
        format++;
        if (*format == 's') {
            (void)add_until(text, va_arg(rest, const char *), '\0');
            format++;
        } else if (*format == 'u') {
            add_decimal(text, va_arg(rest, unsigned));
            format++;
        } else {
            const conversion how = read_conversion(&format, &rest);
            if (*format != '\0')
                convert(text, &how, *format++, &rest);
        }
    }
    va_end(rest);
}

void bp_text_add(bp_text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    bp_text_vadd(text, format, arguments);
    va_end(arguments);
}

void bp_text_hex(bp_text *text, const uint8_t *bytes, size_t size) {
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < size && !text->cut; i++) {
        const char word[] = {' ', digits[bytes[i] >> 4], digits[bytes[i] & 0x0F]};
        bp_text_append(text, i == 0 ? word + 1 : word, i == 0 ? 2 : 3);
    }
}

bp_phrase bp_duration(bp_time duration) {
    bp_phrase phrase;
    bp_text text = bp_text_in(phrase.text, sizeof phrase.text);
    const uint64_t size = duration < 0 ? 0 - (uint64_t)duration : (uint64_t)duration;
    const bool in_seconds = size >= (uint64_t)BP_SECOND;
    const bool in_milliseconds = !in_seconds && size >= (uint64_t)BP_MILLISECOND;
    const uint64_t hundredths = size / (in_seconds ? 10000000U : in_milliseconds ? 10000U : 10U);
    const unsigned fraction = (unsigned)(hundredths % 100);
    if (duration >= 0 && hundredths <= UINT16_MAX * UINT64_C(100))
        add_decimal(&text, (unsigned)(hundredths / 100));
    else
        bp_text_add(&text, "%s%llu", duration < 0 ? "-" : "",
                    (unsigned long long)(hundredths / 100));
    if (in_seconds && fraction % 10 != 0)
        bp_text_add(&text, ".%02u", fraction);
    else if ((in_seconds || in_milliseconds) && fraction >= 10)
        bp_text_add(&text, ".%u", fraction / 10);
    (void)add_until(&text, in_seconds ? " s" : in_milliseconds ? " ms" : " µs", '\0');
    return phrase;
}
