# Listed by scripts/list-sources: libhost_a_SOURCES support
libhost_a_SOURCES += support/duration.c
libhost_a_SOURCES += support/duration.h
libhost_a_SOURCES += support/escape.c
libhost_a_SOURCES += support/escape.h
libhost_a_SOURCES += support/failure.c
libhost_a_SOURCES += support/failure.h
libhost_a_SOURCES += support/memory.c
libhost_a_SOURCES += support/memory.h
libhost_a_SOURCES += support/model_setup.c
libhost_a_SOURCES += support/model_setup.h
libhost_a_SOURCES += support/output.c
libhost_a_SOURCES += support/output.h
libhost_a_SOURCES += support/suggest.c
libhost_a_SOURCES += support/suggest.h
libhost_a_SOURCES += support/text_file.c
libhost_a_SOURCES += support/text_file.h
