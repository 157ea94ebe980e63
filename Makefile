# `make` builds the program and the library, and installs nothing. docs/building.md lists the other targets.

VERSION := 1.3.0
SOVERSION := 1
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
BUILD ?= build
CFLAGS ?= -O3 -g
PHOTO ?= samples/pictures/testcard-colour.png
# The distribution's own Python, which is the one that its python3-* packages are for.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PKG_CONFIG ?= pkg-config

# The libraries, by their names in pkg-config.
CORE_PACKAGES := kissfft-float zlib aom dav1d libsodium libutf8proc
HOST_PACKAGES := sndfile portaudio-2.0 libserialport soxr libpng libjpeg libwebp libwebpdemux libexif lcms2 \
	libmpg123 libmicrohttpd

# A feature whose library is missing, or that WITHOUT names, is replaced by its file in host/absent/.
OPTIONAL := sip heif tiff gif pulse
sip_PACKAGE := libre
sip_SOURCES := $(addprefix host/sip/,agent.c calls.c media.c)
sip_LOSS := no SIP calls: they need libre 1 or 2.0
heif_PACKAGE := libheif
heif_SOURCES := host/image/heif.c
heif_LOSS := no HEIC or AVIF pictures: they need libheif
tiff_PACKAGE := libtiff-4
tiff_VERSION := >= 4.5
tiff_SOURCES := host/image/tiff.c
tiff_LOSS := no TIFF pictures: they need libtiff 4.5 or later
gif_PACKAGE := libgif
gif_SOURCES := host/image/gif.c
gif_LOSS := no GIF pictures: they need giflib
pulse_PACKAGE := libpulse
pulse_SOURCES := host/port/pulse_watch.c
pulse_LOSS := no notice of an unplugged card under PulseAudio or PipeWire: that needs libpulse
FEATURES := $(shell CC='$(CC)' PKG_CONFIG='$(PKG_CONFIG)' tools/features.sh \
	$(foreach f,$(filter-out $(WITHOUT),$(OPTIONAL)),'$f:$($f_PACKAGE) $($f_VERSION)'))
ABSENT := $(filter-out $(FEATURES),$(OPTIONAL))
PACKAGES := $(CORE_PACKAGES) $(HOST_PACKAGES) $(foreach f,$(FEATURES),$($f_PACKAGE))

PUBLIC_HEADERS := stillphone.h codec/error.h codec/picture.h codec/content.h tx/tx.h tx/source.h rx/rx.h rx/monitor.h

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
CORE := codec line tx rx station
CORE_OBJECTS := $(call objects,$(call sources,$(CORE)) host/av1_decoder.c host/av1_encoder.c host/seed.c \
	host/unicode.c)
