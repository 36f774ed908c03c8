# Builds sspn. `make help` lists the targets.

BUILD ?= build
CFLAGS ?= -O3 -g
OBJCOPY ?= objcopy
# Without contraction into fused multiply-adds, every instruction set rounds alike.
ALL_CFLAGS = -std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla -fopenmp -fPIC -fvisibility=hidden \
	-ffp-contract=off -fno-math-errno $(CFLAGS)
ALL_CPPFLAGS = -D_GNU_SOURCE -Isrc $(SERVER_CPPFLAGS) -isystem /usr/include/postgresql $(CPPFLAGS)
LIBRARIES = -lpq -lpg_query -lcsv -ljansson -lz -lfftw3f_omp -lfftw3f -llapacke -lopenblas -lm
LINK = $(CC) $(ALL_CFLAGS) $(LDFLAGS) -Wl,--as-needed

MAINS := $(wildcard src/stages/main_*.c)
SOURCES := $(filter-out $(MAINS) src/postgres/%,$(wildcard src/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
ARCHIVE := $(BUILD)/internal.a
BINARIES := $(subst _,-,$(MAINS:src/stages/main_%.c=sspn-%))

VERSION := $(shell sed -n 's/.*define SSPN_VERSION "\(.*\)"/\1/p' src/sspn.h)
SONAME := libsspn.so.$(firstword $(subst ., ,$(VERSION)))
STATIC := $(BUILD)/lib/libsspn.a
SHARED := $(BUILD)/lib/libsspn.so.$(VERSION)
API := $(filter $(BUILD)/src/api/%,$(OBJECTS))
PARSER := $(BUILD)/src/api/parse.o

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/test_*.c))
STAGES := ingest count train sketch-exact sketch-approx estimate report
SUBMAKE = $(MAKE) --no-print-directory -j$(shell nproc)
PYTHON_SH = SSPN_BUILD=$(BUILD) scripts/python.sh

.PHONY: all postgres install install-postgres deb fuzz help clean test test-sanitize run-tests lint format bench bench-scale test-slurm $(STAGES)
.SECONDARY:
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(BINARIES:%=$(BUILD)/bin/%) $(STATIC) $(SHARED) ## build the stage binaries into build/bin, the library into build/lib

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(ARCHIVE): $(OBJECTS)
	@rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/bin/sspn-%: $(BUILD)/src/stages/main_$$(subst -,_,$$*).o $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBRARIES) -o $@

# The library

$(SHARED): $(API) $(ARCHIVE) src/api/exports.map
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=src/api/exports.map $(API) $(ARCHIVE) $(LIBRARIES) -o $@

