# The chain from a case file to a verdict. Each file is made again only when something before it
# has changed, flags included.

CASE ?= examples/cavity.toml
OUT ?= out/$(basename $(notdir $(CASE)))
# Without reference profiles the chain ends at the pictures.
REFERENCE ?=
COARSE_FLAGS ?=
SENSE_FLAGS ?=
MAP_FLAGS ?=
REFINED_FLAGS ?=
VALIDATE_FLAGS ?=

# The STL files that the case names, and whether it has a body at all.
PARTS := $(if $(filter %.toml,$(CASE)),$(wildcard $(addprefix $(dir $(CASE)),$(shell \
  sed -nE "s/^([^\#]*[{, ])?file *= *[\"']([^\"']+).*/\2/p" $(CASE)))))
BODIES := $(or $(filter %.stl %.STL,$(CASE)),$(shell grep -Em1 '^ *(\[\[body|body *=)' $(CASE)))

.PHONY: chain always
chain: $(addprefix $(OUT)/,sensors.png map.png refined.png $(if $(BODIES),forces.png) \
  $(if $(REFERENCE),profiles.png))
	@echo "Pictures: $^"
ifneq ($(REFERENCE),)
	$(BIN)/knmesh-validate $(OUT)/refined.h5 --reference $(REFERENCE) $(VALIDATE_FLAGS)
endif

$(OUT)/coarse.h5: $(CASE) $(PARTS) $(OUT)/.coarse.flags $(BIN)/knmesh-coarse
	$(BIN)/knmesh-coarse $< -o $@ $(COARSE_FLAGS)

$(OUT)/sensors.h5: $(OUT)/coarse.h5 $(OUT)/.sense.flags $(BIN)/knmesh-sense
	$(BIN)/knmesh-sense $< -o $@ $(SENSE_FLAGS)

$(OUT)/map.h5: $(OUT)/sensors.h5 $(OUT)/.map.flags $(BIN)/knmesh-map
	$(BIN)/knmesh-map $< -o $@ $(MAP_FLAGS)

$(OUT)/refined.h5: $(OUT)/map.h5 $(OUT)/.refined.flags $(BIN)/knmesh-refined
	$(BIN)/knmesh-refined $< -o $@ --from $(OUT)/coarse.h5 $(REFINED_FLAGS)

$(OUT)/profiles.png: $(OUT)/refined.h5 $(REFERENCE) $(OUT)/.profiles.flags $(BIN)/knmesh-validate
	$(BIN)/knmesh-validate $< -o $@ --reference $(REFERENCE) $(filter --rms,$(VALIDATE_FLAGS)) --quiet

$(OUT)/forces.png: $(OUT)/refined.h5 $(BIN)/knmesh-plot
	$(BIN)/knmesh-plot $< -o $@ --show forces

$(OUT)/map.png: $(OUT)/map.h5 $(BIN)/knmesh-plot
	$(BIN)/knmesh-plot $< -o $@ --show reasons

$(OUT)/%.png: $(OUT)/%.h5 $(BIN)/knmesh-plot
	$(BIN)/knmesh-plot $< -o $@

# A step's flags are kept in a file that is rewritten only when they change.
$(OUT)/.coarse.flags: export FLAGS = $(CASE) $(COARSE_FLAGS)
$(OUT)/.sense.flags: export FLAGS = $(SENSE_FLAGS)
$(OUT)/.map.flags: export FLAGS = $(MAP_FLAGS)
$(OUT)/.refined.flags: export FLAGS = $(REFINED_FLAGS)
$(OUT)/.profiles.flags: export FLAGS = $(REFERENCE) $(filter --rms,$(VALIDATE_FLAGS))
$(OUT)/.%.flags: always
	@mkdir -p $(@D)
	@printf '%s\n' "$$FLAGS" | cmp -s - $@ || printf '%s\n' "$$FLAGS" > $@
