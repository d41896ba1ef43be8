# Listed by ./dev sources: libhost_a_SOURCES pipeline
libhost_a_SOURCES += pipeline/backlog.c
libhost_a_SOURCES += pipeline/bursts.c
libhost_a_SOURCES += pipeline/decoder.c
libhost_a_SOURCES += pipeline/detection.c
libhost_a_SOURCES += pipeline/pipeline.h
libhost_a_SOURCES += pipeline/sides.c
