#include "conformance/run/case_run.h"

#include "link/clock.h"
#include "support/memory.h"

#define START_PATIENCE (15 * BP_SECOND)
#define SETTLE_PATIENCE (60 * BP_SECOND)
#define REAL_ALLOWANCE (250 * BP_MILLISECOND)
#define GREETING_TIME (250 * BP_MILLISECOND)
#define DEFAULT_ROUND (20 * BP_MILLISECOND)
#define WORKLOAD_PAUSE (20 * BP_MILLISECOND)

static bp_severity severity_of(const step *rule_step) {
    return rule_step->lenient ? BP_WARNING : bp_rule_severity(rule_step->rule);
}

/* A failure before the first `rule` counts under that one. */
static const step *current_rule(const trial *t) {
    const script *body = &t->result->tested->body;
    for (size_t i = 0; !t->rule_step && i < body->count; i++)
        if (body->steps[i].rule)
            return &body->steps[i];
    return t->rule_step;
}

flow trial_record(trial *t, const step *s, bool held, const char *expected, const char *actual) {
    const step *rule_step = current_rule(t);
    if (rule_step)
        result_observe(t->result,
                       (observation){.rule = rule_step->rule,
                                     .held = held,
                                     .severity = severity_of(rule_step),
                                     .place = &s->place},
                       expected, actual);
    else if (!held)
        result_skip(t->result, "%s", actual);
    return held ? FLOW_ON : FLOW_STOP;
}

flow trial_judge(trial *t, const step *s, bool held, const char *expected, const char *actual) {
    if (held || !bench_is_stopped(t->at))
        return trial_record(t, s, held, expected, actual);
    result_skip(t->result, "the run was cut short");
    return FLOW_STOP;
}

flow trial_abort(trial *t, const failure *why) {
    if (!t->aborted && !bench_is_stopped(t->at)) {
        t->aborted = true;
        t->why = *why;
    }
    result_skip(t->result, "%s", t->aborted ? why->text : "the run was cut short");
    return FLOW_STOP;
}

bp_time trial_deadline(const trial *t, bp_time within) {
    const bench *b = t->at;
    if (!bench_is_real(b))
        return b->now + within;
    const bp_time span = within + b->tolerance + REAL_ALLOWANCE;
    return (b->sent_until > b->now ? b->sent_until : b->now) +
           (bp_time)((double)span * t->at->settings.timeout_scale);
}

bp_progress trial_settle(trial *t, bp_text *why) {
    const bp_progress progress = bench_await(t->at, BP_WAITING, SETTLE_PATIENCE, why);
    if (!bench_is_real(t->at) && t->unsettled && t->at->sent_until > t->at->now)
        bench_wait(t->at, t->at->sent_until - t->at->now);
    t->unsettled = false;
    return progress;
}

/* Other nodes of a CAN bus speak without being asked. */
static bool is_foreign(const trial *t, const bp_finding *finding) {
    const bench_settings *settings = &t->at->settings;
    return t->at->medium == BP_CAN && settings->judged == BP_DEVICE &&
           finding->station != BP_NO_STATION &&
           finding->station !=
               bp_settings_number(&(t->setup ? t->setup : settings->setup)->settings, "address");
}

void trial_witness(trial *t, const bp_message *message) {
    result_log(t->result, message);
    const bp_rule *rule = t->rule_step ? t->rule_step->rule : NULL;
    for (size_t i = 0; i < message->layer->rule_count && rule && !t->exercised; i++)
        t->exercised =
            rule == &message->layer->rules[i] && message->exercised[i / 64] >> i % 64 & 1;
    for (size_t i = 0; i < message->finding_count; i++) {
        const bp_finding *finding = &message->findings[i];
        if (finding->severity != BP_NOTE && finding->blames == t->at->settings.judged &&
            !is_foreign(t, finding))
            result_observe(t->result,
                           (observation){.rule = finding->rule, .severity = finding->severity},
                           finding->rule->sentence, finding->text);
    }
}

