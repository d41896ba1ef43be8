#include "cli/commands/extcap/extcap.h"

#include "cli/commands/extcap/dialog.h"
#include "cli/commands/sniff/sniffer.h"
#include "core/words.h"
#include "link/console/console.h"
#include "support/memory.h"

#include <fcntl.h>
#include <unistd.h>

bool is_extcap_call(char **words) {
    for (char **word = words; *word && words[0][0] == '-'; word++)
        if (strncmp(*word, "--extcap-", strlen("--extcap-")) == 0)
            return true;
    return false;
}

/* The value of "--name VALUE" or "--name=VALUE", "" for a last word, or NULL. Words that nobody
 * asks for are ignored, since later releases of Wireshark add their own. */
static const char *value_of(char **words, const char *name) {
    const size_t size = strlen(name);
    for (; *words; words++) {
        if (strcmp(*words, name) == 0)
            return words[1] && strncmp(words[1], "--", 2) != 0 ? words[1] : "";
        if (strncmp(*words, name, size) == 0 && (*words)[size] == '=')
            return *words + size + 1;
    }
    return NULL;
}

static bool is_filled(const char *value) { return value && value[0] != '\0'; }

typedef struct {
    char **words;
    size_t count;
} word_list;

static void add(word_list *list, const char *word, size_t size) {
    *APPEND(list->words, list->count) = copy_bytes(word, size);
}

static void add_flag(word_list *list, const char *name, const char *value, size_t size) {
    add(list, name, strlen(name));
    add(list, value, size);
}

/* The dialog's fields carry the names of sniff's flags. "detect" is no choice. */
static void add_dialog(word_list *list, char **words) {
    static const char *const names[] = {"--protocol", "--baud", "--parity", "--with"};
    for (size_t i = 0; i < BP_COUNT(names); i++) {
        const char *value = value_of(words, names[i]);
        if (is_filled(value) && strcmp(value, "detect") != 0)
            add_flag(list, names[i], value, strlen(value));
    }
    if (!value_of(words, "--wait"))
        add_flag(list, "--reconnect", "0", 1);
    const char *devices = value_of(words, "--devices");
    for (bp_word one; devices && (one = bp_next_word(&devices)).size > 0;)
        add_flag(list, "--device", one.start, one.size);
}

/* Wireshark shows whatever comes on stderr as an error, so only a failure may get there. */
static exit_status sniff_silently(char **words, failure *why) {
    const int real = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    (void)dup2(nowhere, STDERR_FILENO);
    arguments given;
    const exit_status status =
        arguments_parse(&given, &sniff_command, words, why) ? sniff(&given, why) : EXIT_USAGE;
    arguments_free(&given);
    console_close();
    (void)dup2(real, STDERR_FILENO);
    return status;
}

static exit_status sniff_into(const char *fifo, char **words, const char *link, failure *why) {
    if (!is_filled(link)) {
        failure_set(why, "name the link in the interface's options, or with "
                         "-o extcap.busproof.link:PATH");
        return EXIT_USAGE;
    }
    word_list list = {0};
    add_flag(&list, "--write", fifo, strlen(fifo));
    add(&list, "--quiet", strlen("--quiet"));
    add_dialog(&list, words);
    add_flag(&list, "--", link, strlen(link));
    *APPEND(list.words, list.count) = NULL;
    const exit_status status = sniff_silently(list.words, why);
    for (size_t i = 0; i < list.count; i++)
        free(list.words[i]);
    free(list.words);
    return status;
}

static exit_status capture(char **words, const char *link, failure *why) {
    const char *fifo = value_of(words, "--fifo");
    if (!is_filled(fifo)) {
        failure_set(why, "--capture needs --fifo");
        return EXIT_USAGE;
    }
    /* Wireshark waits for ever on a fifo that nobody has opened, even after a failure. It stays
     * open up to our exit, so that the reason is on stderr before Wireshark looks there. */
    (void)open(fifo, O_WRONLY | O_CLOEXEC);
    return sniff_into(fifo, words, link, why);
}

static exit_status answer(char **words, output *out, failure *why) {
    const char *name = value_of(words, "--extcap-interface");
    extcap_interface chosen = {0};
    if (!name) {
        write_extcap_interfaces(out, value_of(words, "--extcap-interfaces") != NULL);
    } else if (!find_extcap_interface(name, &chosen, why)) {
        return EXIT_USAGE;
    } else if (value_of(words, "--extcap-dlts")) {
        write_extcap_link_type(out);
    } else if (value_of(words, "--extcap-config")) {
        write_extcap_dialog(out, &chosen);
    } else if (value_of(words, "--capture")) {
        return capture(words, is_filled(chosen.link) ? chosen.link : value_of(words, "--link"),
                       why);
    } else if (is_filled(value_of(words, "--extcap-capture-filter"))) {
        output_text(out, "a capture filter has no effect here; use a display filter\n");
    }
    return output_finish(out, "stdout", why) ? EXIT_FINE : EXIT_UNREADABLE;
}

exit_status run_extcap(char **words) {
    output out;
    failure why;
    output_init(&out, STDOUT_FILENO);
    const exit_status status = answer(words, &out, &why);
    return status == EXIT_FINE ? status : give_up(status, &why);
}
