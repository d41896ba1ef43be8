/* A subcommand. Its table drives parsing, --help, the man pages and shell completion. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "support/failure.h"

typedef struct {
    const char *name;  /* "format" for --format */
    char letter;       /* or 0 */
    const char *value; /* "S", or "text|json" to allow only those; NULL for a switch */
    const char *help;
    bool repeats;
} flag;

typedef struct {
    const flag *flag;
    const char *value;
} given_flag;

typedef struct {
    const struct command *command;
    given_flag *flags;
    size_t flag_count;
    const char **operands;
    size_t operand_count;
} arguments;

typedef struct {
    const char *line; /* without "busproof " */
    const char *purpose;
} example;

typedef struct command {
    const char *name;
    const char *operands; /* "MODEL [LINK]" */
    size_t least_operands;
    size_t most_operands;
    const char *summary;      /* one line, in lower case */
    const char *description;  /* paragraphs, one a line */
    const flag *const *flags; /* ends with NULL */
    const example *examples;  /* ends with a NULL line */
    exit_status (*run)(const arguments *given);
} command;

/* All subcommands; ends with NULL. */
extern const command *const commands[];

/* Parses the words after the subcommand's name. Flags and operands may mix, up to "--". */
bool arguments_parse(arguments *given, const command *chosen, char **words, failure *why);
void arguments_free(arguments *given);

bool flag_given(const arguments *given, const flag *wanted);

/* The value of the flag's nth use, or NULL. */
const char *flag_value_at(const arguments *given, const flag *wanted, size_t nth);

static inline const char *flag_value(const arguments *given, const flag *wanted) {
    return flag_value_at(given, wanted, 0);
}

/* These leave the result alone if the flag was not given. A duration is in seconds unless it
 * ends in us, ms, s, min or h. */
bool flag_number(const arguments *given, const flag *wanted, int64_t minimum, int64_t maximum,
                 int64_t *number, failure *why);
bool flag_duration(const arguments *given, const flag *wanted, bp_time *duration, failure *why);

/* The position of the value among the flag's choices; 0 if it was not given. */
size_t flag_choice(const arguments *given, const flag *wanted);

#endif
