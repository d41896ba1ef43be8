#include "cli/commands/sniff/plan.h"

#include "core/words.h"
#include "link/link.h"
#include "link/privileges.h"

#include <strings.h>
#include <unistd.h>

enum { LEAST_FILE_SIZE = 1000, MOST_FILES = 100000, TRIGGER_SECONDS = 10 };

static const flag flag_rate = {"baud", 0, "RATE", "bit rate of the line, or auto to find it",
                               false};
static const flag flag_parity = {"parity", 0, "none|even|odd|ninth",
                                 "parity of the line; ninth means nine data bits", false};
static const flag flag_other_direction = {
    "with", 0, "LINK", "a second link that hears the device; the first hears the controller",
    false};
static const flag flag_filter = {"filter", 0, "EXPRESSION",
                                 "capture filter for net:, in place of our ports", false};
static const flag flag_run_time = {"duration", 0, "S", "stop after this time, such as 30 or 8h",
                                   false};
static const flag flag_top = {"top", 0, NULL, "show statistics as a live screen", false};
static const flag flag_quiet = {"quiet", 'q', NULL, "show nothing; only write the capture", false};
static const flag flag_rotate_size = {"rotate-size", 0, "SIZE",
                                      "begin a new file at this size, such as 100M", false};
static const flag flag_rotate_time = {"rotate-time", 0, "TIME",
                                      "begin a new file after this time, such as 1h", false};
static const flag flag_keep = {"keep", 0, "N", "keep only the newest N rotated files", false};
static const flag flag_trigger = {
    "trigger", 0, "RULE",
    "save only the traffic around findings of this rule, or any error or warning", true};
static const flag flag_before = {"before", 0, "TIME", "traffic to save before a trigger (10 s)",
                                 false};
static const flag flag_after = {"after", 0, "TIME", "traffic to save after a trigger (10 s)",
                                false};
static const flag flag_reconnect = {
    "reconnect", 0, "TIME", "wait only this long for a vanished link; 0 ends the run at once",
    false};
static const flag flag_user = {"user", 0, "NAME", "become this user once the link is open", false};

const flag *const sniff_flags[] = {&flag_protocol,
                                   &flag_rate,
                                   &flag_parity,
                                   &flag_other_direction,
                                   &flag_port,
                                   &flag_filter,
                                   &flag_device,
                                   &flag_device_file,
                                   &flag_tolerance,
                                   &flag_message_format,
                                   &flag_all,
                                   &flag_clock,
                                   &flag_station,
                                   &flag_only,
                                   &flag_severity,
                                   &flag_top,
                                   &flag_quiet,
                                   &flag_run_time,
                                   &flag_write,
                                   &flag_force,
                                   &flag_rotate_size,
                                   &flag_rotate_time,
                                   &flag_keep,
                                   &flag_trigger,
                                   &flag_before,
                                   &flag_after,
                                   &flag_reconnect,
                                   &flag_user,
                                   NULL};

static bool refuse(const arguments *given, const flag *unwanted, const char *reason, failure *why) {
    return !flag_given(given, unwanted) || FAIL(why, "--%s %s", unwanted->name, reason);
}

static bool read_positive_time(const arguments *given, const flag *wanted, bp_time *time,
                               failure *why) {
    return flag_duration(given, wanted, time, why) &&
           (*time > 0 || refuse(given, wanted, "must be more than 0", why));
}

static bool read_interface(sniff_plan *plan, const arguments *given, failure *why) {
    static const char reason[] = "does not apply to net:IFACE";
    plan->interface = given->operands[0] + strlen("net:");
    plan->filter = flag_value(given, &flag_filter);
    if (plan->interface[0] == '\0')
        return FAIL(why, "net: needs an interface, such as net:eth0");
    return refuse(given, &flag_rate, reason, why) && refuse(given, &flag_parity, reason, why) &&
           refuse(given, &flag_other_direction, reason, why);
}

static bool read_line(sniff_plan *plan, const arguments *given, failure *why) {
    const char *rate = flag_value(given, &flag_rate);
    int64_t baud = 0;
    plan->wants_autobaud = rate && strcmp(rate, "auto") == 0;
    if (!plan->wants_autobaud && !flag_number(given, &flag_rate, LEAST_BAUD, MOST_BAUD, &baud, why))
        return false;
    plan->line.baud = (uint32_t)baud;
    if (flag_given(given, &flag_parity))
        plan->line.parity = (bp_parity)(BP_PARITY_NONE + flag_choice(given, &flag_parity));
    if (plan->wants_autobaud &&
        (plan->medium == BP_TCP || strncmp(plan->links[0], "pty:", 4) == 0 ||
         strncmp(plan->links[0], "can:", 4) == 0))
        return FAIL(why, "--baud auto needs a port whose rate can be set, and %s is none",
                    plan->links[0]);
    return plan->medium != BP_CAN ||
           (refuse(given, &flag_parity, "does not apply to CAN", why) &&
            refuse(given, &flag_other_direction, "does not apply to CAN", why));
}

