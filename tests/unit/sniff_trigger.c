#include "analyzer/recording/trigger.h"
#include "core/report.h"
#include "tests/unit/harness.h"

#include <string.h>

typedef struct {
    trigger *trigger;
    char buffer[512];
    bp_text stored; /* each record's second, or "gap" */
} fixture;

static void note_packet(void *context, const captured_packet *packet) {
    fixture *self = context;
    bp_reader in = bp_reader_of(packet->bytes, packet->size);
    bp_record record;
    assert_true(bp_record_skip_tags(&in));
    assert_int_equal(bp_record_read(&in, &record), BP_RECORD_FINE);
    assert_string_equal(record.protocol, "profibus");
    if (record.chunk.flags & BP_CHUNK_GAP)
        bp_text_add(&self->stored, "gap ");
    else
        bp_text_add(&self->stored, "%u ", record.chunk.bytes[0]);
}

/* One record a second; `script` has an x for each finding of the rule and an o for another's. */
static const char *run(trigger_plan plan, const char *script, trigger_firing *last) {
    static fixture self;
    static bp_message message;
    const bp_record form = {.protocol = "profibus", .medium = BP_SERIAL};
    self.stored = bp_text_in(self.buffer, sizeof self.buffer);
    self.trigger = trigger_start(&plan, note_packet, &self);
    for (uint8_t second = 0; script[second] != '\0'; second++) {
        message.wire = (bp_chunk){.time = second * BP_SECOND, .bytes = &second, .size = 1};
        message.finding_count = script[second] != '.';
        message.findings[0].rule =
            bp_remark(script[second] == 'x' ? BP_CAPTURE_CUT : BP_CAPTURE_LOSS);
        message.findings[0].severity = script[second] == 'x' ? BP_NOTE : BP_WARNING;
        store_chunk(&form, &message.wire, trigger_packet, self.trigger);
        const trigger_firing firing = trigger_message(self.trigger, &message);
        if (firing.rule && last)
            *last = firing;
    }
    trigger_free(self.trigger);
    return self.buffer;
}

static trigger_plan plan_for(const char *name, bp_time before, bp_time after) {
    trigger_plan plan = {
        .before = before * BP_SECOND, .after = after * BP_SECOND, .memory = TRIGGER_MEMORY};
    failure why;
    assert_true(trigger_plan_add(&plan, name ? name : bp_remark(BP_CAPTURE_CUT)->id, &why));
    return plan;
}

TEST(trigger_keeps_the_traffic_around_its_rule_and_marks_the_gaps) {
    assert_string_equal(run(plan_for(NULL, 2, 1), "o....x.....x..o..", NULL),
                        "3 4 5 6 gap 9 10 11 12 ");
}

TEST(trigger_joins_stretches_that_touch_and_stores_nothing_twice) {
    assert_string_equal(run(plan_for(NULL, 2, 1), "xx...x...", NULL), "0 1 2 3 4 5 6 ");
}

TEST(trigger_with_no_time_around_it_still_keeps_the_finding) {
    assert_string_equal(run(plan_for(NULL, 0, 0), "..x..x", NULL), "2 gap 5 ");
}

TEST(trigger_on_a_severity_ignores_lesser_findings) {
    assert_string_equal(run(plan_for("warning", 1, 0), ".x..o.x", NULL), "3 4 ");
    assert_string_equal(run(plan_for("error", 1, 0), ".x..o.x", NULL), "");
}

TEST(trigger_says_when_its_memory_did_not_reach_back_far_enough) {
    trigger_plan plan = plan_for(NULL, 8, 0);
    trigger_firing firing = {0};
    (void)run(plan, "..........x", &firing);
    assert_int_equal(firing.reach, 8 * BP_SECOND);
    plan.memory = 1;
    assert_string_equal(run(plan, "..........x", &firing), "10 ");
    assert_int_equal(firing.reach, BP_SECOND);
}
