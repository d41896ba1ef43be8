#include "cli/commands/sim/picture.h"

#include "link/console/console.h"
#include "support/escape.h"

#include <unistd.h>

#define SAVE_CURSOR "\0337"
#define RESTORE_CURSOR "\0338"
#define SCROLL_ALL "\033[r"
#define HOME "\033[H"
#define WRAP_OFF "\033[?7l"
#define WRAP_ON "\033[?7h"
#define NEXT_CLEAR_ROW "\033[0m\r\n\033[2K"

/* The title above the picture and a rule below it; the rows left for typing. */
enum { FRAME_ROWS = 2, LEAST_SCROLLING_ROWS = 3 };

static size_t count_lines(const char *text) {
    size_t count = 0;
    for (; *text != '\0'; text++)
        count += *text == '\n' || text[1] == '\0';
    return count;
}

/* What the terminal showed scrolls away, so that it stays in the history. */
static void lay_out(picture *self, terminal_state screen, size_t height) {
    output *out = console_output();
    self->screen = screen;
    self->height = height;
    terminal_take(SAVE_CURSOR SCROLL_ALL RESTORE_CURSOR);
    output_text(out, SAVE_CURSOR SCROLL_ALL RESTORE_CURSOR);
    for (size_t i = 1; i < screen.rows; i++)
        output_char(out, '\n');
    output_format(out, HOME "\033[J\033[%zu;%zur\033[%zuH", height + 1, screen.rows, height + 1);
}

static void draw(const picture *self) {
    output *out = console_output();
    const size_t rows = self->height - FRAME_ROWS;
    output_text(out, SAVE_CURSOR WRAP_OFF HOME "\033[2K");
    output_escaped(out, ESCAPE_TERMINAL, self->title);
    output_text(out, NEXT_CLEAR_ROW);
    for (size_t row = terminal_print(self->fresh, NEXT_CLEAR_ROW, rows); row < rows; row++)
        output_text(out, NEXT_CLEAR_ROW);
    output_text(out, "── type a command, or help ──" WRAP_ON RESTORE_CURSOR);
}

static void refresh_terminal(picture *self, terminal_state screen, bool changed) {
    const size_t most = screen.rows - LEAST_SCROLLING_ROWS;
    const size_t wanted = count_lines(self->fresh) + FRAME_ROWS;
    const size_t height = wanted < most ? wanted : most;
    const bool moved = height > self->height || screen.rows != self->screen.rows ||
                       screen.columns != self->screen.columns ||
                       screen.resumptions != self->screen.resumptions;
    if (moved)
        lay_out(self, screen, height);
    if (moved || changed)
        draw(self);
}

void picture_refresh(picture *self, node *device, bp_time now) {
    const bool is_ours = terminal_is_ours();
    const terminal_state screen = is_ours ? terminal_look() : (terminal_state){0};
    const bool live = screen.rows > FRAME_ROWS + LEAST_SCROLLING_ROWS;
    bp_text fresh = bp_text_in(self->fresh, sizeof self->fresh);
    if (!(live ? console_is_idle() : console_has_room()) ||
        !node_control(device, now, live && wants_colour(STDOUT_FILENO) ? "show colour" : "show",
                      &fresh))
        return;
    const bool changed = strcmp(self->fresh, self->shown) != 0;
    if (live) {
        refresh_terminal(self, screen, changed);
    } else if (changed) {
        (void)terminal_print(self->fresh, "\n", SIZE_MAX);
        output_char(console_output(), '\n');
    }
    memcpy(self->shown, self->fresh, fresh.size + 1);
}
