pkginclude_HEADERS =

# Listed by ./dev sources: pkginclude_HEADERS reference-impl/include
pkginclude_HEADERS += reference-impl/include/busproof/base.h
pkginclude_HEADERS += reference-impl/include/busproof/devicenet.h
pkginclude_HEADERS += reference-impl/include/busproof/layer.h
pkginclude_HEADERS += reference-impl/include/busproof/message.h
pkginclude_HEADERS += reference-impl/include/busproof/mipick.h
pkginclude_HEADERS += reference-impl/include/busproof/model.h
pkginclude_HEADERS += reference-impl/include/busproof/profibus.h
pkginclude_HEADERS += reference-impl/include/busproof/protocol.h
pkginclude_HEADERS += reference-impl/include/busproof/registry.h
pkginclude_HEADERS += reference-impl/include/busproof/render.h
pkginclude_HEADERS += reference-impl/include/busproof/settings.h
pkginclude_HEADERS += reference-impl/include/busproof/siebert.h
pkginclude_HEADERS += reference-impl/include/busproof/sikonetz.h
pkginclude_HEADERS += reference-impl/include/busproof/text.h
pkginclude_HEADERS += reference-impl/include/busproof/version.h
