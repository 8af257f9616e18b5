# make           build the tools into build/bin
# make demo      the 2D cavity, from case file to validation and pictures, in out/cavity
# make demo3d    the same for the 3D cavity, in out/cavity3d
# make nozzle    the same for the FDA's nozzle, against the experiments, in out/nozzle
# make chain     the same for CASE=file.toml; see pipelines/chain.mk
# make study     wall time at equal error for each kind of mesh, in out/study; see docs/study.md
# make error-bars   knmesh-auto's error bars on DRAWS random flows from SEED and FAMILIES, in out/error-bars
# make paper     every figure and table of the paper, in out/paper; see docs/paper.md
# make turbulence   turbulent flows against their references, in out/turbulence; see docs/turbulence.md
# make openfoam  the map of OpenFOAM's cavity beside our own, in out/openfoam
# make exports   the sphere's and the wing's meshes for other solvers, and snappyHexMesh on them, in out/exports
# make install   into PREFIX, which is /usr/local, and under DESTDIR if that is set
# make package   a .deb in build
# make check-install   both of those and FetchContent, from a fresh clone
# make check-conda     a build and the chain in a fresh environment from environment.yml
# make check-arm       the kernels' tests, cross-compiled for aarch64 and run under qemu-user
# make reference docs/reference.md, from the tools' --help
# make test      build and run the tests
# make lint      clang-format, clang-tidy, shellcheck, flake8 and mypy
# make sanitize  the library's tests under AddressSanitizer and UBSan
# make fuzz      libFuzzer on the readers, for FUZZ_SECONDS each
# make bench     speed and memory beside their targets, failing on a regression; see docs/performance.md
# make time-to-answer   knmesh-auto on ten FLOWS, beside an earlier release; make bench ends with it
# make versus-openfoam  knmesh-auto beside snappyHexMesh and simpleFoam, in out/versus-openfoam
# make layouts   the solver's memory layout beside two others
# make voxels    set-up times with a large part, many bodies and a sparse vessel; BASELINE=BIN compares
#
# Each installs the Debian packages that it lacks. CMAKE_FLAGS goes to CMake; see docs/install.md.

BUILD ?= build
BIN := $(BUILD)/bin
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 180
SEED ?= 1
DRAWS ?= 200
FAMILIES ?=
FLOWS ?=
BASELINE_COMMIT ?= 9b5f979
REFERENCE_PAGE := docs/reference.md
# Debian's own, which sees its packages.
PYTHON ?= /usr/bin/python3
CMAKE_FLAGS ?=
# The target that builds the tools of the chain.
CHAIN_TOOLS ?= tools
MAKEFLAGS += --no-builtin-rules --no-print-directory

.PHONY: tools configure demo demo3d nozzle study error-bars test lint bench layouts voxels clean
.PHONY: openfoam exports install package check-install check-conda check-arm reference manual
.PHONY: demo-tools sanitize fuzz time-to-answer versus-openfoam
# Builds and simulations each use every core already.
.NOTPARALLEL:

tools: configure
	@cmake --build $(BUILD) --target tools

configure:
	@pipelines/install-packages.sh core build
	@pipelines/configure.sh $(BUILD) full $(CMAKE_FLAGS)

chain_tools := $(addprefix knmesh-,coarse sense map refined validate plot)

demo-tools:
	@pipelines/install-packages.sh core
	@pipelines/configure.sh $(BUILD) demo $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --target $(chain_tools)

# With a recipe, even an empty one, Make looks at a tool's age again after the build.
$(addprefix $(BIN)/,$(chain_tools)): $(CHAIN_TOOLS) ;

demo:
	@$(MAKE) chain CHAIN_TOOLS=demo-tools CASE=examples/cavity.toml VALIDATE_FLAGS='--max-rmse 0.003' \
	  REFERENCE=examples/reference/botella1998_2d_re1000.csv

demo3d:
	@$(MAKE) chain CHAIN_TOOLS=demo-tools CASE=examples/cavity3d.toml VALIDATE_FLAGS='--max-rmse 0.004' \
	  REFERENCE=examples/reference/albensoeder2005_3d_re1000.csv

nozzle:
	@$(MAKE) chain CHAIN_TOOLS=demo-tools CASE=examples/nozzle.toml VALIDATE_FLAGS='--max-rmse 0.07' \
	  REFERENCE=examples/reference/fda_nozzle_re500.csv

study: tools
	@pipelines/install-packages.sh study
	$(PYTHON) -m pipelines.study.speed $(BIN) out/study
	$(PYTHON) -m pipelines.study.picture out/study
	$(PYTHON) -m pipelines.study.boxes $(BIN) out/study
	$(PYTHON) -m pipelines.study.steady $(BIN) out/study

error-bars: tools
	@pipelines/install-packages.sh study
	$(PYTHON) -m pipelines.error_bars.judge $(BIN) out/error-bars --seed $(SEED) --draws $(DRAWS) $(FAMILIES)

openfoam: tools
	@pipelines/install-packages.sh openfoam
	pipelines/openfoam.sh $(BIN) out/openfoam

