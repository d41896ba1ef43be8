# The suites and faults are built into the program. The folders are prerequisites too, so that a
# file's removal is noticed.
SUITE_FILES = $(sort $(wildcard $(top_srcdir)/conformance/suites/*/*.suite))
FAULT_FILES = $(sort $(wildcard $(top_srcdir)/conformance/faults/*.faults))
EMBED = $(SHELL) $(top_srcdir)/scripts/embed-files

built_in_suites.c: $(SUITE_FILES) $(sort $(dir $(SUITE_FILES)))
	$(AM_V_GEN)$(EMBED) built_in_suites $(top_srcdir) $(SUITE_FILES) >$@.new && mv $@.new $@

built_in_faults.c: $(FAULT_FILES) $(top_srcdir)/conformance/faults
	$(AM_V_GEN)$(EMBED) built_in_faults $(top_srcdir) $(FAULT_FILES) >$@.new && mv $@.new $@

nodist_libhost_a_SOURCES = built_in_suites.c built_in_faults.c
CLEANFILES += $(nodist_libhost_a_SOURCES)
EXTRA_DIST += conformance/suites conformance/faults

# Listed by ./dev sources: libhost_a_SOURCES conformance
libhost_a_SOURCES += conformance/actor.c
libhost_a_SOURCES += conformance/actor.h
libhost_a_SOURCES += conformance/bench.c
libhost_a_SOURCES += conformance/bench.h
libhost_a_SOURCES += conformance/case_reader.c
libhost_a_SOURCES += conformance/case_reader.h
libhost_a_SOURCES += conformance/catalogue.c
libhost_a_SOURCES += conformance/catalogue.h
libhost_a_SOURCES += conformance/deviations.c
libhost_a_SOURCES += conformance/deviations.h
libhost_a_SOURCES += conformance/echo.c
libhost_a_SOURCES += conformance/echo.h
libhost_a_SOURCES += conformance/fault.c
libhost_a_SOURCES += conformance/fault.h
libhost_a_SOURCES += conformance/language/expression.c
libhost_a_SOURCES += conformance/language/expression.h
libhost_a_SOURCES += conformance/language/flow.c
libhost_a_SOURCES += conformance/language/lines.c
libhost_a_SOURCES += conformance/language/lines.h
libhost_a_SOURCES += conformance/language/pattern.c
libhost_a_SOURCES += conformance/language/pattern.h
libhost_a_SOURCES += conformance/language/script.c
libhost_a_SOURCES += conformance/language/script.h
libhost_a_SOURCES += conformance/language/template.c
libhost_a_SOURCES += conformance/language/template.h
libhost_a_SOURCES += conformance/language/variables.c
libhost_a_SOURCES += conformance/language/variables.h
libhost_a_SOURCES += conformance/message_steps.c
libhost_a_SOURCES += conformance/observer.c
libhost_a_SOURCES += conformance/observer.h
libhost_a_SOURCES += conformance/observer_steps.c
libhost_a_SOURCES += conformance/range_cases.c
libhost_a_SOURCES += conformance/range_cases.h
libhost_a_SOURCES += conformance/reports/html.c
libhost_a_SOURCES += conformance/reports/json.c
libhost_a_SOURCES += conformance/reports/junit.c
libhost_a_SOURCES += conformance/reports/report.c
libhost_a_SOURCES += conformance/reports/report.h
libhost_a_SOURCES += conformance/reports/tap.c
libhost_a_SOURCES += conformance/result.c
libhost_a_SOURCES += conformance/result.h
libhost_a_SOURCES += conformance/robustness/attack.c
libhost_a_SOURCES += conformance/robustness/attack.h
libhost_a_SOURCES += conformance/robustness/campaign.c
libhost_a_SOURCES += conformance/robustness/campaign.h
libhost_a_SOURCES += conformance/runner.c
libhost_a_SOURCES += conformance/runner.h
libhost_a_SOURCES += conformance/schedule.c
libhost_a_SOURCES += conformance/schedule.h
libhost_a_SOURCES += conformance/suite.c
libhost_a_SOURCES += conformance/suite.h
libhost_a_SOURCES += conformance/trial.c
libhost_a_SOURCES += conformance/trial.h
libhost_a_SOURCES += conformance/witness.c
libhost_a_SOURCES += conformance/witness.h
libhost_a_SOURCES += conformance/wrapper.c
libhost_a_SOURCES += conformance/wrapper.h
