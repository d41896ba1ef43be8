#include "cli/commands/sniff/top.h"

#include "analyzer/stats/statistics.h"
#include "link/clock.h"
#include "link/console/console.h"
#include "link/console/spool.h"
#include "link/console/terminal.h"
#include "support/escape.h"
#include "support/memory.h"

#include <unistd.h>

#define REFRESH (500 * BP_MILLISECOND)

/* The alternate screen, without cursor and without wrapping. */
#define ENTER "\033[?1049h\033[?25l\033[?7l"
#define LEAVE "\033[?7h\033[?25h\033[?1049l"
#define END_ROW "\033[0m\r\n\033[2K"

enum { OWN_ROWS = 3, HELD_BYTES = 65536 };

struct top {
    statistics *numbers;
    print_style style;
    bp_time started;
    bp_time next_drawing;
    bool entered;
    terminal_state screen;
    spool table;
    spool told; /* stderr's lines, which the screen would wipe out */
    char last_told[256];
    output to_table;
};

static void add_to_table(void *context, const char *bytes, size_t size) {
    spool_add(context, bytes, size);
}

static void hold_log(void *context, const char *line, size_t size) {
    top *self = context;
    bp_text last = bp_text_in(self->last_told, sizeof self->last_told);
    bp_text_append(&last, line, size);
    if (spool_size(&self->told) < HELD_BYTES)
        spool_add(&self->told, line, size);
}

top *top_start(print_style style) {
    top *self = allocate(sizeof *self);
    self->numbers = statistics_start();
    self->style = style;
    self->started = clock_now();
    output_init(&self->to_table, -1);
    self->to_table.divert = add_to_table;
    self->to_table.context = &self->table;
    return self;
}

void top_take(top *self, const decoded *seen) { statistics_take(self->numbers, seen); }

static void enter(top *self) {
    self->entered = true;
    terminal_take(LEAVE);
    terminal_take_keys();
    output_text(console_output(), ENTER);
    if (isatty(STDERR_FILENO))
        divert_log(hold_log, self);
}

static void draw_heading(const top *self, const char *title, const char *status, bp_time now) {
    output *out = console_output();
    const long long seconds = (now - self->started) / BP_SECOND;
    output_format(out, "\033[H\033[2K%s%lld:%02lld:%02lld  ", self->style.colour ? "\033[1m" : "",
                  seconds / 3600, seconds / 60 % 60, seconds % 60);
    output_escaped(out, ESCAPE_TERMINAL, title);
    output_format(out, "%s%s  (q quits)" END_ROW, status[0] != '\0' ? ", " : "", status);
    if (terminal_print(self->last_told, END_ROW, 1) == 0)
        output_text(out, END_ROW);
}

static void draw_table(top *self) {
    const size_t rows = self->screen.rows > OWN_ROWS ? self->screen.rows - OWN_ROWS : 1;
    statistics_write_text(self->numbers, &self->to_table,
                          (table_style){self->style.colour, self->screen.columns, rows});
    output_char(&self->to_table, '\0');
    (void)output_flush(&self->to_table);
    (void)terminal_print(self->table.bytes, END_ROW, rows);
    (void)spool_discard(&self->table);
    output_text(console_output(), "\033[J");
}

bool top_refresh(top *self, const char *title, const char *status, bp_time now) {
    if (self->entered && terminal_key() == 'q')
        return false;
    if (now < self->next_drawing || !terminal_is_ours() || !console_is_idle())
        return true;
    self->next_drawing = now + REFRESH;
    const terminal_state screen = terminal_look();
    if (!self->entered || screen.resumptions != self->screen.resumptions)
        enter(self);
    self->screen = screen;
    draw_heading(self, title, status, now);
    draw_table(self);
    return true;
}

void top_finish(top *self) {
    terminal_release();
    divert_log(console_log, NULL);
    if (spool_size(&self->told) > 0)
        console_log(NULL, self->told.bytes, spool_size(&self->told));
    if (self->style.format == FORMAT_JSON)
        statistics_write_json(self->numbers, console_output());
    else
        statistics_write_text(self->numbers, console_output(),
                              (table_style){.colour = self->style.colour});
    (void)spool_discard(&self->told);
    statistics_free(self->numbers);
    free(self);
}
