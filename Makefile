# make install PREFIX=DIR installs the shell, the drop-in library, and what C programs need to build against it.
# make deb wraps the same files in a Debian package, which it leaves beside the shell in target/.
PREFIX ?= /usr/local
PROFILE ?= release
CARGO ?= cargo
CFLAGS ?= -O2
# A release is optimised for the paths that pgo/record has seen taken. RUSTFLAGS, if it is set, replaces these flags.
# LLVM must not shrink the other paths at the cost of their speed, nor warn that a build script has another `main`.
GUIDE_FLAGS ?= "-Cprofile-use=$(CURDIR)/pgo/pinion.profdata", "-Cllvm-args=-no-pgo-warn-mismatch -pgso=false"

GUIDE := $(if $(filter release,$(PROFILE)),--config 'build.rustflags=[$(GUIDE_FLAGS)]')
BUILD := $(or $(CARGO_TARGET_DIR),target)/$(PROFILE:dev=debug)
ROOT := $(DESTDIR)$(abspath $(PREFIX))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
FILL := sed -e 's|@PREFIX@|$(abspath $(PREFIX))|g' -e 's|@VERSION@|$(VERSION)|'

.PHONY: all install deb

all:
	$(CARGO) build --profile $(PROFILE) $(GUIDE) -p pinion-tcl -p pinion-dropin -p pinion-abi
	$(BUILD)/pinion-abi $(BUILD)/include
	ln -sf libtcl8_6.so $(BUILD)/libtcl8.6.so
	$(CC) $(CFLAGS) -fPIC -I$(BUILD)/include -c crates/abi/stub/stub.c -o $(BUILD)/stub.o
	$(AR) rcs $(BUILD)/libtclstub8.6.a $(BUILD)/stub.o

install: all
	install -d "$(ROOT)/bin" "$(ROOT)/lib/pinion" "$(ROOT)/lib/pkgconfig" "$(ROOT)/include/pinion"
	install $(BUILD)/pinion "$(ROOT)/bin"
	install $(BUILD)/libtcl8.6.so "$(ROOT)/lib/pinion"
	install -m 644 $(BUILD)/libtclstub8.6.a "$(ROOT)/lib/pinion"
	install -m 644 $(BUILD)/include/*.h "$(ROOT)/include/pinion"
	install -D -m 644 docs/pinion.1 "$(ROOT)/share/man/man1/pinion.1"
	$(FILL) crates/abi/templates/tclConfig.sh.in > "$(ROOT)/lib/pinion/tclConfig.sh"
	$(FILL) crates/abi/templates/pinion.pc.in > "$(ROOT)/lib/pkgconfig/pinion.pc"

STAGE := $(abspath $(BUILD))/deb

deb:
	rm -rf "$(STAGE)"
	$(MAKE) install DESTDIR="$(STAGE)" PREFIX=/usr
	strip --strip-unneeded "$(STAGE)/usr/bin/pinion" "$(STAGE)/usr/lib/pinion/libtcl8.6.so"
	gzip -9n "$(STAGE)/usr/share/man/man1/pinion.1"
	install -d "$(STAGE)/DEBIAN" "$(STAGE)/usr/share/doc/pinion"
	cat LICENSE-MIT LICENSE-APACHE > "$(STAGE)/usr/share/doc/pinion/copyright"
	$(FILL) -e "s|@ARCHITECTURE@|$$(dpkg --print-architecture)|" -e "s|@SIZE@|$$(du -sk "$(STAGE)/usr" | cut -f1)|" \
		-e "s|@GLIBC@|$$(getconf GNU_LIBC_VERSION | cut -d' ' -f2)|" packaging/control.in > "$(STAGE)/DEBIAN/control"
	dpkg-deb --root-owner-group --build "$(STAGE)" $(BUILD)