static flow check(trial *t, const step *s, evaluation *e) {
    const bool holds = evaluate_number(e, s->argument) != 0;
    char buffers[2][TRIAL_TEXT_BYTES];
    bp_text expected = bp_text_in(buffers[0], sizeof buffers[0]);
    bp_text actual = bp_text_in(buffers[1], sizeof buffers[1]);
    if (s->reason.size > 0)
        expand_text(e, s->reason, &expected);
    else
        bp_text_append(&expected, s->argument.start, s->argument.size);
    describe_variables(e->variables, s->argument, &actual);
    return e->failed ? FLOW_STOP : trial_judge(t, s, holds, expected.data, actual.data);
}

static flow need(trial *t, const step *s, evaluation *e) {
    if (evaluate_condition(e, s->argument) || e->failed)
        return FLOW_ON;
    char buffer[TRIAL_TEXT_BYTES];
    bp_text reason = bp_text_in(buffer, sizeof buffer);
    if (s->reason.size > 0)
        expand_text(e, s->reason, &reason);
    else
        bp_text_add(&reason, "needs %.*s", BP_WORD(s->argument));
    t->was_declined = true;
    result_skip(t->result, "%s", buffer);
    return FLOW_STOP;
}

static const step *opener_of(const trial *t, const step *until) {
    return &t->result->tested->body.steps[until->partner];
}

static flow start_repeating(trial *t, const step *s, evaluation *e) {
    const bp_time deadline = trial_deadline(t, evaluate_time(e, s->within));
    *APPEND(t->repeats, t->repeat_count) = deadline;
    return FLOW_ON;
}

static flow repeat_until(trial *t, const step *s, evaluation *e) {
    const step *opener = opener_of(t, s);
    if (!evaluate_number(e, s->argument) && !e->failed && !bench_is_stopped(t->at) &&
        t->at->now < t->repeats[t->repeat_count - 1]) {
        bench_wait(t->at, opener->every.size > 0 ? evaluate_time(e, opener->every) : DEFAULT_ROUND);
        return FLOW_AGAIN;
    }
    t->repeat_count--;
    return check(t, s, e);
}

static flow note_identity(trial *t, const step *s, evaluation *e) {
    const bp_word parts[] = {s->name, s->argument};
    for (size_t i = 0; i < BP_COUNT(parts); i++) {
        char buffer[TRIAL_TEXT_BYTES];
        bp_text text = bp_text_in(buffer, sizeof buffer);
        expand_text(e, parts[i], &text);
        for (char *at; (at = strpbrk(buffer, "\t\n")) != NULL;)
            *at = ' ';
        bp_text_add(t->identity, i == 0 ? "%s\t" : "%s\n", buffer);
    }
    return FLOW_ON;
}

/* The built-in controller stands in for a PLC program. */
static void send_workload(trial *t) {
    const bp_model *model = t->setup->model;
    const bp_progress progress = actor_progress(t->at->controller, NULL);
    if (progress != BP_IDLE && progress != BP_REJECTED)
        t->workload_time = t->at->now + WORKLOAD_PAUSE;
    if (!model->workload || t->at->now < t->workload_time)
        return;
    t->workload_position = model->workload[t->workload_position] ? t->workload_position : 0;
    uint8_t bytes[BP_MAX_FRAME];
    size_t size;
    char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    if (bp_model_parse(model, model->workload[t->workload_position++], bytes, sizeof bytes, &size,
                       &why))
        (void)actor_submit(t->at->controller, t->at->now, bytes, size);
    t->workload_time = t->at->now + WORKLOAD_PAUSE;
}

static void pass_time(trial *t, bp_time duration) {
    bench *b = t->at;
    if (b->settings.judged == BP_DEVICE || bench_is_real(b)) {
        bench_wait(b, duration);
        return;
    }
    for (const bp_time until = b->now + duration; b->now < until && !bench_is_stopped(b);) {
        send_workload(t);
        (void)bench_step(b, bp_earlier(until, b->now + WORKLOAD_PAUSE), -1);
    }
}