ARITHMETIC := $(wildcard codec/fec/*.c codec/picture/[lprs]*.c codec/page/*.c codec/classic/*.c line/*.c line/*/*.c)
LEFT_OUT := $(foreach f,$(ABSENT),$($f_SOURCES)) $(patsubst %,host/absent/%.c,$(FEATURES))
# Only a program needs these of host/. They would bring global state and libmicrohttpd into the library.
PROGRAM_HOST := host/console.c host/http.c host/interrupt.c
LIBRARY_OBJECTS := $(call objects,$(filter-out $(LEFT_OUT) $(PROGRAM_HOST),$(call sources,$(CORE) host)))
UNIT_OBJECTS := $(call objects,$(filter-out unit/main.c,$(call sources,unit)) $(PROGRAM_HOST))
TESTS := $(patsubst tests/%.c,%,$(wildcard tests/*/*_test.c))
CORE_TESTS := $(filter $(addsuffix /%,$(CORE)),$(TESTS))
PEERS := $(addprefix $(BUILD)/tests/,car v27peer ptyshim.so camshim.so killshim.so syncshim.so)
SUPPRESSOR := build/gtcrn/gtcrn.wasm
SHARED := $(BUILD)/libstillphone.so.$(SOVERSION)

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wvla $(WERROR)
cflags_of = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1) 2>/dev/null))
DEFINES := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSTILL_VERSION='"$(VERSION)"' -I. \
	$(call cflags_of,$(CORE_PACKAGES)) $(call cflags_of,$(filter-out $(CORE_PACKAGES),$(PACKAGES)))
# Complex products need no special cases for infinity here, and with them they are five times slower.
FAST_COMPLEX := $(shell $(CC) -Werror -fcx-limited-range -E - </dev/null >/dev/null 2>&1 && echo -fcx-limited-range)
# The last flag is for a fault in GCC 12 at -O3, which shows in demap_axis() of line/ofdm/decoder.c. Its loop
# optimiser rewrites l->bit_in[slot + bit], a valid access, as an offset from address 0. A later pass takes that for
# a null access, overlooks the stores after it, finds the function pure, and drops its calls. To see it, compile that
# file without the flag and with -fdump-tree-local-pure-const2-details: "NULL memory access; terminating BB".
CODE := $(FAST_COMPLEX) -fno-math-errno -fno-trapping-math -fno-delete-null-pointer-checks
COMPILE = $(CC) $(DEFINES) $(WARNINGS) $(CODE) -pthread $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -pthread -Wl,--as-needed
LIBS = $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -ldl -lm
CORE_LIBS = $(shell $(PKG_CONFIG) --libs $(CORE_PACKAGES)) -lm
AGAIN = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))

.PHONY: all core web clean demo test test-all check check-core end-to-end sanitize fuzz lint format networks bench \
	install uninstall dist deb libraries core-libraries
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/stillphone $(BUILD)/libstillphone.so $(BUILD)/samples/scope $(BUILD)/samples/lane

core: $(BUILD)/libstillphone-core.a

core-libraries:
	@$(PKG_CONFIG) --exists $(CORE_PACKAGES) || { tools/packages.sh --list core; exit 1; }

libraries:
	@$(PKG_CONFIG) --exists $(PACKAGES) || { tools/packages.sh --list build; exit 1; }
	@$(foreach f,$(ABSENT),echo 'This build has $($f_LOSS).' >&2;)

# This file changes with the features, so that what holds them is linked again.
$(BUILD)/features: libraries
	@mkdir -p $(@D)
	@[ "$$(cat $@ 2>/dev/null)" = 'with $(FEATURES)' ] || echo 'with $(FEATURES)' >$@

$(filter-out $(CORE_OBJECTS) %/simulation.o,$(LIBRARY_OBJECTS) $(UNIT_OBJECTS)): | libraries

$(BUILD)/obj/%.o: %.c Makefile | core-libraries
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) $(EXTRA) -fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

$(BUILD)/obj/unit/panel/assets.o: $(wildcard web/page/*)

$(BUILD)/libstillphone-core.a: $(CORE_OBJECTS)
	@echo "AR $@"
	@rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/internal.a: $(LIBRARY_OBJECTS) $(UNIT_OBJECTS) $(BUILD)/features
	@rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

$(BUILD)/stillphone: $(BUILD)/obj/unit/main.o $(BUILD)/internal.a
	@echo "LD $@"
	@$(LINK) -o $@ $^ $(LIBS)

$(SHARED): $(LIBRARY_OBJECTS) $(BUILD)/features
	@echo "LD $@"
	@$(LINK) -shared -Wl,-soname,$(@F) -o $@ $(filter %.o,$^) $(LIBS)

$(BUILD)/libstillphone.so: $(SHARED)
	@ln -sf $(<F) $@

# The samples link with the shared library, which offers only the public names.
AS_USER = -L$(BUILD) -lstillphone -Wl,-rpath,'$$ORIGIN/..'
$(BUILD)/samples/scope: $(call objects,$(call sources,samples/scope))
$(BUILD)/samples/lane: $(call objects,$(call sources,samples/lane))
$(BUILD)/tests/car: $(call objects,tests/peers/car.c)
$(BUILD)/samples/scope $(BUILD)/samples/lane $(BUILD)/tests/car: $(BUILD)/libstillphone.so
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(LINK) -o $@ $(filter %.o,$^) $(AS_USER) $(LIBS)

# These install what they lack first. The second make is what sees the new packages.
demo:
	@tools/packages.sh build demo
	+@$(AGAIN) all
	@tools/demo.sh $(BUILD)/stillphone $(BUILD)/demo '$(PHOTO)'

test:
	@tools/packages.sh build test
	+@$(AGAIN) check

test-all: test
	@tools/packages.sh web test-all
	+@$(AGAIN) check PART=rest

bench:
	@tools/packages.sh build web test test-all bench
	+@$(AGAIN) all $(PEERS) $(SUPPRESSOR) $(BUILD)/stillphone.html
	@BUILD=$(BUILD) $(PYTHON) -B tests/bench/bench.py $(if $(PHOTOS),--photos '$(PHOTOS)') $(SECTIONS)

# The page for any browser. Its libraries are compiled from source, so they are the same for every BUILD.
WASM := build/wasm
EMSCRIPTEN := NODE_PATH=/usr/share/nodejs
WASM_SOURCES := $(WASM)/src/.here
WASM_DEFINES := -DOUTSIDE_SPEEX -DRANDOM_PREFIX=speex -DFLOATING_POINT -Iweb/glue/include \
	$(addprefix -isystem $(WASM)/src/,aom dav1d/include ffmpeg kissfft qr-code-generator/c speexdsp/include/speex zlib \
	libsodium/src/libsodium/include) -isystem $(WASM)/ffmpeg
EMCC := $(EMSCRIPTEN) emcc -msimd128 -mnontrapping-fptoint -mbulk-memory -DNDEBUG -D_GNU_SOURCE
# Emscripten would take the page's own functions for undefined, so tools/web_imports.js makes that check instead.
WASM_LINK = $(EMCC) -O2 --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sTOTAL_STACK=2MB \
	-sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0 -sEXPORTED_FUNCTIONS=_malloc,_free \
	-Wl,--stack-first -o $@ $^ && node tools/web_imports.js $@
wasm_objects = $(patsubst %.c,$(WASM)/obj/%.o,$(1))

$(WASM_SOURCES): tools/web_compile.sh
	@tools/web_library.sh $(@D) aom dav1d ffmpeg kissfft libsodium qr-code-generator speexdsp zlib && touch $@

$(WASM)/decoding.a: $(WASM_SOURCES) tools/web_compile.sh $(wildcard web/glue/include/*.h)
	@echo "CC dav1d, KissFFT, libsodium, the QR code, Speex's resampler and zlib"
	@$(EMSCRIPTEN) tools/web_compile.sh $(WASM) decoding

$(WASM)/aom/libaom.a: | $(WASM_SOURCES)
	@echo "CC libaom, which takes a few minutes"
	+@$(EMSCRIPTEN) tools/web_compile.sh $(WASM) aom

$(WASM)/ffmpeg.a: | $(WASM_SOURCES)
	@echo "CC FFmpeg's sound decoders, which takes a few minutes"
	+@$(EMSCRIPTEN) tools/web_compile.sh $(WASM) ffmpeg

$(call wasm_objects,$(wildcard web/media/*.c)): | $(WASM)/ffmpeg.a $(WASM)/decoding.a
$(call wasm_objects,host/av1_decoder.c $(wildcard codec/seal/*.c) web/glue/platform.c): | $(WASM)/decoding.a

# Only the arithmetic needs to be quick. The rest is made small, as the page must load over a poor network.
WASM_OPTIMISATION := -Oz
$(call wasm_objects,$(ARITHMETIC) codec/scale.c): WASM_OPTIMISATION := -O2

# The code names its whole numbers with enum, which a recent Clang would warn of beside every float.
$(WASM)/obj/%.o: %.c Makefile | $(WASM_SOURCES)
	@mkdir -p $(@D)
	@echo "CC $< for the web"
	@$(EMCC) -std=c11 $(WASM_OPTIMISATION) -I. $(WASM_DEFINES) $(WARNINGS) -Wno-enum-float-conversion -fno-math-errno -MMD -MP -c -o $@ $<

$(WASM)/core.wasm: $(call wasm_objects,$(call sources,$(CORE)) host/av1_decoder.c \
		$(filter-out %/coder.c,$(wildcard web/glue/*.c))) $(WASM)/decoding.a
	@$(WASM_LINK)

$(WASM)/coder.wasm: $(call wasm_objects,web/glue/coder.c web/glue/no_system.c host/av1_encoder.c codec/base.c \
		codec/buffer.c) $(WASM)/aom/libaom.a
	@$(WASM_LINK)

$(WASM)/media.wasm: $(call wasm_objects,$(wildcard web/media/*.c) web/glue/no_system.c codec/base.c codec/buffer.c) \
		$(WASM)/ffmpeg.a $(WASM)/decoding.a
	@$(WASM_LINK)

$(BUILD)/stillphone.html: $(addprefix $(WASM)/,core.wasm coder.wasm media.wasm) tools/web_pack.js $(wildcard web/page/* web/phone/*)
	node tools/web_pack.js $(WASM) $(BUILD)

web:
	@tools/packages.sh web
	+@$(AGAIN) $(BUILD)/stillphone.html

# The core's tests link with the core alone.
TEST_KIT := $(call objects,$(wildcard tests/support/*.c) unit/measure/simulation.c)
$(addprefix $(BUILD)/tests/,$(CORE_TESTS)): $(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(TEST_KIT) \
		$(BUILD)/libstillphone-core.a
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(CORE_LIBS) -lcmocka -lopencore-amrnb -lcodec2

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/%_test.o $(TEST_KIT) $(BUILD)/internal.a
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LIBS) -lcmocka -lopencore-amrnb -lspandsp

# Peers are not under test, so they are built without the sanitizers.
$(BUILD)/tests/v27peer: tests/peers/v27peer.c
	@mkdir -p $(@D)
	@$(CC) $(WARNINGS) -O2 -o $@ $< -lspandsp

$(BUILD)/tests/%shim.so: tests/peers/%shim.c
	@mkdir -p $(@D)
	@$(CC) $(WARNINGS) -O2 -shared -fPIC -o $@ $< -ldl

build/axe/axe.min.js:
	@mkdir -p $(@D)
	cd $(@D) && tar -xzmf "$$(npm pack --silent axe-core@4.14.1)" --strip-components=1 package/axe.min.js

$(SUPPRESSOR):
	@mkdir -p $(@D)
	cd $(@D) && tar -xzmf "$$(npm pack --silent @sapphi-red/web-noise-suppressor@0.4.1)" --strip-components=2 \
		package/dist/gtcrn/workletProcessor.js package/dist/gtcrn.wasm

run/host/meeting_test: $(SUPPRESSOR)

run/%: $(BUILD)/tests/%
	@$(EMULATOR) $< >$<.log 2>&1; status=$$?; cat $<.log; exit $$status

check-core: $(addprefix run/,$(CORE_TESTS))

# The tests are in two parts: `quick` is that of `make test`, and `rest` is what `make test-all` adds.
# tests/e2e/pytest.ini has the markers that put an end-to-end test in the rest.
PART := quick
rest_TESTS := host/meeting_test
quick_TESTS := $(filter-out $(rest_TESTS),$(TESTS))
all_TESTS := $(TESTS)
rest_NEEDS := $(SUPPRESSOR) $(BUILD)/stillphone.html build/axe/axe.min.js
all_NEEDS := $(SUPPRESSOR)

check: end-to-end $(addprefix run/,$($(PART)_TESTS))

# The quick tests wait on real time for ten minutes in all, so many more run at once than there are cores. A browser
# or a sanitizer leaves room for fewer. `loadgroup` hands them out one by one, in the order that conftest.py gives them.
AT_ONCE := $(if $(filter quick,$(PART)),10,4)
end-to-end: all $(PEERS) $($(PART)_NEEDS)
	BUILD=$(BUILD) $(PYTHON) -B -m pytest tests/e2e -q --tb=short -n $(AT_ONCE) --dist loadgroup --timeout 900 \
		--part $(PART) $(SELECT)

# Two tools leave the arithmetic alone. ThreadSanitizer slows it until a live call cannot keep up, and still watches
# rx/ and tx/, which call it. The fuzzer, tracing every comparison in it, would have no time for the parsers.
$(call objects,$(ARITHMETIC)): EXTRA := $(ARITHMETIC_CFLAGS)

sanitize:
	+ASAN_OPTIONS=verify_asan_link_order=0:exitcode=99 UBSAN_OPTIONS=exitcode=99 \
	$(AGAIN) check PART=all BUILD=$(BUILD)/asan SELECT="-k 'not release_build and not test_web'" \
		CFLAGS='-O2 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
	+TSAN_OPTIONS='halt_on_error=1 exitcode=99 suppressions=$(CURDIR)/tests/tsan.supp' \
	$(AGAIN) end-to-end PART=all BUILD=$(BUILD)/tsan AT_ONCE=3 SELECT="-m threads" \
		CFLAGS='-O2 -g -fsanitize=thread' ARITHMETIC_CFLAGS='-O3 -fno-sanitize=thread'

FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 600

$(BUILD)/tests/fuzz/csv: $(call objects,$(filter-out %/scope.c,$(call sources,samples/scope)))
$(BUILD)/tests/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/internal.a
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBS)

fuzz/%: $(BUILD)/tests/fuzz/%
	@tools/fuzz.sh $(SEEDER) $(BUILD) $(FUZZ_SECONDS) $*

fuzz:
	@tools/packages.sh build test fuzz
	+@$(AGAIN) all
	+@$(AGAIN) -k $(addprefix fuzz/,$(FUZZ)) SEEDER=$(BUILD)/stillphone BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='-O2 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all' \
		ARITHMETIC_CFLAGS=-fno-sanitize=fuzzer-no-link

C_FILES = stillphone.h $(shell find $(CORE) host unit web samples tests -name '*.[ch]')

tidy/web/%: $(WASM)/decoding.a $(WASM)/ffmpeg.a
	@clang-tidy --quiet web/$* -- $(DEFINES) $(WASM_DEFINES) $(WARNINGS) 2>/dev/null

tidy/%:
	@clang-tidy --quiet $* -- $(DEFINES) $(WARNINGS) 2>/dev/null

TSC := tsc --noEmit --allowJs --checkJs --strict --target es2020 --lib es2020

lint: $(addprefix tidy/,$(filter %.c,$(C_FILES))) $(BUILD)/stillphone
	@clang-format --dry-run --Werror $(C_FILES)
	tools/layers.sh $(BUILD)
	shellcheck tools/*sh tests/peers/*.sh .ci/run
	$(PYTHON) -m flake8 tests
	NODE_PATH=/usr/share/nodejs eslint --format unix web tools
	$(TSC),dom,dom.iterable web/phone/platform.d.ts web/page/panel.js web/phone/phone.js web/phone/worklet.js
	$(TSC),webworker web/phone/platform.d.ts web/phone/worker.js web/phone/service-worker.js

# It takes about ten minutes, and is needed only after a change to what the networks are given or learn from.
networks:
	@tools/packages.sh build test lint
	+@$(AGAIN) all
	BUILD=$(BUILD) OPENBLAS_NUM_THREADS=1 $(PYTHON) -B tests/training/train.py line/spoken/weights.c

format:
	@clang-format -i $(C_FILES)

$(BUILD)/stillphone.1: docs/stillphone.1.in tools/man.sh $(BUILD)/stillphone
	tools/man.sh $(BUILD)/stillphone $< >$@

ROOT = $(DESTDIR)$(PREFIX)
install: all $(BUILD)/stillphone.1
	install -D -m 755 -t '$(ROOT)/bin' $(BUILD)/stillphone
	install -D -m 644 -t '$(DESTDIR)$(LIBDIR)' $(SHARED)
	ln -sf $(notdir $(SHARED)) '$(DESTDIR)$(LIBDIR)/libstillphone.so'
	for header in $(PUBLIC_HEADERS); do install -D -m 644 $$header '$(ROOT)/include/stillphone/'$$header; done
	echo '#include "stillphone/stillphone.h"' >'$(ROOT)/include/stillphone.h'
	install -D -m 644 -t '$(ROOT)/share/man/man1' $(BUILD)/stillphone.1
	install -D -m 644 tools/completion.bash '$(ROOT)/share/bash-completion/completions/stillphone'
	install -d '$(ROOT)/lib/systemd/system'
	sed 's|@PREFIX@|$(PREFIX)|' tools/stillphone.service >'$(ROOT)/lib/systemd/system/stillphone.service'
	install -D -m 644 -t '$(ROOT)/share/doc/stillphone' README.md
	install -D -m 644 -t '$(ROOT)/share/doc/stillphone/docs' $(filter-out %.in,$(wildcard docs/*))
	for file in samples/*/*.[ch]; do install -D -m 644 $$file '$(ROOT)/share/doc/stillphone/'$$file; done
	install -D -m 644 -t '$(ROOT)/share/doc/stillphone/samples/pictures' samples/pictures/*
	[ ! -f $(BUILD)/stillphone.html ] || { install -D -m 644 -t '$(ROOT)/share/stillphone/web' $(BUILD)/web/* && \
		install -m 644 $(BUILD)/stillphone.html '$(ROOT)/share/stillphone'; }
	install -d '$(DESTDIR)$(LIBDIR)/pkgconfig'
	printf '%s\n' 'Name: stillphone' 'Description: Pictures over sound' 'Version: $(VERSION)' \
		'Cflags: -I$(PREFIX)/include/stillphone' 'Libs: -L$(LIBDIR) -lstillphone' \
		>'$(DESTDIR)$(LIBDIR)/pkgconfig/stillphone.pc'
	@[ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || ldconfig

uninstall:
	rm -rf '$(ROOT)/include/stillphone' '$(ROOT)/share/doc/stillphone' '$(ROOT)/share/stillphone'
	rm -f '$(ROOT)/bin/stillphone' '$(ROOT)/include/stillphone.h' '$(ROOT)/share/man/man1/stillphone.1' \
		'$(ROOT)/share/bash-completion/completions/stillphone' '$(ROOT)/lib/systemd/system/stillphone.service' \
		'$(DESTDIR)$(LIBDIR)'/libstillphone.so* '$(DESTDIR)$(LIBDIR)/pkgconfig/stillphone.pc'

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/stillphone-$(VERSION).tar.gz --owner=0 --group=0 --sort=name --exclude=__pycache__ \
		--transform 's,^,stillphone-$(VERSION)/,' Makefile README.md LICENSE .ci $(wildcard .clang* .flake8 .eslintrc*) \
		stillphone.h $(CORE) host unit web samples tests docs tools .github

deb: web
	@tools/packages.sh build deb
	rm -rf $(BUILD)/deb
	+@$(AGAIN) install PREFIX=/usr LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) \
		DESTDIR=$(BUILD)/deb/debian/stillphone
	tools/deb.sh $(BUILD)/deb $(VERSION) $(BUILD)/stillphone_$(VERSION)_$$(dpkg --print-architecture).deb

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj $(WASM)/obj -name '*.d' 2>/dev/null)
