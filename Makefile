# make install PREFIX=DIR installs the shell, the drop-in library, and what C programs need to build against it.
PREFIX ?= /usr/local
PROFILE ?= release
CARGO ?= cargo
CFLAGS ?= -O2

BUILD := $(or $(CARGO_TARGET_DIR),target)/$(PROFILE:dev=debug)
ROOT := $(DESTDIR)$(abspath $(PREFIX))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
FILL := sed -e 's|@PREFIX@|$(abspath $(PREFIX))|g' -e 's|@VERSION@|$(VERSION)|'

.PHONY: all install

all:
	$(CARGO) build --profile $(PROFILE) -p pinion-tcl -p pinion-dropin -p pinion-abi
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
	$(FILL) crates/abi/templates/tclConfig.sh.in > "$(ROOT)/lib/pinion/tclConfig.sh"
	$(FILL) crates/abi/templates/pinion.pc.in > "$(ROOT)/lib/pkgconfig/pinion.pc"
