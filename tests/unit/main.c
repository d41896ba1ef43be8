#include "support/memory.h"
#include "tests/unit/test.h"

static struct CMUnitTest *tests;
static size_t test_count;

void register_test(const char *name, CMUnitTestFunction function) {
    *APPEND(tests, test_count) = (struct CMUnitTest){.name = name, .test_func = function};
}

/* An argument such as "mipick*" selects tests. */
int main(int count, char **words) {
    cmocka_set_message_output(CM_OUTPUT_TAP);
    if (count > 1)
        cmocka_set_test_filter(words[1]);
    return _cmocka_run_group_tests("busproof", tests, test_count, NULL, NULL) != 0;
}
