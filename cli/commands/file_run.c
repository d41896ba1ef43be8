#include "cli/commands/file_run.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

const flag flag_input = {"input", 0, "auto|raw|log",
                         "take the file as raw bytes, or as a hex or candump log", false};

static void flush_before_waiting(void *context) {
    file_run *run = context;
    if (run->pipeline)
        analysis_hurry(run->pipeline);
    if (!output_flush(&run->out) && !run->must_read_all && run->file.in)
        input_abandon(run->file.in);
}

exit_status file_run_start(file_run *run, const arguments *given, bool streams, failure *why) {
    int64_t baud = 0;
    run->file = (traffic_file){0};
    run->pipeline = NULL;
    run->must_read_all = false;
    output_init(&run->out, STDOUT_FILENO);
    (void)signal(SIGPIPE, SIG_IGN);
    const exit_status status = analysis_options_read(&run->options, given, why);
    if (status != EXIT_FINE)
        return status;
    if (!flag_number(given, &flag_baud, LEAST_BAUD, MOST_BAUD, &baud, why))
        return EXIT_USAGE;
    run->options.analysis.monitor.line.baud = (uint32_t)baud;
    const bool shows_progress = isatty(STDERR_FILENO) && !(streams && isatty(STDOUT_FILENO));
    input *in = input_open(given->operands[0],
                           (input_habits){shows_progress, flush_before_waiting, run}, why);
    return in && traffic_file_open(&run->file, in, (forced_format)flag_choice(given, &flag_input),
                                   run->options.analysis.protocol, why)
               ? EXIT_FINE
               : EXIT_UNREADABLE;
}

bool file_run_read(file_run *run, failure *why) {
    run->pipeline = analysis_start(&run->options.analysis);
    const bool is_whole = traffic_file_read(&run->file, run->pipeline, why);
    run->totals = analysis_finish(run->pipeline);
    run->pipeline = NULL;
    return is_whole;
}

/* A reader such as head may leave once it has had enough. */
exit_status file_run_end(file_run *run, exit_status status, const failure *why) {
    failure writing;
    const bool is_written = output_finish(&run->out, "stdout", &writing) || run->out.error == EPIPE;
    traffic_file_close(&run->file);
    analysis_options_free(&run->options);
    if (status > EXIT_VERDICT)
        (void)give_up(status, why);
    return is_written ? status : give_up(EXIT_UNREADABLE, &writing);
}
