# Listed by scripts/list-sources: libhost_a_SOURCES analyzer
libhost_a_SOURCES += analyzer/analysis.h
libhost_a_SOURCES += analyzer/printer.h
libhost_a_SOURCES += analyzer/selection.h
libhost_a_SOURCES += analyzer/statistics.h
