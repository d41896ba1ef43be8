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
libreference_la_SOURCES += reference-impl/core/screen.h
libreference_la_SOURCES += reference-impl/core/settings.c
libreference_la_SOURCES += reference-impl/core/text.c
libreference_la_SOURCES += reference-impl/core/utf8.c
libreference_la_SOURCES += reference-impl/core/utf8.h
libreference_la_SOURCES += reference-impl/core/window.c
libreference_la_SOURCES += reference-impl/core/window.h
libreference_la_SOURCES += reference-impl/core/words.c
libreference_la_SOURCES += reference-impl/core/words.h
libreference_la_SOURCES += reference-impl/mipick/codec.c
libreference_la_SOURCES += reference-impl/mipick/codec.h
libreference_la_SOURCES += reference-impl/mipick/control.c
libreference_la_SOURCES += reference-impl/mipick/conversation.c
libreference_la_SOURCES += reference-impl/mipick/conversation.h
libreference_la_SOURCES += reference-impl/mipick/describe.c
libreference_la_SOURCES += reference-impl/mipick/describe.h
libreference_la_SOURCES += reference-impl/mipick/display.c
libreference_la_SOURCES += reference-impl/mipick/display.h
libreference_la_SOURCES += reference-impl/mipick/family.c
libreference_la_SOURCES += reference-impl/mipick/form.c
libreference_la_SOURCES += reference-impl/mipick/layer.c
libreference_la_SOURCES += reference-impl/mipick/layer.h
libreference_la_SOURCES += reference-impl/mipick/monitor.c
libreference_la_SOURCES += reference-impl/mipick/monitor.h
libreference_la_SOURCES += reference-impl/mipick/pacer.c
libreference_la_SOURCES += reference-impl/mipick/pacer.h
libreference_la_SOURCES += reference-impl/mipick/recognise.c
libreference_la_SOURCES += reference-impl/mipick/recognise.h
libreference_la_SOURCES += reference-impl/mipick/tcp.c
libreference_la_SOURCES += reference-impl/mipick/tcp.h
libreference_la_SOURCES += reference-impl/mipick/unit.c
libreference_la_SOURCES += reference-impl/mipick/unit.h
libreference_la_SOURCES += reference-impl/profibus/answers.c
libreference_la_SOURCES += reference-impl/profibus/carrier.h
libreference_la_SOURCES += reference-impl/profibus/cut.c
libreference_la_SOURCES += reference-impl/profibus/cut.h
libreference_la_SOURCES += reference-impl/profibus/describe.h
libreference_la_SOURCES += reference-impl/profibus/describe_diagnosis.c
libreference_la_SOURCES += reference-impl/profibus/describe_frame.c
libreference_la_SOURCES += reference-impl/profibus/describe_settings.c
libreference_la_SOURCES += reference-impl/profibus/exchange.c
libreference_la_SOURCES += reference-impl/profibus/family.c
libreference_la_SOURCES += reference-impl/profibus/fields.c
libreference_la_SOURCES += reference-impl/profibus/frame.c
libreference_la_SOURCES += reference-impl/profibus/frame.h
libreference_la_SOURCES += reference-impl/profibus/frame_sender.c
libreference_la_SOURCES += reference-impl/profibus/framer.c
libreference_la_SOURCES += reference-impl/profibus/framer.h
libreference_la_SOURCES += reference-impl/profibus/layer.h
libreference_la_SOURCES += reference-impl/profibus/master.c
libreference_la_SOURCES += reference-impl/profibus/monitor.c
libreference_la_SOURCES += reference-impl/profibus/monitor.h
libreference_la_SOURCES += reference-impl/profibus/names.c
libreference_la_SOURCES += reference-impl/profibus/options.c
libreference_la_SOURCES += reference-impl/profibus/options.h
libreference_la_SOURCES += reference-impl/profibus/requester.c
libreference_la_SOURCES += reference-impl/profibus/requester.h
libreference_la_SOURCES += reference-impl/profibus/requests.c
libreference_la_SOURCES += reference-impl/profibus/rider.c
libreference_la_SOURCES += reference-impl/profibus/rider.h
libreference_la_SOURCES += reference-impl/profibus/rules.c
libreference_la_SOURCES += reference-impl/profibus/sample.c
libreference_la_SOURCES += reference-impl/profibus/services.c
libreference_la_SOURCES += reference-impl/profibus/services.h
libreference_la_SOURCES += reference-impl/profibus/slave.c
libreference_la_SOURCES += reference-impl/profibus/start_up.c
libreference_la_SOURCES += reference-impl/profibus/station.c
libreference_la_SOURCES += reference-impl/profibus/station.h
libreference_la_SOURCES += reference-impl/profibus/watching.c
