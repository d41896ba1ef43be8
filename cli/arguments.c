#include "cli/command.h"

#include "core/words.h"
#include "support/duration.h"
#include "support/memory.h"
#include "support/suggest.h"

#include <string.h>

static const flag *find_flag(const command *chosen, const char *word, failure *why) {
    const bool is_long = word[1] == '-';
    char name[64];
    bp_text typed = bp_text_in(name, sizeof name);
    bp_text_append(&typed, word + 1 + is_long, strcspn(word + 1 + is_long, "="));
    suggestion near = {.typed = name};
    for (const flag *const *known = chosen->flags; *known; known++) {
        if (is_long ? strcmp((*known)->name, name) == 0 : (*known)->letter == word[1])
            return *known;
        suggestion_offer(&near, (*known)->name);
    }
    if (near.nearest)
        failure_set(why, "unknown flag '%s'; did you mean '--%s'?", word, near.nearest);
    else
        failure_set(why, "unknown flag '%s'; see 'busproof %s --help'", word, chosen->name);
    return NULL;
}

static const char *attached_value(const char *word) {
    if (word[1] != '-')
        return word[2] != '\0' ? word + 2 : NULL;
    const char *equals = strchr(word, '=');
    return equals ? equals + 1 : NULL;
}

/* Takes the flag at `*words`, and moves on if its value is the next word. */
static bool take_flag(arguments *given, char ***words, failure *why) {
    const flag *known = find_flag(given->command, **words, why);
    if (!known)
        return false;
    const char *value = attached_value(**words);
    if (!known->value && value)
        return FAIL(why, "--%s takes no value", known->name);
    if (known->value && !value && !(value = *++*words))
        return FAIL(why, "--%s needs a value: %s", known->name, known->value);
    if (known->value && strchr(known->value, '|') &&
        bp_word_choice(bp_word_of(value), known->value) < 0)
        return FAIL(why, "--%s %s: expected %s", known->name, value, known->value);
    if (known->value && !known->repeats && flag_given(given, known))
        return FAIL(why, "--%s may be given only once", known->name);
    *APPEND(given->flags, given->flag_count) = (given_flag){known, value ? value : ""};
    return true;
}

bool arguments_parse(arguments *given, const command *chosen, char **words, failure *why) {
    *given = (arguments){.command = chosen};
    bool flags_ended = false;
    for (; *words; words++) {
        const char *word = *words;
        if (flags_ended || word[0] != '-' || word[1] == '\0')
            *APPEND(given->operands, given->operand_count) = word;
        else if (strcmp(word, "--") == 0)
            flags_ended = true;
        else if (!take_flag(given, &words, why))
            return false;
    }
    if (given->operand_count > chosen->most_operands)
        return FAIL(why, "unexpected '%s'; usage: busproof %s [FLAGS] %s",
                    given->operands[chosen->most_operands], chosen->name, chosen->operands);
    if (given->operand_count < chosen->least_operands)
        return FAIL(why, "usage: busproof %s [FLAGS] %s", chosen->name, chosen->operands);
    return true;
}

void arguments_free(arguments *given) {
    free(given->flags);
    free(given->operands);
}

const char *flag_value_at(const arguments *given, const flag *wanted, size_t nth) {
    for (size_t i = 0; i < given->flag_count; i++)
        if (given->flags[i].flag == wanted && nth-- == 0)
            return given->flags[i].value;
    return NULL;
}

bool flag_given(const arguments *given, const flag *wanted) {
    return flag_value(given, wanted) != NULL;
}

bool flag_number(const arguments *given, const flag *wanted, int64_t minimum, int64_t maximum,
                 int64_t *number, failure *why) {
    const char *value = flag_value(given, wanted);
    return !value || bp_word_number(bp_word_of(value), minimum, maximum, number) ||
           FAIL(why, "--%s %s: expected a number from %lld to %lld", wanted->name, value,
                (long long)minimum, (long long)maximum);
}

bool flag_duration(const arguments *given, const flag *wanted, bp_time *duration, failure *why) {
    const char *value = flag_value(given, wanted);
    return !value || parse_duration(bp_word_of(value), duration) ||
           FAIL(why, "--%s %s: expected a time such as 2.5 (seconds), 20ms or 8h", wanted->name,
                value);
}

size_t flag_choice(const arguments *given, const flag *wanted) {
    const char *value = flag_value(given, wanted);
    return value ? (size_t)bp_word_choice(bp_word_of(value), wanted->value) : 0;
}
