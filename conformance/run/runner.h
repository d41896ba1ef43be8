/* Runs cases on a test bed: sets it up for each, runs the surveys that they build on, decides what
 * must be skipped, and notices a device that is gone. */
#ifndef CONFORMANCE_RUN_RUNNER_H
#define CONFORMANCE_RUN_RUNNER_H

#include "conformance/run/case_run.h"

typedef struct {
    testbed_settings testbed; /* its monitor's receiver is optional */
    const suite_set *suites;
    const fault *defect; /* of the judged side, on the virtual test bed */
    uint32_t allowed;    /* BP_MOTION and so on */
    bool strict;
    observer observer;
} runner_settings;

/* What the surveys found on a device with these options. */
typedef struct {
    const char *options;
    scope variables;
    bool failed; /* one of them broke off, so variables are missing */
} survey;

typedef struct {
    runner_settings settings;
    testbed at;
    survey *surveys;
    size_t survey_count;
    bp_text identity; /* "LABEL\tTEXT\n" lines */
    char identity_buffer[16384];

    /* Why the run cannot go on, if `stopped`. */
    bool stopped;
    failure why;

    case_run *current;
    case_result between; /* what the monitor finds outside any case goes to the next */
    model_setup *setup;  /* the running controller's or device's */
    const char *tester;
    const bp_channel *blocked_channel;
    char *blockage;
} runner;

/* The runner must stay where it is. Close it either way. */
exit_status runner_open(runner *r, const runner_settings *settings, failure *why);
void runner_close(runner *r);

/* Meets the other side: finds a local echo, and runs the surveys. Each of these that did not
 * pass is appended to `results`, unless that is NULL. */
void runner_prepare(runner *r, case_result **results, size_t *count);

/* Only asks the health check, to learn of a local echo. */
void runner_find_echo(runner *r);

/* Why the case would be skipped without being tried; false if it would run. */
bool runner_would_skip(const runner_settings *settings, const test_case *tested, bp_text *reason);

void runner_run_case(runner *r, const test_case *tested, case_result *result);

/* Ends the traffic. True, with `result` filled in, if the monitor found something after the last
 * case. */
bool runner_finish(runner *r, case_result *result);

#endif
