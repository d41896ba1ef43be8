#include "cli/commands/render/led_image.h"

#include "support/memory.h"
#include "support/output.h"

#include <png.h>

/* In pixels. */
enum { PITCH = 10, LINE_GAP = 20, MARGIN = 24, BEZEL = 16, GLOW = 22, SAMPLES = 4 };

typedef struct {
    float red;
    float green;
    float blue;
} shade;

typedef struct {
    int width;
    int height;
    shade *pixels;
} canvas;

/* How one LED looks. Its radius is in pixels. */
typedef struct {
    float radius;
    bool square;
    shade rim;
    shade centre;
} lamp;

static const shade lights[][2] = {
    [BP_LED_RED] = {{250, 18, 10}, {255, 110, 70}},
    [BP_LED_GREEN] = {{30, 205, 45}, {175, 255, 140}},
    [BP_LED_ORANGE] = {{245, 100, 5}, {255, 175, 70}},
};

/* The front pane, and the unlit LEDs behind it. */
static const shade panes[][2] = {
    [BP_LED_DARK] = {{10, 10, 12}, {33, 31, 32}},
    [BP_LED_RED] = {{20, 5, 6}, {50, 15, 14}},
    [BP_LED_GREEN] = {{5, 14, 8}, {16, 38, 21}},
};

static shade mix(shade from, shade to, float part) {
    return (shade){from.red + (to.red - from.red) * part,
                   from.green + (to.green - from.green) * part,
                   from.blue + (to.blue - from.blue) * part};
}

static shade *pixel_at(const canvas *c, int x, int y) {
    return &c->pixels[(size_t)y * (size_t)c->width + (size_t)x];
}

static int least(int a, int b) { return a < b ? a : b; }

/* The housing is lit from above, and casts a little shadow on the pane. */
static void paint_housing(const canvas *c, const bp_picture *picture) {
    static const shade black = {0, 0, 0};
    static const shade white = {255, 255, 255};
    const shade housing = picture->cell_columns > 0 ? (shade){52, 54, 58} : (shade){197, 199, 196};
    for (int y = 0; y < c->height; y++) {
        const float down = (float)y / (float)c->height;
        const shade face = mix(mix(housing, white, 0.12F), mix(housing, black, 0.18F), down);
        const shade pane = mix(panes[picture->tint][0], white, 0.035F * (1 - down) * (1 - down));
        for (int x = 0; x < c->width; x++) {
            const int inset = least(least(x, c->width - 1 - x), least(y, c->height - 1 - y));
            const int shadow = least(inset - BEZEL, 6);
            if (shadow >= 0)
                *pixel_at(c, x, y) = mix(black, pane, (float)shadow / 6);
            else
                *pixel_at(c, x, y) = mix(face, black, inset == 0 || shadow >= -2 ? 0.45F : 0);
        }
    }
}

/* The part of a pixel that the lamp covers; `x` and `y` count from the lamp's middle. */
static float coverage(const lamp *l, int x, int y) {
    const float limit = l->radius * l->radius;
    int inside = 0;
    for (int row = 0; row < SAMPLES; row++) {
        for (int column = 0; column < SAMPLES; column++) {
            const float dx = (float)x + ((float)column + 0.5F) / SAMPLES;
            const float dy = (float)y + ((float)row + 0.5F) / SAMPLES;
            const float a = dx * dx / limit;
            const float b = dy * dy / limit;
            inside += l->square ? a * a * a + b * b * b <= 1 : a + b <= 1;
        }
    }
    return (float)inside / (SAMPLES * SAMPLES);
}

/* 1 in the middle, falling to 0 at `radius`. */
static float falloff(int x, int y, float radius) {
    const float dx = (float)x + 0.5F;
    const float dy = (float)y + 0.5F;
    const float part = 1 - (dx * dx + dy * dy) / (radius * radius);
    return part > 0 ? part * part : 0;
}

static void paint_lamp(const canvas *c, int middle_x, int middle_y, const lamp *l) {
    for (int y = -PITCH / 2; y < PITCH / 2; y++) {
        for (int x = -PITCH / 2; x < PITCH / 2; x++) {
            shade *pixel = pixel_at(c, middle_x + x, middle_y + y);
            const shade light = mix(l->rim, l->centre, falloff(x, y, l->radius * 1.15F));
            *pixel = mix(*pixel, light, coverage(l, x, y));
        }
    }
}

