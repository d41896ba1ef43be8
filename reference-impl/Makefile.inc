pkginclude_HEADERS = \
	reference-impl/include/busproof/base.h \
	reference-impl/include/busproof/layer.h \
	reference-impl/include/busproof/message.h \
	reference-impl/include/busproof/model.h \
	reference-impl/include/busproof/protocol.h \
	reference-impl/include/busproof/registry.h \
	reference-impl/include/busproof/settings.h \
	reference-impl/include/busproof/text.h

# Listed by scripts/list-sources: libreference_la_SOURCES reference-impl
libreference_la_SOURCES += reference-impl/core/detect.c
libreference_la_SOURCES += reference-impl/core/family.h
libreference_la_SOURCES += reference-impl/core/layer.c
libreference_la_SOURCES += reference-impl/core/model.c
libreference_la_SOURCES += reference-impl/core/outlet.h
libreference_la_SOURCES += reference-impl/core/profile.h
libreference_la_SOURCES += reference-impl/core/reader.h
libreference_la_SOURCES += reference-impl/core/record.c
libreference_la_SOURCES += reference-impl/core/record.h
libreference_la_SOURCES += reference-impl/core/registry.c
libreference_la_SOURCES += reference-impl/core/report.c
libreference_la_SOURCES += reference-impl/core/report.h
libreference_la_SOURCES += reference-impl/core/settings.c
libreference_la_SOURCES += reference-impl/core/text.c
libreference_la_SOURCES += reference-impl/core/utf8.c
libreference_la_SOURCES += reference-impl/core/utf8.h
libreference_la_SOURCES += reference-impl/core/window.c
libreference_la_SOURCES += reference-impl/core/window.h
libreference_la_SOURCES += reference-impl/core/words.c
libreference_la_SOURCES += reference-impl/core/words.h
