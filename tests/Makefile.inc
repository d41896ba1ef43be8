if HAVE_CMOCKA
check_PROGRAMS += unit-tests
TESTS += unit-tests
endif
unit_tests_LDADD = $(PROGRAM_LIBS) $(CMOCKA_LIBS)
unit_tests_SOURCES =

# Listed by ./dev sources: unit_tests_SOURCES tests/unit
unit_tests_SOURCES += tests/unit/core_record.c
unit_tests_SOURCES += tests/unit/core_text.c
unit_tests_SOURCES += tests/unit/devicenet_monitor.c
unit_tests_SOURCES += tests/unit/devicenet_nodes.c
unit_tests_SOURCES += tests/unit/devicenet_provocation.c
unit_tests_SOURCES += tests/unit/harness.c
unit_tests_SOURCES += tests/unit/harness.h
unit_tests_SOURCES += tests/unit/link_can.c
unit_tests_SOURCES += tests/unit/link_control.c
unit_tests_SOURCES += tests/unit/link_parmrk.c
unit_tests_SOURCES += tests/unit/main.c
unit_tests_SOURCES += tests/unit/mipick_codec.c
unit_tests_SOURCES += tests/unit/mipick_models.c
unit_tests_SOURCES += tests/unit/mipick_monitor.c
unit_tests_SOURCES += tests/unit/profibus_bench.c
unit_tests_SOURCES += tests/unit/profibus_bench.h
unit_tests_SOURCES += tests/unit/profibus_framing.c
unit_tests_SOURCES += tests/unit/profibus_machines.c
unit_tests_SOURCES += tests/unit/profibus_monitor.c
unit_tests_SOURCES += tests/unit/profibus_oracle.c
unit_tests_SOURCES += tests/unit/siebert_handshake.c
unit_tests_SOURCES += tests/unit/siebert_language.c
unit_tests_SOURCES += tests/unit/siebert_monitor.c
unit_tests_SOURCES += tests/unit/sikonetz_codec.c
unit_tests_SOURCES += tests/unit/sikonetz_framer.c
unit_tests_SOURCES += tests/unit/sikonetz_models.c
unit_tests_SOURCES += tests/unit/sikonetz_monitor.c
unit_tests_SOURCES += tests/unit/sikonetz_traffic.c
unit_tests_SOURCES += tests/unit/sikonetz_traffic.h
unit_tests_SOURCES += tests/unit/sniff_autobaud.c
unit_tests_SOURCES += tests/unit/sniff_rotation.c
unit_tests_SOURCES += tests/unit/sniff_trigger.c
unit_tests_SOURCES += tests/unit/suite_language.c
unit_tests_SOURCES += tests/unit/support_json.c
unit_tests_SOURCES += tests/unit/support_numbers.c
unit_tests_SOURCES += tests/unit/support_tap.c
unit_tests_SOURCES += tests/unit/support_text_file.c
unit_tests_SOURCES += tests/unit/test.h
unit_tests_SOURCES += tests/unit/written.c
unit_tests_SOURCES += tests/unit/written.h
