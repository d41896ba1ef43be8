# Listed by scripts/list-sources: libhost_a_SOURCES analyzer
libhost_a_SOURCES += analyzer/analysis.h
libhost_a_SOURCES += analyzer/line_search.c
libhost_a_SOURCES += analyzer/line_search.h
libhost_a_SOURCES += analyzer/printer.h
libhost_a_SOURCES += analyzer/rotation.c
libhost_a_SOURCES += analyzer/rotation.h
libhost_a_SOURCES += analyzer/selection.h
libhost_a_SOURCES += analyzer/statistics.h
libhost_a_SOURCES += analyzer/trigger.c
libhost_a_SOURCES += analyzer/trigger.h
