/* Unit tests register themselves, so that one cmocka run with one TAP plan holds them all. */
#ifndef TESTS_UNIT_TEST_H
#define TESTS_UNIT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

void register_test(const char *name, CMUnitTestFunction function);

/* The name is a sentence that starts with its topic: TEST(mipick_confirms_a_command) { ... } */
#define TEST(name)                                                                                 \
    static void name(void **state);                                                                \
    __attribute__((constructor)) static void register_##name(void) { register_test(#name, name); } \
    static void name(void **state __attribute__((unused)))

#endif