static flow watch(trial *t, const step *s, evaluation *e) {
    const double scale = bench_is_real(t->at) ? t->at->settings.timeout_scale : 1;
    pass_time(t, (bp_time)((double)evaluate_time(e, s->argument) * scale));
    if (t->exercised)
        return trial_judge(t, s, true, current_rule(t)->rule->sentence,
                           "the traffic put this to the test");
    result_skip(t->result, "not exercised: nothing in the traffic put %s to the test",
                current_rule(t)->rule->id);
    return FLOW_STOP;
}

static flow await_start(trial *t, const step *s) {
    char buffer[TRIAL_TEXT_BYTES];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    const bp_progress progress = bench_await(t->at, BP_STARTING, START_PATIENCE, &why);
    if (progress != BP_STARTING && progress != BP_BROKEN) {
        t->at->has_held_line |= t->at->channel == t->setup->model->channels;
        return FLOW_ON;
    }
    const char *reason = why.size > 0 ? buffer : "it did not start in time";
    if (s || t->tests_start)
        return trial_judge(t, s ? s : t->result->tested->body.steps, false, "the device starts",
                           reason);
    /* The cause may be a setting of ours, so no rule is blamed; but the run cannot pass. */
    t->result->blocked = !bench_is_stopped(t->at);
    result_skip(t->result, "the device does not start: %s",
                t->result->blocked ? reason : "the run was cut short");
    return FLOW_STOP;
}

static flow reconnect(trial *t, const step *s) {
    bench *b = t->at;
    failure why;
    const bool judges_device = b->settings.judged == BP_DEVICE;
    if (!judges_device && b->medium != BP_TCP)
        return bench_restart_device(b, t->setup, t->device_fault, &why) ? FLOW_ON
                                                                        : trial_abort(t, &why);
    bench_reconnect(b);
    if (!b->controller || b->broken)
        return FLOW_ON;
    if (!bench_start_controller(b, t->setup, b->channel, t->controller_fault, &why))
        return trial_abort(t, &why);
    return judges_device ? await_start(t, s) : FLOW_ON;
}

/* A device may take a question or two to find its way back after bad input. */
static flow check_health(trial *t, const step *s, evaluation *e) {
    enum { TRIES = 3 };
    if (!t->health || t->health->channel != t->at->channel || t->result->tested->kind != A_CASE) {
        evaluation_fail(e, "there is no health block for this channel");
        return FLOW_STOP;
    }
    case_result asked = {0};
    for (size_t i = 0; i < TRIES && !bench_is_stopped(t->at) &&
                       (i == 0 || result_problem(&asked) || asked.blocked);
         i++) {
        result_free(&asked);
        asked.tested = t->health;
        schedule_clear(&t->at->inbox);
        trial inner = {.at = t->at,
                       .eyes = t->eyes,
                       .setup = t->setup,
                       .result = &asked,
                       .variables = t->variables,
                       .identity = t->identity};
        trial_run(&inner);
    }
    const observation *problem = result_problem(&asked);
    const char *actual = t->at->broken   ? t->at->why.text
                         : problem       ? problem->actual
                         : asked.blocked ? asked.reason
                                         : "it does";
    const bool held = !problem && !asked.blocked && !t->at->broken;
    if (!interrupted())
        (void)trial_record(t, s, held, "the device still answers its health check", actual);
    result_free(&asked);
    return held ? FLOW_ON : FLOW_STOP;
}

/* A server may hang up on bad input. That is no failure if the case connects again anyway. */
static bool outlasts_hang_up(const trial *t, const step *s) {
    const script *body = &t->result->tested->body;
    const step *end = body->steps + body->count;
    while (s < end && (s->action == STEP_SEND_RAW || s->action == STEP_WAIT))
        s++;
    return s < end && (s->action == STEP_RECONNECT || s->action == STEP_HEALTHY) && !interrupted();
}

