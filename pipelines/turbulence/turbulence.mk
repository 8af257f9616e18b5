# The turbulent flows of docs/turbulence.md. `make turbulence-FLOW` runs one of them.

TURBULENCE ?= out/turbulence
turbulent_flows := taylor-green channel-180 channel-2000 slanted-channel pipe square-cylinder sphere-3700 \
  cavity-3200 cavity-10000

.PHONY: turbulence turbulence-tools $(turbulent_flows:%=turbulence-%)
turbulence: $(turbulent_flows:%=turbulence-%)
	@cd $(call quoted,$(TURBULENCE)) && \
	  gnuplot -e 'reference=system("printenv REFERENCES")' $(call quoted,$(CURDIR)/pipelines/turbulence/profiles.gp) && \
	  { printf '| Flow | Quantity | knmesh | Reference | Error | Target |\n|---|---|---|---|---|---|\n'; \
	    cat $(turbulent_flows:%=%.md); } | tee report.md && ! grep -q MISSED report.md
turbulence: export REFERENCES = $(CURDIR)/examples/reference

turbulence-tools: tools
	@pipelines/install-packages.sh turbulence
	@mkdir -p $(call quoted,$(TURBULENCE))

$(turbulent_flows:%=turbulence-%): turbulence-%: turbulence-tools
	@PATH=$$(realpath $(BIN)):$$PATH && prasad=$(if $(PRASAD_FOLDER),$$(realpath -e $(call quoted,$(PRASAD_FOLDER)))) && \
	  cd $(call quoted,$(TURBULENCE)) && $(call quoted,$(CURDIR)/pipelines/turbulence/run.sh) $* "$$prasad" > $*.md && cat $*.md
