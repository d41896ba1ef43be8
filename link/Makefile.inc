# Listed by scripts/list-sources: libhost_a_SOURCES link
libhost_a_SOURCES += link/clock.c
libhost_a_SOURCES += link/clock.h
libhost_a_SOURCES += link/link.h