# Each of the two members is linked with all that it needs, and then hides all but the interface. A program that
# parses no SQL takes only the first, and needs no libpg_query.
$(STATIC): $(OBJECTS)
	@mkdir -p $(@D) && rm -f $@ $(@D)/parts.a
	$(AR) qcs $(@D)/parts.a $(filter-out $(API),$^)
	$(LD) -r -d $(filter-out $(PARSER),$(API)) $(@D)/parts.a -o $(@D)/sspn.o
	$(LD) -r -d $(PARSER) $(@D)/parts.a -o $(@D)/sspn-sql.o
	set -e; for member in sspn.o sspn-sql.o; do $(OBJCOPY) -w --keep-global-symbol='sspn_*' -R .group $(@D)/$$member; done
	$(AR) qcs $@ $(@D)/sspn.o $(@D)/sspn-sql.o
	@rm $(@D)/parts.a $(@D)/*.o

# The PostgreSQL extension

PG_CONFIG ?= /usr/lib/postgresql/15/bin/pg_config
EXTENSION := $(BUILD)/postgres/sspn.so

# The server's headers need these, and the server looks up the module's entry points by name.
$(BUILD)/src/postgres/%.o: ALL_CFLAGS += -fno-strict-aliasing -fwrapv -fvisibility=default
$(BUILD)/src/postgres/%: SERVER_CPPFLAGS = -isystem $(shell $(PG_CONFIG) --includedir-server)

$(EXTENSION): $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/postgres/*.c)) $(ARCHIVE) src/postgres/exports.map
	@mkdir -p $(@D)
	$(LINK) -shared $(filter-out %.map,$^) -Wl,--version-script=src/postgres/exports.map -lfftw3f_omp -lfftw3f -lm -o $@

postgres: ## build the planner extension, build/postgres/sspn.so
	@scripts/setup.sh build postgres
	@$(SUBMAKE) $(EXTENSION)

# Installing

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
MANUALS := $(BINARIES:%=$(BUILD)/man/%.1)

$(BUILD)/man/%.1: $(BUILD)/bin/%
	@mkdir -p $(@D)
	help2man --no-info --name="$$($< --help | sed -n 3p)" $< >$@

install: ## install the tools, the library and the manuals under DESTDIR and PREFIX
	@scripts/setup.sh build install
	@$(SUBMAKE) -s all $(MANUALS)
	install -Dm755 -t "$(DESTDIR)$(PREFIX)/bin" $(BINARIES:%=$(BUILD)/bin/%)
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/include" src/sspn.h
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/man/man1" $(MANUALS)
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/doc/sspn" docs/*.md
	install -Dm644 -t "$(DESTDIR)$(LIBDIR)" $(STATIC) $(SHARED)
	ln -sf $(notdir $(SHARED)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libsspn.so"
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig"
	sed 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(PREFIX)/include|; s|@VERSION@|$(VERSION)|' src/api/sspn.pc.in \
				>"$(DESTDIR)$(LIBDIR)/pkgconfig/sspn.pc"
	[ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] || /sbin/ldconfig

install-postgres: postgres ## install the extension where the server finds it by name
	install -Dm644 -t "$(DESTDIR)$(shell $(PG_CONFIG) --pkglibdir)" $(EXTENSION)

deb: ## build a Debian package of all of it, into build/
	@scripts/setup.sh build postgres install deb
	rm -rf $(BUILD)/deb $(BUILD)/sspn_*.deb
	@$(MAKE) -s install DESTDIR=$(BUILD)/deb/root PREFIX=/usr LIBDIR=/usr/lib/$(shell $(CC) -print-multiarch)
	@$(MAKE) -s install-postgres DESTDIR=$(BUILD)/deb/root
	scripts/package.sh $(BUILD)/deb/root $(VERSION)

# Stages

DATASET ?= job-light
option = $(if $2,--$1=$2)

$(STAGES): ## bring one stage of DATASET up to date; WIDTH, DEPTH, SEED, CLUSTER_THRESHOLD and so on set parameters
	@SSPN_BUILD=$(BUILD) ./run_all.sh $(DATASET) --stage $@ $(call option,width,$(WIDTH)) $(call option,depth,$(DEPTH)) \
		$(call option,seed,$(SEED)) $(call option,cluster-threshold,$(CLUSTER_THRESHOLD)) \
		$(call option,independence-threshold,$(INDEPENDENCE_THRESHOLD)) $(call option,clustering,$(CLUSTERING)) \
		$(call option,selectivity,$(SELECTIVITY)) $(call option,budget,$(BUDGET)) $(OPTIONS)

# Checks

$(BUILD)/tests/test_%: $(BUILD)/tests/test_%.o $(BUILD)/tests/support.o $(ARCHIVE)
	$(LINK) $^ $(LIBRARIES) -lcmocka -o $@

$(BUILD)/tests/test_allocation: LIBRARIES += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign

test: ## install what is missing and run the tests; with SSPN_DATA set, also those on real data
	@scripts/setup.sh build run postgres install deb test
	@$(SUBMAKE) -s run-tests

test-sanitize: ## the same under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) --no-print-directory test BUILD=build/sanitize \
		CFLAGS='-O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'

run-tests: all $(UNIT_TESTS) $(EXTENSION)
	set -e; for test in $(UNIT_TESTS); do $$test; done
	MAKEFLAGS= $(PYTHON_SH) -m pytest -q -p no:cacheprovider tests

FUZZERS ?= csv ddl workload tables model sketches
FUZZ_SECONDS ?= 600

fuzz: ## run each of FUZZERS for FUZZ_SECONDS; what they find goes to build/fuzz
	@scripts/setup.sh build fuzz
	@$(SUBMAKE) -sk $(FUZZERS:%=run-fuzzer-%) BUILD=build/fuzz CC=clang CPPFLAGS=-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -Wno-pass-failed'

$(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/fuzz.o $(ARCHIVE)
	$(LINK) -fsanitize=fuzzer $^ $(LIBRARIES) -o $@

run-fuzzer-%: $(BUILD)/fuzz_%
	mkdir -p $(BUILD)/corpus/$*
	OMP_NUM_THREADS=1 $< $(BUILD)/corpus/$* $(or $(wildcard tests/fuzz/seeds/$*),tests/fixtures) -timeout=20 \
		-max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$(BUILD)/$*- 2>$(BUILD)/$*.log || { tail -40 $(BUILD)/$*.log; false; }
	echo "$*: $$(tail -1 $(BUILD)/$*.log)"

C_FILES = $(wildcard src/*.h src/*/*.[ch] tests/*.[ch] tests/fuzz/*.[ch])

lint: ## check the format, and run the static checkers
	@scripts/setup.sh build run postgres test lint
	clang-format --dry-run --Werror $(C_FILES)
	shellcheck run_all.sh .ci/run scripts/*.sh
	$(PYTHON_SH) -m flake8 scripts tests
	$(PYTHON_SH) -m mypy --strict --cache-dir $(BUILD)/mypy scripts
	@$(SUBMAKE) -sk $(patsubst %.c,$(BUILD)/%.tidy,$(filter %.c,$(C_FILES)))

$(BUILD)/%.tidy: %.c $(BUILD)/%.o .clang-tidy
	clang-tidy --quiet $< -- -std=c11 -fopenmp $(ALL_CPPFLAGS) >$@ 2>&1 || { cat $@; false; }

format: ## format the C code
	clang-format -i $(C_FILES)

bench: ## measure speed and memory on the real data in SSPN_DATA
	@scripts/setup.sh build run postgres
	@$(SUBMAKE) -s all
	@$(PYTHON_SH) -m bench

bench-scale: ## measure time and memory on the stand-in, up to 62 million rows; needs 6 GB in TMPDIR
	@scripts/setup.sh build run
	@$(SUBMAKE) -s all
	@$(PYTHON_SH) -m bench scale

test-slurm: ## as root: run the quick pipeline through a real Slurm on loopback
	@scripts/setup.sh build run slurm
	scripts/slurm-check.sh

help: ## list these targets
	@sed -n 's/^\([^:#]*\):.*## /\1\n\t/p' Makefile | sed 's/^$$(STAGES)/$(STAGES)/'

clean: ## remove what was built
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/*/*/*.d $(BUILD)/tests/*.d)