static bool read_links(sniff_plan *plan, const arguments *given, failure *why) {
    const bp_protocol *protocol = plan->options.analysis.protocol;
    plan->links[0] = given->operands[0];
    plan->links[1] = flag_value(given, &flag_other_direction);
    plan->link_count = plan->links[1] ? 2 : 1;
    if (!link_address_medium(plan->links[0], &plan->medium, why))
        return false;
    if (protocol && (protocol->medium == BP_CAN || plan->medium == BP_CAN))
        plan->medium = protocol->medium;
    for (size_t i = 0; i < plan->link_count; i++)
        if (!link_request_check(&(link_request){.address = plan->links[i], .medium = plan->medium},
                                why))
            return false;
    return refuse(given, &flag_filter, "applies only to net:IFACE", why) &&
           read_line(plan, given, why);
}

static uint64_t size_unit(const char *suffix) {
    static const struct {
        const char *name;
        uint64_t bytes;
    } units[] = {{"", 1},           {"B", 1},           {"k", 1000},     {"kB", 1000},
                 {"KiB", 1 << 10},  {"M", 1000000},     {"MB", 1000000}, {"MiB", 1 << 20},
                 {"G", 1000000000}, {"GB", 1000000000}, {"GiB", 1 << 30}};
    for (size_t i = 0; i < BP_COUNT(units); i++)
        if (strcasecmp(units[i].name, suffix) == 0)
            return units[i].bytes;
    return 0;
}

static bool read_size(const char *text, uint64_t *size, failure *why) {
    const bp_word digits = {text, strspn(text, "0123456789")};
    int64_t number = 0;
    if (bp_word_number(digits, 1, UINT32_MAX, &number))
        *size = (uint64_t)number * size_unit(text + digits.size);
    return *size >= LEAST_FILE_SIZE ||
           FAIL(why, "--rotate-size %s: expected a size such as 500k, 100M or 2G, at least 1k",
                text);
}

static bool read_rotation(rotation_plan *files, const arguments *given, failure *why) {
    const char *size = flag_value(given, &flag_rotate_size);
    int64_t keep = 0;
    if ((size && !read_size(size, &files->size, why)) ||
        !read_positive_time(given, &flag_rotate_time, &files->span, why) ||
        !flag_number(given, &flag_keep, 1, MOST_FILES, &keep, why))
        return false;
    files->keep = (size_t)keep;
    if (files->size == 0 && files->span == 0)
        return refuse(given, &flag_keep, "needs --rotate-size or --rotate-time", why);
    return (files->path && strcmp(files->path, "-") != 0) ||
           FAIL(why, "rotation needs -w with a file's name");
}

static bool read_trigger(trigger_plan *plan, const arguments *given, failure *why) {
    *plan = (trigger_plan){.before = TRIGGER_SECONDS * BP_SECOND,
                           .after = TRIGGER_SECONDS * BP_SECOND,
                           .memory = TRIGGER_MEMORY};
    const char *name;
    for (size_t i = 0; (name = flag_value_at(given, &flag_trigger, i)) != NULL; i++)
        if (!trigger_plan_add(plan, name, why))
            return false;
    if (!trigger_plan_is_set(plan))
        return refuse(given, &flag_before, "needs --trigger", why) &&
               refuse(given, &flag_after, "needs --trigger", why);
    return flag_duration(given, &flag_before, &plan->before, why) &&
           flag_duration(given, &flag_after, &plan->after, why) &&
           (flag_given(given, &flag_write) || refuse(given, &flag_trigger, "needs -w", why));
}

static bool read_view(sniff_plan *plan, const arguments *given, failure *why) {
    const bool writes_stdout = plan->files.path && strcmp(plan->files.path, "-") == 0;
    if (writes_stdout && isatty(STDOUT_FILENO))
        return FAIL(why, "-w -: a capture is not for a terminal; pipe it, or name a file");
    if (writes_stdout || flag_given(given, &flag_quiet)) {
        plan->view = VIEW_NOTHING;
        return refuse(given, &flag_top, "does not go with --quiet or -w -", why);
    }
    plan->view = flag_given(given, &flag_top) ? VIEW_TOP : VIEW_MESSAGES;
    return plan->options.style.format != FORMAT_CSV ||
           refuse(given, &flag_top, "has no CSV form", why);
}

exit_status sniff_plan_read(sniff_plan *plan, const arguments *given, failure *why) {
    *plan = (sniff_plan){.reconnect = BP_NEVER,
                         .user = flag_value(given, &flag_user),
                         .files.path = flag_value(given, &flag_write),
                         .files.overwrite = flag_given(given, &flag_force)};
    const exit_status status = analysis_options_read(&plan->options, given, why);
    if (status != EXIT_FINE)
        return status;
    const bool is_network = strncmp(given->operands[0], "net:", strlen("net:")) == 0;
    const bool fine =
        (is_network ? read_interface(plan, given, why) : read_links(plan, given, why)) &&
        read_positive_time(given, &flag_run_time, &plan->duration, why) &&
        flag_duration(given, &flag_reconnect, &plan->reconnect, why) &&
        read_rotation(&plan->files, given, why) && read_trigger(&plan->trigger, given, why) &&
        read_view(plan, given, why) && (!plan->user || user_exists(plan->user, why));
    return fine ? EXIT_FINE : EXIT_USAGE;
}

void sniff_plan_free(sniff_plan *plan) { analysis_options_free(&plan->options); }
