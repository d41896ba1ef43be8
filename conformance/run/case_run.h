/* One case being run on the test bed. */
#ifndef CONFORMANCE_RUN_CASE_RUN_H
#define CONFORMANCE_RUN_CASE_RUN_H

#include "conformance/language/pattern.h"
#include "conformance/run/observer.h"
#include "conformance/run/result.h"

enum { STEP_TEXT_BYTES = 4096 };

typedef struct {
    testbed *at;
    observer *observer;
    const model_setup *setup;
    const fault *device_fault;
    const fault *controller_fault;
    bool tests_start; /* the device has started before, so only the case's `tester` can stop it */
    const test_case *health; /* for the case's channel, or NULL */
    case_result *result;
    scope *variables;
    bp_text *identity; /* "LABEL\tTEXT\n" for each `identity` */

    /* Set when the run cannot go on: the observer failed, or the case itself is wrong. */
    bool aborted;
    failure why;
    bool ran_to_end;
    bool lacked_variable;
    bool was_declined; /* by one of its `need` steps */

    const step *rule_step;
    bool exercised; /* the monitor has put that rule to the test */
    bool has_acted;
    bool unsettled;
    size_t workload_position;
    bp_time workload_time;
    pattern **ignored;
    size_t ignored_count;
    bp_time *repeats; /* the deadlines of the open `repeat` blocks */
    size_t repeat_count;
} case_run;

/* Runs the case of `run->result` on a test bed that is set up for it. */
void case_run_perform(case_run *run);

/* Takes what the monitor says while the case runs. */
void case_run_take_message(case_run *run, const bp_message *message);

/* For the steps. Both note a comparison; the second lets none fail once waiting is cut short. */
flow case_run_record(case_run *run, const step *s, bool held, const char *expected,
                     const char *actual);
flow case_run_judge(case_run *run, const step *s, bool held, const char *expected,
                    const char *actual);
bp_time case_run_deadline(const case_run *run, bp_time within);
bp_progress case_run_settle(case_run *run, bp_text *why);
flow case_run_abort(case_run *run, const failure *why);

flow perform_message_step(case_run *run, const step *s, evaluation *e);
flow perform_observer_step(case_run *run, const step *s, evaluation *e);

#endif
