#include "conformance/run/case_run.h"

#include "link/clock.h"
#include "support/memory.h"

#define START_TIMEOUT (15 * BP_SECOND)
#define SETTLE_TIMEOUT (60 * BP_SECOND)
#define REAL_ALLOWANCE (250 * BP_MILLISECOND)
#define GREETING_TIME (250 * BP_MILLISECOND)
#define DEFAULT_ROUND (20 * BP_MILLISECOND)
#define WORKLOAD_PAUSE (20 * BP_MILLISECOND)

static bp_severity severity_of(const step *rule_step) {
    return rule_step->lenient ? BP_WARNING : bp_rule_severity(rule_step->rule);
}

/* A failure before the first `rule` counts under that one. */
static const step *current_rule(const case_run *run) {
    const script *body = &run->result->tested->body;
    for (size_t i = 0; !run->rule_step && i < body->count; i++)
        if (body->steps[i].rule)
            return &body->steps[i];
    return run->rule_step;
}

flow case_run_record(case_run *run, const step *s, bool held, const char *expected,
                     const char *actual) {
    const step *rule_step = current_rule(run);
    if (rule_step)
        result_observe(run->result,
                       (observation){.rule = rule_step->rule,
                                     .held = held,
                                     .severity = severity_of(rule_step),
                                     .place = &s->place},
                       expected, actual);
    else if (!held)
        result_skip(run->result, "%s", actual);
    return held ? FLOW_ON : FLOW_STOP;
}

flow case_run_judge(case_run *run, const step *s, bool held, const char *expected,
                    const char *actual) {
    if (held || !testbed_is_stopped(run->at))
        return case_run_record(run, s, held, expected, actual);
    result_skip(run->result, "the run was cut short");
    return FLOW_STOP;
}

flow case_run_abort(case_run *run, const failure *why) {
    if (!run->aborted && !testbed_is_stopped(run->at)) {
        run->aborted = true;
        run->why = *why;
    }
    result_skip(run->result, "%s", run->aborted ? why->text : "the run was cut short");
    return FLOW_STOP;
}

bp_time case_run_deadline(const case_run *run, bp_time within) {
    const testbed *bed = run->at;
    if (!testbed_is_real(bed))
        return bed->now + within;
    const bp_time span = within + bed->tolerance + REAL_ALLOWANCE;
    return (bed->sent_until > bed->now ? bed->sent_until : bed->now) +
           (bp_time)((double)span * run->at->settings.timeout_scale);
}

bp_progress case_run_settle(case_run *run, bp_text *why) {
    const bp_progress progress = testbed_await(run->at, BP_WAITING, SETTLE_TIMEOUT, why);
    if (!testbed_is_real(run->at) && run->unsettled && run->at->sent_until > run->at->now)
        testbed_wait(run->at, run->at->sent_until - run->at->now);
    run->unsettled = false;
    return progress;
}

/* Other nodes of a CAN bus speak without being asked. */
static bool is_foreign(const case_run *run, const bp_finding *finding) {
    const testbed_settings *settings = &run->at->settings;
    return run->at->medium == BP_CAN && settings->judged == BP_DEVICE &&
           finding->station != BP_NO_STATION &&
           finding->station !=
               bp_settings_number(&(run->setup ? run->setup : settings->setup)->settings,
                                  "address");
}

void case_run_take_message(case_run *run, const bp_message *message) {
    result_log(run->result, message);
    const bp_rule *rule = run->rule_step ? run->rule_step->rule : NULL;
    for (size_t i = 0; i < message->layer->rule_count && rule && !run->exercised; i++)
        run->exercised =
            rule == &message->layer->rules[i] && message->exercised[i / 64] >> i % 64 & 1;
    for (size_t i = 0; i < message->finding_count; i++) {
        const bp_finding *finding = &message->findings[i];
        if (finding->severity != BP_NOTE && finding->blames == run->at->settings.judged &&
            !is_foreign(run, finding))
            result_observe(run->result,
                           (observation){.rule = finding->rule, .severity = finding->severity},
                           finding->rule->sentence, finding->text);
    }
}

