#include "cli/help/help.h"

#include "core/words.h"

enum { WIDTH = 80, HELP_COLUMN = 28 };

/* Writes one paragraph from `column` on; further lines start at `indent`. */
static void write_wrapped(output *out, bp_word paragraph, size_t column, size_t indent) {
    while (paragraph.size > 0) {
        const bp_word word = bp_split(&paragraph, ' ');
        if (column > indent && column + 1 + word.size > WIDTH) {
            output_char(out, '\n');
            column = 0;
        }
        const size_t gap = column < indent ? indent - column : column > indent;
        output_format(out, "%*s%.*s", (int)gap, "", BP_WORD(word));
        column += gap + word.size;
    }
    output_char(out, '\n');
}

void write_overview(output *out) {
    output_text(out, "Usage: busproof COMMAND [FLAGS] ...\n\n"
                     "Decodes, simulates and tests mipick, SIKONETZ and Siebert devices, on TCP,\n"
                     "RS485, PROFIBUS DP and DeviceNet.\n\nCommands:\n");
    for (const command *const *each = commands; *each; each++)
        output_format(out, "  %-9s %s\n", (*each)->name, (*each)->summary);
    output_text(out, "\nExit status: 0 fine, 1 a verdict failed, 2 wrong usage, 3 unreadable "
                     "input or a\nlink that failed. 'busproof COMMAND --help' has flags and "
                     "examples.\n");
}

static void write_flag(output *out, const flag *described) {
    char buffer[WIDTH];
    bp_text head = bp_text_in(buffer, sizeof buffer);
    if (described->letter)
        bp_text_add(&head, "  -%c, --%s", described->letter, described->name);
    else
        bp_text_add(&head, "      --%s", described->name);
    if (described->value)
        bp_text_add(&head, " %s", described->value);
    const bool fits = head.size + 2 <= HELP_COLUMN;
    output_format(out, "%s%s", head.data, fits ? "" : "\n");
    write_wrapped(out, bp_word_of(described->help), fits ? head.size : 0, HELP_COLUMN);
}

void write_help(output *out, const command *chosen) {
    output_format(out, "Usage: busproof %s [FLAGS] %s\n", chosen->name, chosen->operands);
    for (bp_word rest = bp_word_of(chosen->description); rest.size > 0;) {
        output_char(out, '\n');
        write_wrapped(out, bp_split(&rest, '\n'), 0, 0);
    }
    output_text(out, "\nFlags:\n");
    for (const flag *const *each = chosen->flags; *each; each++)
        write_flag(out, *each);
    write_flag(out, &(flag){.name = "help", .letter = 'h', .help = "show this text"});
    output_text(out, "\nExamples:\n");
    for (const example *each = chosen->examples; each->line; each++)
        output_format(out, "  # %s\n  busproof %s\n", each->purpose, each->line);
}
