# BP_FUZZING: whether the targets in fuzz/ get a fuzzing engine, or only replay files.
AC_DEFUN([BP_FUZZING], [
    AC_ARG_ENABLE([fuzzing],
        [AS_HELP_STRING([--enable-fuzzing],
            [instrument for libFuzzer (CC=clang) or AFL++ (CC=afl-clang-fast)])],
        [], [enable_fuzzing=no])
    PKG_CHECK_MODULES([JANSSON], [jansson], [have_jansson=yes], [have_jansson=no])
    AS_IF([test "$enable_fuzzing" = yes], [
        AS_IF([test "$have_jansson" = no], [AC_MSG_ERROR([fuzzing needs libjansson-dev])])
        # AFL++'s compiler instruments by itself.
        AS_CASE([$CC], [*afl-*], [], [
            BP_TRY_FLAG([bp_fuzzing], [-fsanitize=fuzzer-no-link])
            AS_IF([test -z "$bp_fuzzing"], [AC_MSG_ERROR([$CC has no libFuzzer])])
            BP_CFLAGS="$BP_CFLAGS $bp_fuzzing -fno-sanitize-coverage=stack-depth"
        ])
    ])
    AM_CONDITIONAL([FUZZING], [test "$enable_fuzzing" = yes])
])