static flow check(case_run *run, const step *s, evaluation *e) {
    const bool holds = evaluate_number(e, s->argument) != 0;
    char buffers[2][STEP_TEXT_BYTES];
    bp_text expected = bp_text_in(buffers[0], sizeof buffers[0]);
    bp_text actual = bp_text_in(buffers[1], sizeof buffers[1]);
    if (s->reason.size > 0)
        expand_text(e, s->reason, &expected);
    else
        bp_text_append(&expected, s->argument.start, s->argument.size);
    describe_variables(e->variables, s->argument, &actual);
    return e->failed ? FLOW_STOP : case_run_judge(run, s, holds, expected.data, actual.data);
}

static flow need(case_run *run, const step *s, evaluation *e) {
    if (evaluate_condition(e, s->argument) || e->failed)
        return FLOW_ON;
    char buffer[STEP_TEXT_BYTES];
    bp_text reason = bp_text_in(buffer, sizeof buffer);
    if (s->reason.size > 0)
        expand_text(e, s->reason, &reason);
    else
        bp_text_add(&reason, "needs %.*s", BP_WORD(s->argument));
    run->was_declined = true;
    result_skip(run->result, "%s", buffer);
    return FLOW_STOP;
}

static const step *opener_of(const case_run *run, const step *until) {
    return &run->result->tested->body.steps[until->partner];
}

static flow start_repeating(case_run *run, const step *s, evaluation *e) {
    const bp_time deadline = case_run_deadline(run, evaluate_time(e, s->within));
    *APPEND(run->repeats, run->repeat_count) = deadline;
    return FLOW_ON;
}

static flow repeat_until(case_run *run, const step *s, evaluation *e) {
    const step *opener = opener_of(run, s);
    if (!evaluate_number(e, s->argument) && !e->failed && !testbed_is_stopped(run->at) &&
        run->at->now < run->repeats[run->repeat_count - 1]) {
        testbed_wait(run->at,
                     opener->every.size > 0 ? evaluate_time(e, opener->every) : DEFAULT_ROUND);
        return FLOW_AGAIN;
    }
    run->repeat_count--;
    return check(run, s, e);
}

static flow note_identity(case_run *run, const step *s, evaluation *e) {
    const bp_word parts[] = {s->name, s->argument};
    for (size_t i = 0; i < BP_COUNT(parts); i++) {
        char buffer[STEP_TEXT_BYTES];
        bp_text text = bp_text_in(buffer, sizeof buffer);
        expand_text(e, parts[i], &text);
        for (char *at; (at = strpbrk(buffer, "\t\n")) != NULL;)
            *at = ' ';
        bp_text_add(run->identity, i == 0 ? "%s\t" : "%s\n", buffer);
    }
    return FLOW_ON;
}

/* The built-in controller stands in for a PLC program. */
static void send_workload(case_run *run) {
    const bp_model *model = run->setup->model;
    const bp_progress progress = node_progress(run->at->controller, NULL);
    if (progress != BP_IDLE && progress != BP_REJECTED)
        run->workload_time = run->at->now + WORKLOAD_PAUSE;
    if (!model->workload || run->at->now < run->workload_time)
        return;
    run->workload_position = model->workload[run->workload_position] ? run->workload_position : 0;
    uint8_t bytes[BP_MAX_FRAME];
    size_t size;
    char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    if (bp_model_parse(model, model->workload[run->workload_position++], bytes, sizeof bytes, &size,
                       &why))
        (void)node_submit(run->at->controller, run->at->now, bytes, size);
    run->workload_time = run->at->now + WORKLOAD_PAUSE;
}

static void pass_time(case_run *run, bp_time duration) {
    testbed *bed = run->at;
    if (bed->settings.judged == BP_DEVICE || testbed_is_real(bed)) {
        testbed_wait(bed, duration);
        return;
    }
    for (const bp_time until = bed->now + duration; bed->now < until && !testbed_is_stopped(bed);) {
        send_workload(run);
        (void)testbed_step(bed, bp_earlier(until, bed->now + WORKLOAD_PAUSE), -1);
    }
}

