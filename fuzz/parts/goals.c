#include "fuzz/parts/goals.h"

#include "fuzz/parts/target.h"

static uint8_t reached[1 << 16] __attribute__((used, section("__libfuzzer_extra_counters")));

static void reach(const char *name, size_t offset) {
    reached[(digest_bytes(0, name, strlen(name)) + offset) % sizeof reached] = 1;
}

void count_codes(const bp_message *message) {
    for (size_t i = 0; i < message->value_count; i++) {
        const bp_value *value = &message->values[i];
        if (value->field->names && !value->empty && (uint64_t)value->number <= UINT8_MAX)
            reach(value->field->name, (size_t)value->number);
    }
}

void count_judged_rules(const bp_message *message) {
    for (size_t i = 0; i < message->layer->rule_count; i++)
        if (message->exercised[i / 64] >> (i % 64) & 1)
            reach(message->layer->rules[i].id, 0);
}
