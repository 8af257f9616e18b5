# The chain from a case file to a validated flow. Each file is made again only when something before it
# has changed, flags included.

here := $(dir $(lastword $(MAKEFILE_LIST)))
include $(here)make.mk

CASE ?= examples/cavity.toml
$(foreach name,CASE OUT REFERENCE,$(if $(filter-out file undefined,$(origin $(name))),$(call require_fit,$(name))))
OUT ?= out/$(shell name=$$(basename -- $(call quoted,$(CASE))); name=$${name%.gz}; printf %s "$${name%.*}")
# Without reference profiles the chain ends at the pictures.
REFERENCE ?=
COARSE_FLAGS ?=
SENSE_FLAGS ?=
MAP_FLAGS ?=
REFINED_FLAGS ?=
VALIDATE_FLAGS ?=

folder := $(OUT)
out := $(call escaped,$(folder))
made := $(call as_target,$(out))
# The geometry files that the case names, and whether it has a body at all.
parts := $(shell $(here)case-parts.sh $(call quoted,$(CASE)))
bodies := $(or $(shell echo $(call quoted,$(CASE)) | grep -Ei '\.(stl|obj|ply|vt[pk]|gz)$$'),$(shell grep -Eim1 '^ *(\[\[body|body *=)' $(call quoted,$(CASE))))
pictures := sensors map refined $(if $(bodies),forces surface) $(if $(REFERENCE),profiles)
# A recipe's first input, and its output.
files = $(call quoted,$<) -o $(call quoted,$@)

.PHONY: chain always
chain: $(foreach name,$(pictures),$(out)/$(name).png)
	@echo Pictures: $(call quoted,$^)
ifneq ($(REFERENCE),)
	$(BIN)/knmesh-validate $(call quoted,$(folder)/refined.h5) --reference $(call quoted,$(REFERENCE)) $(VALIDATE_FLAGS)
endif

$(made)/coarse.h5: $(call escaped,$(CASE)) $(parts) $(out)/.coarse.flags $(BIN)/knmesh-coarse
	$(BIN)/knmesh-coarse $(files) $(COARSE_FLAGS)

$(made)/sensors.h5: $(out)/coarse.h5 $(out)/.sense.flags $(BIN)/knmesh-sense
	$(BIN)/knmesh-sense $(files) $(SENSE_FLAGS)

$(made)/map.h5: $(out)/sensors.h5 $(out)/.map.flags $(BIN)/knmesh-map
	$(BIN)/knmesh-map $(files) $(MAP_FLAGS)

$(made)/refined.h5: $(out)/map.h5 $(out)/.refined.flags $(BIN)/knmesh-refined
	$(BIN)/knmesh-refined $(files) --from $(call quoted,$(folder)/coarse.h5) $(REFINED_FLAGS)

$(made)/profiles.png: $(out)/refined.h5 $(call escaped,$(REFERENCE)) $(out)/.profiles.flags $(BIN)/knmesh-validate
	$(BIN)/knmesh-validate $(files) --reference $(call quoted,$(REFERENCE)) $(VALIDATE_FLAGS) --quiet || test $$? = 1

$(made)/forces.png: $(out)/refined.h5 $(BIN)/knmesh-plot
	$(BIN)/knmesh-plot $(files) --show forces

$(made)/surface.png: $(out)/refined.h5 $(BIN)/knmesh-plot
	$(BIN)/knmesh-plot $(files) --show surface

$(made)/map.png: $(out)/map.h5 $(BIN)/knmesh-plot
	$(BIN)/knmesh-plot $(files) --show reasons

# A pattern rule cannot have a space in its name.
define picture
$$(made)/$(1).png: $$(out)/$(1).h5 $$(BIN)/knmesh-plot
	$$(BIN)/knmesh-plot $$(files)
endef
$(foreach name,coarse sensors refined,$(eval $(call picture,$(name))))

# A step's flags are kept in a file that is rewritten only when they change.
$(made)/.coarse.flags: export FLAGS = $(CASE) $(COARSE_FLAGS)
$(made)/.sense.flags: export FLAGS = $(SENSE_FLAGS)
$(made)/.map.flags: export FLAGS = $(MAP_FLAGS)
$(made)/.refined.flags: export FLAGS = $(REFINED_FLAGS)
$(made)/.profiles.flags: export FLAGS = $(REFERENCE) $(shell echo $(call quoted,$(VALIDATE_FLAGS)) | sed -E 's/ *--max-[a-z]+[ =][^ ]+//g')
$(foreach step,coarse sense map refined profiles,$(made)/.$(step).flags): always
	@mkdir -p $(call quoted,$(folder))
	@$(call remember,"$$FLAGS")