static void paint_glow(const canvas *c, int middle_x, int middle_y, shade light) {
    for (int y = -GLOW; y < GLOW; y++) {
        for (int x = -GLOW; x < GLOW; x++) {
            const float strength =
                0.04F * falloff(x, y, GLOW) + 0.22F * falloff(x, y, PITCH * 0.9F);
            shade *pixel = pixel_at(c, middle_x + x, middle_y + y);
            pixel->red += light.red * strength;
            pixel->green += light.green * strength;
            pixel->blue += light.blue * strength;
        }
    }
}

static lamp lamp_of(const bp_picture *picture, bp_led led) {
    const shade unlit = panes[picture->tint][1];
    lamp l = {.radius = 3.9F, .square = picture->cell_columns > 0, .rim = unlit, .centre = unlit};
    if (led == BP_LED_DARK)
        return l;
    l.rim = picture->dimmed ? mix(unlit, lights[led][0], 0.35F) : lights[led][0];
    l.centre = picture->dimmed ? mix(unlit, lights[led][0], 0.6F) : lights[led][1];
    return l;
}

/* The left edge of a column. Separate cells are one LED apart. */
static int left_of(const bp_picture *picture, size_t column) {
    const size_t gaps = picture->cell_columns > 0 ? column / picture->cell_columns : 0;
    return BEZEL + MARGIN + (int)(column + gaps) * PITCH;
}

static int top_of(size_t line, size_t row) {
    return BEZEL + MARGIN + (int)(line * (BP_LED_ROWS * PITCH + LINE_GAP) + row * PITCH);
}

static void paint_leds(const canvas *c, const bp_picture *picture, bool glowing) {
    for (size_t i = 0; i < picture->line_count * BP_LED_ROWS; i++) {
        for (size_t column = 0; column < picture->led_columns; column++) {
            const bp_led led = (bp_led)picture->leds[i / BP_LED_ROWS][i % BP_LED_ROWS][column];
            const lamp l = lamp_of(picture, led);
            const int x = left_of(picture, column) + PITCH / 2;
            const int y = top_of(i / BP_LED_ROWS, i % BP_LED_ROWS) + PITCH / 2;
            if (!glowing)
                paint_lamp(c, x, y, &l);
            else if (led != BP_LED_DARK)
                paint_glow(c, x, y, l.rim);
        }
    }
}

static uint8_t level(float value) { return value >= UINT8_MAX ? UINT8_MAX : (uint8_t)value; }

static uint8_t *develop(const canvas *c) {
    const size_t count = (size_t)c->width * (size_t)c->height;
    uint8_t *bytes = allocate(3 * count);
    for (size_t i = 0; i < count; i++) {
        bytes[3 * i] = level(c->pixels[i].red);
        bytes[3 * i + 1] = level(c->pixels[i].green);
        bytes[3 * i + 2] = level(c->pixels[i].blue);
    }
    return bytes;
}

static bool save(const void *bytes, size_t size, const char *path, failure *why) {
    output *out = allocate(sizeof *out);
    bool saved = output_create(out, path, true, why);
    if (saved) {
        output_bytes(out, bytes, size);
        saved = output_finish(out, path, why);
    }
    free(out);
    return saved;
}

static bool write_png(const canvas *c, const char *path, failure *why) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)c->width,
                       .height = (png_uint_32)c->height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *pixels = develop(c);
    void *file = allocate(size);
    const bool written = png_image_write_to_memory(&image, file, &size, 0, pixels, 0, NULL)
                             ? save(file, size, path, why)
                             : FAIL(why, "%s: %s", path, image.message);
    free(file);
    free(pixels);
    return written;
}

bool led_image_write(const bp_picture *picture, const char *path, failure *why) {
    canvas c = {.width = left_of(picture, picture->led_columns - 1) + PITCH + MARGIN + BEZEL,
                .height = top_of(picture->line_count - 1, BP_LED_ROWS) + MARGIN + BEZEL};
    c.pixels = allocate((size_t)c.width * (size_t)c.height * sizeof *c.pixels);
    paint_housing(&c, picture);
    paint_leds(&c, picture, false);
    paint_leds(&c, picture, true);
    const bool written = write_png(&c, path, why);
    free(c.pixels);
    return written;
}
