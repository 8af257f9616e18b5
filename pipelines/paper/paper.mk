# Every case, figure and table of the paper, and a report on them. See docs/paper.md.

SCALE ?= small
# An MPI launcher for the 3D runs, such as "mpirun -n 64" or "srun".
LAUNCHER ?=
# Profiles of the 3D cavity that are not ours to give away, as reference files.
DNS ?=
PRASAD ?=
PAPER ?= out/paper/$(SCALE)

ifeq ($(filter $(SCALE),small full),)
$(error SCALE must be small or full)
endif
ifneq ($(call quoted,$(PAPER)),$(PAPER))
$(error PAPER cannot have spaces or quotes in its name; make a link to that folder)
endif
include pipelines/paper/cases.mk

paper_sensed := cavity cylinder-100 cylinder-1000 sphere-75 sphere-1887 riemann droplet
paper_ghia := examples/reference/ghia1982_2d_re1000.csv
# The smoothed lid's mean speed, over its greatest.
paper_mean_lid := 0.8496

paper_items := cavity cylinder sphere riemann droplet averages correlations adaptive rmse cavity3d
.PHONY: paper paper-cost $(addprefix paper-,$(paper_items))
paper-cavity: $(PAPER)/cavity.png
paper-cylinder: $(PAPER)/cylinder-100.png $(PAPER)/cylinder-1000.png
paper-sphere: $(PAPER)/sphere-75.png $(PAPER)/sphere-1887.png
paper-riemann: $(PAPER)/riemann.png
paper-droplet: $(PAPER)/droplet.png
paper-averages: $(PAPER)/averages.md
paper-correlations: $(PAPER)/correlations.md
paper-adaptive: $(PAPER)/adaptive-3.png $(PAPER)/adaptive-5.png
paper-rmse: $(PAPER)/rmse.md
paper-cavity3d: $(PAPER)/cavity3d.md

paper: paper-cost $(addprefix paper-,$(paper_items))
	@$(PYTHON) -m pipelines.paper.report $(PAPER) $(SCALE) > $(PAPER)/report.md.part
	@mv $(PAPER)/report.md.part $(PAPER)/report.md
	@echo "Report: $(PAPER)/report.md"

paper-cost: paper-tools
	@$(PYTHON) -m pipelines.paper.cost $(BIN) '$(LAUNCHER)' $(paper_costs)

# Results do not depend on the tools' age: a rebuild must not throw away days of work.
.PHONY: paper-tools
paper-tools: tools
	@pipelines/install-packages.sh paper
	@mkdir -p $(PAPER)/runs

paper_run = $(if $(paper_large_$(1)),$(LAUNCHER)) $(BIN)/knmesh-$(2) -o $@
# Writes a command's output to the target, whole or not at all.
paper_keep = > $@.part && mv $@.part $@
paper_table = $(PYTHON) -m pipelines.paper.tables
runs := $(PAPER)/runs

.SECONDEXPANSION:
# Make would delete what a chain of pattern rules has made on its way.
.PRECIOUS: $(runs)/%.coarse.h5 $(runs)/%.sensors.h5 $(runs)/%.map.h5 $(runs)/%.refined.h5 \
  $(runs)/%.flags $(runs)/%.info.json

$(runs)/%.flags: always | paper-tools
	@$(call remember,'$(subst ','\'',$(paper_$(subst .,_,$*)))')

$(runs)/%.coarse.h5: $$(firstword $$(paper_$$*_coarse)) $(runs)/%.coarse.flags
	$(call paper_run,$*,coarse) $(paper_$*_coarse)

$(runs)/%.sensors.h5: $(runs)/%.coarse.h5
	$(call paper_run,$*,sense) $<

$(runs)/%.map.h5: $(runs)/$$(paper_$$*_source).sensors.h5 $(runs)/%.map.flags
	$(BIN)/knmesh-map $< -o $@ $(paper_$*_map)

$(runs)/%.refined.h5: $(runs)/%.map.h5 $(runs)/%.refined.flags
	$(call paper_run,$*,refined) $< $(paper_$*_refined)

$(runs)/%.info.json: $(runs)/%.h5
	$(BIN)/knmesh-info $< --json $(paper_keep)

$(runs)/%.scores.json: $(runs)/%.sensors.h5 $(runs)/%.view.flags
	$(BIN)/knmesh-compare $< --json --reference $(paper_$*_reference) $(paper_$*_view) $(paper_keep)

$(runs)/%.ghia.json: $(runs)/%.h5 $(paper_ghia)
	$(BIN)/knmesh-validate $< --json --reference $(paper_ghia) $(paper_keep)

$(paper_sensed:%=$(PAPER)/%.png): $(PAPER)/%.png: $(runs)/%.sensors.h5 $(runs)/%.view.flags \
  $(runs)/%.sensors.info.json
	$(BIN)/knmesh-plot $< -o $@ --normalise $(paper_$*_view) $(paper_$*_style)

$(PAPER)/adaptive-%.png: $(runs)/adaptive-%.refined.h5 $(runs)/adaptive-%.refined.info.json
	$(BIN)/knmesh-plot $< -o $@ --show levels

$(PAPER)/averages.md $(PAPER)/correlations.md: $(PAPER)/%.md: pipelines/paper/tables.py \
  $(paper_sensed:%=$(runs)/%.scores.json) $(paper_sensed:%=$(runs)/%.sensors.info.json)
	$(paper_table) $* $(runs) $(paper_keep)

paper_rows := uniform-50.coarse uniform-200.coarse adaptive-3.refined
$(PAPER)/rmse.md: pipelines/paper/tables.py $(paper_rows:%=$(runs)/%.ghia.json) \
  $(paper_rows:%=$(runs)/%.info.json)
	$(paper_table) rmse $(runs) $(paper_keep)

$(PAPER)/cavity3d-mesh.png: $(runs)/cube-512.map.h5
	$(BIN)/knmesh-plot $< -o $@ --show levels

$(PAPER)/cavity3d-flow.png: $(runs)/$(paper_averaged).refined.h5
	$(BIN)/knmesh-plot $< -o $@

$(PAPER)/cavity3d-profiles.png: $(runs)/$(paper_averaged).refined.h5
	$(BIN)/knmesh-plot $< -o $@ --show lines

paper_dns_check := $(call quoted,$(DNS))
paper_prasad_check := $(call quoted,$(PRASAD)) --scale-reference $(paper_mean_lid)
paper_checks := $(if $(DNS),dns) $(if $(PRASAD),prasad)
$(runs)/dns.json: $(call escaped,$(DNS))
$(runs)/prasad.json: $(call escaped,$(PRASAD))
$(runs)/dns.json $(runs)/prasad.json: $(runs)/%.json: $(runs)/$(paper_averaged).refined.h5 \
  $(runs)/%.check.flags
	$(BIN)/knmesh-validate $(runs)/$(paper_averaged).refined.h5 --json -o $(PAPER)/cavity3d-$*.png \
	  --reference $(paper_$*_check) $(paper_keep)

$(PAPER)/cavity3d.md: pipelines/paper/tables.py $(addprefix $(PAPER)/cavity3d-,mesh.png flow.png profiles.png) \
  $(addprefix $(runs)/,cube.sensors.info.json cube-512.refined.info.json \
  $(paper_averaged).refined.info.json $(paper_checks:%=%.json) checks.flags)
	$(paper_table) cavity3d $(runs) $(paper_averaged) $(paper_checks) $(paper_keep)
