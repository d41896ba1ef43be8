#include "cli/commands/extcap/extcap.h"
#include "cli/help/help.h"
#include "cli/help/manual.h"
#include "support/suggest.h"

#include <unistd.h>

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static const command *find_command(const char *name, failure *why) {
    suggestion near = {.typed = name};
    for (const command *const *each = commands; *each; each++) {
        if (strcmp((*each)->name, name) == 0)
            return *each;
        suggestion_offer(&near, (*each)->name);
    }
    fail_unknown(why, "command", &near, "see 'busproof --help'");
    return NULL;
}

/* Prints the help of `chosen`, or the overview for NULL. */
static exit_status show_help(const command *chosen, int descriptor) {
    output out;
    failure why;
    output_init(&out, descriptor);
    if (chosen)
        write_help(&out, chosen);
    else
        write_overview(&out);
    return output_finish(&out, "stdout", &why) ? EXIT_FINE : give_up(EXIT_UNREADABLE, &why);
}

static void write_version(output *out) { output_text(out, "busproof " PACKAGE_VERSION "\n"); }

static exit_status show(void (*write_text)(output *out)) {
    output out;
    failure why;
    output_init(&out, STDOUT_FILENO);
    write_text(&out);
    return output_finish(&out, "stdout", &why) ? EXIT_FINE : give_up(EXIT_UNREADABLE, &why);
}

/* `name` is a subcommand's, or NULL for the main page. */
static exit_status show_man_page(const char *name) {
    output out;
    failure why;
    const command *chosen = name ? find_command(name, &why) : NULL;
    if (name && !chosen)
        return give_up(EXIT_USAGE, &why);
    output_init(&out, STDOUT_FILENO);
    write_man_page(&out, chosen);
    return output_finish(&out, "stdout", &why) ? EXIT_FINE : give_up(EXIT_UNREADABLE, &why);
}

static exit_status run(const command *chosen, char **words) {
    for (char **word = words; *word && strcmp(*word, "--") != 0; word++)
        if (asks_for_help(*word))
            return show_help(chosen, STDOUT_FILENO);
    arguments given;
    failure why;
    const exit_status status = arguments_parse(&given, chosen, words, &why)
                                   ? chosen->run(&given)
                                   : give_up(EXIT_USAGE, &why);
    arguments_free(&given);
    return status;
}

static exit_status dispatch(char **words) {
    if (!words[0]) {
        (void)show_help(NULL, STDERR_FILENO);
        return EXIT_USAGE;
    }
    if (is_extcap_call(words))
        return run_extcap(words);
    if (strcmp(words[0], "--version") == 0)
        return show(write_version);
    if (strcmp(words[0], "--bash-completion") == 0)
        return show(write_bash_completion);
    if (strcmp(words[0], "--man") == 0)
        return show_man_page(words[1]);
    const bool helping = asks_for_help(words[0]) || strcmp(words[0], "help") == 0;
    if (helping && !words[1])
        return show_help(NULL, STDOUT_FILENO);
    failure why;
    const command *chosen = find_command(words[helping], &why);
    if (!chosen)
        return give_up(EXIT_USAGE, &why);
    return helping ? show_help(chosen, STDOUT_FILENO) : run(chosen, words + 1);
}

int main(int count, char **words) { return count > 0 ? (int)dispatch(words + 1) : EXIT_USAGE; }
