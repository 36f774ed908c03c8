# Builds sspn. `make help` lists the targets.

BUILD ?= build
CFLAGS ?= -O3 -g
# Without contraction into fused multiply-adds, every instruction set rounds alike.
ALL_CFLAGS = -std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla -fopenmp -fPIC -fvisibility=hidden \
	-ffp-contract=off -fno-math-errno $(CFLAGS)
ALL_CPPFLAGS = -D_GNU_SOURCE -Isrc $(CPPFLAGS)
LIBRARIES = -lpg_query -lcsv -ljansson -lz -lfftw3f_omp -lfftw3f -llapacke -lopenblas -lxxhash -lm
LINK = $(CC) $(ALL_CFLAGS) $(LDFLAGS) -Wl,--as-needed

MAINS := $(wildcard src/stages/main_*.c)
SOURCES := $(filter-out $(MAINS) src/postgres/%,$(wildcard src/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
ARCHIVE := $(BUILD)/internal.a
BINARIES := $(subst _,-,$(MAINS:src/stages/main_%.c=sspn-%))

.PHONY: all clean
.SECONDARY:
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(BINARIES:%=$(BUILD)/bin/%) ## build the stage binaries into build/bin

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(ARCHIVE): $(OBJECTS)
	@rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/bin/sspn-%: $(BUILD)/src/stages/main_$$(subst -,_,$$*).o $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBRARIES) -o $@

clean: ## remove what was built
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/*/*/*.d $(BUILD)/tests/*.d)