static flow watch(case_run *run, const step *s, evaluation *e) {
    const double scale = testbed_is_real(run->at) ? run->at->settings.timeout_scale : 1;
    pass_time(run, (bp_time)((double)evaluate_time(e, s->argument) * scale));
    if (run->exercised)
        return case_run_judge(run, s, true, current_rule(run)->rule->sentence,
                              "the traffic put this to the test");
    result_skip(run->result, "not exercised: nothing in the traffic put %s to the test",
                current_rule(run)->rule->id);
    return FLOW_STOP;
}

static flow await_start(case_run *run, const step *s) {
    char buffer[STEP_TEXT_BYTES];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    const bp_progress progress = testbed_await(run->at, BP_STARTING, START_TIMEOUT, &why);
    if (progress != BP_STARTING && progress != BP_BROKEN) {
        run->at->has_held_line |= run->at->channel == run->setup->model->channels;
        return FLOW_ON;
    }
    const char *reason = why.size > 0 ? buffer : "it did not start in time";
    if (s || run->tests_start)
        return case_run_judge(run, s ? s : run->result->tested->body.steps, false,
                              "the device starts", reason);
    /* The cause may be a setting of ours, so no rule is blamed; but the run cannot pass. */
    run->result->blocked = !testbed_is_stopped(run->at);
    result_skip(run->result, "the device does not start: %s",
                run->result->blocked ? reason : "the run was cut short");
    return FLOW_STOP;
}

static flow reconnect(case_run *run, const step *s) {
    testbed *bed = run->at;
    failure why;
    const bool judges_device = bed->settings.judged == BP_DEVICE;
    if (!judges_device && bed->medium != BP_TCP)
        return testbed_restart_device(bed, run->setup, run->device_fault, &why)
                   ? FLOW_ON
                   : case_run_abort(run, &why);
    testbed_reconnect(bed);
    if (!bed->controller || bed->broken)
        return FLOW_ON;
    if (!testbed_start_controller(bed, run->setup, bed->channel, run->controller_fault, &why))
        return case_run_abort(run, &why);
    return judges_device ? await_start(run, s) : FLOW_ON;
}

/* A device may take a question or two to find its way back after bad input. */
static flow check_health(case_run *run, const step *s, evaluation *e) {
    enum { TRIES = 3 };
    if (!run->health || run->health->channel != run->at->channel ||
        run->result->tested->kind != A_CASE) {
        evaluation_fail(e, "there is no health block for this channel");
        return FLOW_STOP;
    }
    case_result asked = {0};
    for (size_t i = 0; i < TRIES && !testbed_is_stopped(run->at) &&
                       (i == 0 || result_problem(&asked) || asked.blocked);
         i++) {
        result_free(&asked);
        asked.tested = run->health;
        schedule_clear(&run->at->inbox);
        case_run inner = {.at = run->at,
                          .observer = run->observer,
                          .setup = run->setup,
                          .result = &asked,
                          .variables = run->variables,
                          .identity = run->identity};
        case_run_perform(&inner);
    }
    const observation *problem = result_problem(&asked);
    const char *actual = run->at->broken ? run->at->why.text
                         : problem       ? problem->actual
                         : asked.blocked ? asked.reason
                                         : "it does";
    const bool held = !problem && !asked.blocked && !run->at->broken;
    if (!interrupted())
        (void)case_run_record(run, s, held, "the device still answers its health check", actual);
    result_free(&asked);
    return held ? FLOW_ON : FLOW_STOP;
}

/* A server may hang up on bad input. That is no failure if the case connects again anyway. */
static bool outlasts_hang_up(const case_run *run, const step *s) {
    const script *body = &run->result->tested->body;
    const step *end = body->steps + body->count;
    while (s < end && (s->action == STEP_SEND_RAW || s->action == STEP_WAIT))
        s++;
    return s < end && (s->action == STEP_RECONNECT || s->action == STEP_HEALTHY) && !interrupted();
}