versus-openfoam: tools
	@pipelines/install-packages.sh openfoam study
	$(PYTHON) -m pipelines.versus_openfoam.race $(BIN) out/versus-openfoam $(FLOWS)

exports: tools
	@pipelines/install-packages.sh openfoam exports
	$(PYTHON) -m pipelines.exports.run $(BIN) out/exports

manual: tools
	@pipelines/install-packages.sh manual
	@cmake --build $(BUILD) --target man

install: manual
	cmake --install $(BUILD) --prefix $(call quoted,$(PREFIX)) --strip

package: manual
	@pipelines/install-packages.sh package
	cd $(BUILD) && cpack

check-install:
	pipelines/check-install.sh $(call quoted,file://$(CURDIR))

check-conda:
	pipelines/check-conda.sh $(BUILD)/conda

check-arm:
	@pipelines/install-packages.sh core arm
	pipelines/check-arm.sh $(BUILD)/aarch64

reference: tools
	@pipelines/install-packages.sh manual
	pipelines/manual.py reference $(addprefix $(BIN)/knmesh-,auto report coarse sense map refined \
	  validate compare info plot export import) > $(REFERENCE_PAGE)

# Most tests are too small to use several threads well. Those about threads choose their own.
test: configure
	@pipelines/install-packages.sh manual test openfoam
	@cmake --build $(BUILD)
	OMP_NUM_THREADS=1 ctest --test-dir $(BUILD) --parallel $$(nproc) --output-on-failure --no-tests=error

# Clang's analyser enters the sources that a unity file includes only if its path has this word.
lint:
	@pipelines/install-packages.sh core build lint palabos
	@cmake -S . -B $(BUILD)/UnifiedSource -G Ninja --log-level=WARNING -DKNMESH_MPI=ON
	pipelines/lint.sh $(BUILD)/UnifiedSource

sanitize:
	@pipelines/install-packages.sh core build
	@cmake -S . -B $(BUILD)/sanitize -G Ninja --log-level=WARNING -DKNMESH_SANITIZE=ON
	@cmake --build $(BUILD)/sanitize --target knmesh_kernel_tests knmesh_tests knmesh_vtk_tests
	pipelines/sanitize.sh $(BUILD)/sanitize/tests

fuzz:
	@pipelines/install-packages.sh core build fuzz
	@CC=clang CXX=clang++ cmake -S . -B $(BUILD)/fuzz -G Ninja --log-level=WARNING -DKNMESH_SANITIZE=ON \
	  -DKNMESH_FUZZ=ON
	@cmake --build $(BUILD)/fuzz --target fuzz_case fuzz_part fuzz_profile
	pipelines/fuzz.sh $(BUILD)/fuzz $(FUZZ_SECONDS)

bench: configure
ifneq ($(PALABOS),no)
	@pipelines/install-packages.sh palabos
	@cmake --build $(BUILD) --target palabos_cavity || echo "Going on without Palabos."
endif
ifeq ($(LBMPY),yes)
	@pipelines/install-packages.sh lbmpy
	test -d $(BUILD)/lbmpy || python3 -m venv $(BUILD)/lbmpy
	$(BUILD)/lbmpy/bin/pip install --quiet 'lbmpy~=2.0' py-cpuinfo
endif
	@cmake --build $(BUILD) --target $@
	$(BUILD)/tests/$@ $(if $(filter no,$(CAVITIES)),--no-cavities) \
	  $(if $(VESSEL),--vessel=$(call quoted,$(VESSEL))) \
	  $(if $(LBMPY),--lbmpy=$(call quoted,$(if $(filter yes,$(LBMPY)),$(BUILD)/lbmpy/bin/python,$(LBMPY))))
ifneq ($(FLOWS),no)
	@$(MAKE) time-to-answer
endif

baseline := $(BUILD)/baseline-$(BASELINE_COMMIT)
baseline_tools = $(call quoted,$(or $(BASELINE),$(baseline)/build/bin))

$(baseline)/build/bin/knmesh-auto:
	mkdir -p $(baseline)
	git archive --output=$(baseline)/source.tar $(BASELINE_COMMIT)
	tar -C $(baseline) -xf $(baseline)/source.tar
	$(MAKE) -C $(baseline) BUILD=build CMAKE_FLAGS=-DKNMESH_TESTS=OFF

time-to-answer: tools $(if $(BASELINE),,$(baseline)/build/bin/knmesh-auto)
	@pipelines/install-packages.sh study
	$(PYTHON) -m pipelines.speed.stepping $(BIN) $(baseline_tools) out/time-to-answer/stepping
	$(PYTHON) -m pipelines.speed.race $(BIN) out/time-to-answer $(FLOWS) --baseline $(baseline_tools) \
	  $(if $(PARTS),--parts $(call quoted,$(PARTS)))

layouts: configure
	@cmake --build $(BUILD) --target $@
	$(BUILD)/tests/$@

voxels: configure
	@cmake --build $(BUILD) --target $@
	$(BUILD)/tests/$@ $(if $(BASELINE),$(call quoted,$(BASELINE)))

clean:
	rm -rf $(BUILD)

include pipelines/chain.mk
include pipelines/paper/paper.mk
include pipelines/turbulence/turbulence.mk