static flow perform(void *context, const step *s, evaluation *e) {
    trial *t = context;
    if (bench_is_stopped(t->at) && !outlasts_hang_up(t, s))
        return trial_abort(t, &t->at->why);
    switch (s->action) {
    case STEP_HEALTHY:
        return check_health(t, s, e);
    case STEP_RULE:
        t->exercised &= t->rule_step && t->rule_step->rule == s->rule;
        t->rule_step = s;
        return FLOW_ON;
    case STEP_REPEAT:
        return start_repeating(t, s, e);
    case STEP_UNTIL:
        return repeat_until(t, s, e);
    case STEP_CHECK:
        return check(t, s, e);
    case STEP_NEED:
        return need(t, s, e);
    case STEP_IDENTITY:
        return note_identity(t, s, e);
    case STEP_WAIT:
        pass_time(t, evaluate_time(e, s->argument));
        return FLOW_ON;
    case STEP_WATCH:
        return watch(t, s, e);
    case STEP_RECONNECT:
        return reconnect(t, s);
    case STEP_FINALLY:
        return FLOW_ON;
    case STEP_DO:
    case STEP_PRESS:
    case STEP_LOOK:
    case STEP_SHOWS:
        return perform_observer_step(t, s, e);
    default:
        if (!t->at->controller)
            evaluation_fail(e, "a case for a controller cannot use this step");
        return e->failed ? FLOW_STOP : perform_message_step(t, s, e);
    }
}

static void run_steps(trial *t, size_t first, size_t end, bool forgiving) {
    evaluation e = {.variables = t->variables};
    const step *stopped =
        script_run(&t->result->tested->body, first, end, forgiving, &e, perform, t);
    t->ran_to_end |= !stopped && !forgiving;
    if (stopped && e.failed && !t->aborted) {
        t->lacked_variable = e.unset;
        (void)fail_at(&stopped->place, &e.why);
        trial_abort(t, &e.why);
    }
}

/* One failure while putting things right must not keep the rest from being tried. */
static void clean_up(trial *t) {
    const script *body = &t->result->tested->body;
    t->at->steadfast = true;
    if (t->at->controller && body->finally < body->count &&
        (t->result->reason || result_problem(t->result))) {
        (void)trial_settle(t, NULL);
        schedule_clear(&t->at->inbox);
    }
    for (size_t i = body->finally + 1; i < body->count; i++) {
        size_t last = i;
        if (nesting_change(&body->steps[i].place) > 0)
            last = body->steps[i].partner;
        if (body->steps[last].action == STEP_ELSE)
            last = body->steps[last].partner;
        run_steps(t, i, last + 1, true);
        i = last;
    }
    if (interrupted() && t->result->tested->judges == BP_DEVICE && body->finally < body->count)
        (void)trial_settle(t, NULL);
    t->at->steadfast = false;
}

/* A case on a real link starts long after the connection opened. So it does here. */
static void pass_greeting(trial *t) {
    bench *b = t->at;
    if (bench_is_real(b) || b->channel != t->setup->model->channels ||
        t->result->tested->kind == A_HEALTH_CHECK)
        return;
    bench_wait(b, GREETING_TIME);
    schedule_clear(&b->inbox);
    schedule_clear(&b->raw);
}

void trial_run(trial *t) {
    const test_case *tested = t->result->tested;
    const bool has_started = tested->judges == BP_DEVICE && await_start(t, NULL) == FLOW_ON;
    if (has_started)
        pass_greeting(t);
    if (has_started || tested->judges == BP_CONTROLLER)
        run_steps(t, 0, tested->body.finally, false);
    const bool was_tested = t->result->observation_count > 0;
    if (t->has_acted)
        clean_up(t);
    if (tested->judges == BP_DEVICE && t->has_acted)
        (void)trial_settle(t, NULL);
    if (!was_tested && !t->exercised && tested->kind == A_CASE)
        result_skip(t->result, "the case checked nothing");
    for (size_t i = 0; i < t->ignored_count; i++)
        pattern_free(t->ignored[i]);
    free(t->ignored);
    free(t->repeats);
}