static flow perform(void *context, const step *s, evaluation *e) {
    case_run *run = context;
    if (testbed_is_stopped(run->at) && !outlasts_hang_up(run, s))
        return case_run_abort(run, &run->at->why);
    switch (s->action) {
    case STEP_HEALTHY:
        return check_health(run, s, e);
    case STEP_RULE:
        run->exercised &= run->rule_step && run->rule_step->rule == s->rule;
        run->rule_step = s;
        return FLOW_ON;
    case STEP_REPEAT:
        return start_repeating(run, s, e);
    case STEP_UNTIL:
        return repeat_until(run, s, e);
    case STEP_CHECK:
        return check(run, s, e);
    case STEP_NEED:
        return need(run, s, e);
    case STEP_IDENTITY:
        return note_identity(run, s, e);
    case STEP_WAIT:
        pass_time(run, evaluate_time(e, s->argument));
        return FLOW_ON;
    case STEP_WATCH:
        return watch(run, s, e);
    case STEP_RECONNECT:
        return reconnect(run, s);
    case STEP_FINALLY:
        return FLOW_ON;
    case STEP_DO:
    case STEP_PRESS:
    case STEP_LOOK:
    case STEP_SHOWS:
        return perform_observer_step(run, s, e);
    default:
        if (!run->at->controller)
            evaluation_fail(e, "a case for a controller cannot use this step");
        return e->failed ? FLOW_STOP : perform_message_step(run, s, e);
    }
}

static void run_steps(case_run *run, size_t first, size_t end, bool forgiving) {
    evaluation e = {.variables = run->variables};
    const step *stopped =
        script_run(&run->result->tested->body, first, end, forgiving, &e, perform, run);
    run->ran_to_end |= !stopped && !forgiving;
    if (stopped && e.failed && !run->aborted) {
        run->lacked_variable = e.unset;
        (void)fail_at(&stopped->place, &e.why);
        case_run_abort(run, &e.why);
    }
}

/* One failure while putting things right must not keep the rest from being tried. */
static void clean_up(case_run *run) {
    const script *body = &run->result->tested->body;
    run->at->steadfast = true;
    if (run->at->controller && body->finally < body->count &&
        (run->result->reason || result_problem(run->result))) {
        (void)case_run_settle(run, NULL);
        schedule_clear(&run->at->inbox);
    }
    for (size_t i = body->finally + 1; i < body->count; i++) {
        size_t last = i;
        if (nesting_change(&body->steps[i].place) > 0)
            last = body->steps[i].partner;
        if (body->steps[last].action == STEP_ELSE)
            last = body->steps[last].partner;
        run_steps(run, i, last + 1, true);
        i = last;
    }
    if (interrupted() && run->result->tested->judges == BP_DEVICE && body->finally < body->count)
        (void)case_run_settle(run, NULL);
    run->at->steadfast = false;
}

/* A case on a real link starts long after the connection opened. So it does here. */
static void pass_greeting(case_run *run) {
    testbed *bed = run->at;
    if (testbed_is_real(bed) || bed->channel != run->setup->model->channels ||
        run->result->tested->kind == A_HEALTH_CHECK)
        return;
    testbed_wait(bed, GREETING_TIME);
    schedule_clear(&bed->inbox);
    schedule_clear(&bed->raw);
}

void case_run_perform(case_run *run) {
    const test_case *tested = run->result->tested;
    const bool has_started = tested->judges == BP_DEVICE && await_start(run, NULL) == FLOW_ON;
    if (has_started)
        pass_greeting(run);
    if (has_started || tested->judges == BP_CONTROLLER)
        run_steps(run, 0, tested->body.finally, false);
    const bool was_tested = run->result->observation_count > 0;
    if (run->has_acted)
        clean_up(run);
    if (tested->judges == BP_DEVICE && run->has_acted)
        (void)case_run_settle(run, NULL);
    if (!was_tested && !run->exercised && tested->kind == A_CASE)
        result_skip(run->result, "the case checked nothing");
    for (size_t i = 0; i < run->ignored_count; i++)
        pattern_free(run->ignored[i]);
    free(run->ignored);
    free(run->repeats);
}
