# Each target does its own set-up on Debian 12 or 13; see tools/setup.sh.

SYSTEM_PYTHON = /usr/bin/python3
PYTHON = $(CURDIR)/.venv/bin/python
PLUGIN_SOURCE = __init__.py plugin.py core processing_provider
# A file at a time, so that its fixtures are made once; in order, so that the slow ones are not last.
ON_ALL_CORES = --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
QUICK_TESTS = $(addprefix test/core/,domain sensing test_coverage.py test_plain_model.py) \
	$(addprefix test/processing_provider/,algorithms/test_optimize.py released test_provider.py)
# These are slow, so only `bounds` runs them. The other tests of core also run as users' code does.
SEARCH_TESTS = domain optimizers bounds runtime search test_comparison.py test_placement.py \
	test_real_terrain.py
WINDOWS_NUMPY = 1.26 2
WINDOWS_TESTS = test/windows $(addprefix test/core/,runtime/test_kernel_cache.py test_coverage.py \
	test_interface.py test_plain_model.py)
CONDA_QGIS ?= $(CURDIR)/build/conda-qgis

.PHONY: demo test lint layers types links unit bounds quick conda windows bench package sample docs pictures venv qgis
.NOTPARALLEL:

demo: qgis
	$(SYSTEM_PYTHON) -m tools.demo

test: lint types unit bounds

lint: venv layers
	"$(PYTHON)" -m ruff check .
	"$(PYTHON)" -m ruff format --check .
	"$(PYTHON)" -m bandit --quiet --recursive $(PLUGIN_SOURCE)

layers: venv links
	cd build/links && ../../.venv/bin/lint-imports --no-logo --no-cache ../../pyproject.toml

types: venv layers
	cd build/links && MYPYPATH=../../.venv/numpy-types "$(PYTHON)" -m mypy \
		--config-file ../../pyproject.toml --explicit-package-bases \
		--cache-dir ../../.mypy_cache sensor_placement tools benchmarks

# Those two name a package after its folder, so they get links under the plugin's own name.
links:
	@rm -rf build/links && mkdir -p build/links/sensor_placement
	@ln -s $(addprefix ../../../,$(PLUGIN_SOURCE)) build/links/sensor_placement
	@ln -s ../../tools ../../benchmarks build/links

unit: venv
	"$(PYTHON)" -m pytest $(ON_ALL_CORES) $(addprefix --ignore=test/core/,$(SEARCH_TESTS))

bounds: venv
	NUMBA_BOUNDSCHECK=1 "$(PYTHON)" -m pytest $(ON_ALL_CORES) test/core

quick: venv
	"$(PYTHON)" -m ruff check .
	"$(PYTHON)" -m pytest $(ON_ALL_CORES) --exitfirst $(QUICK_TESTS)

# Without PROJ_NETWORK=OFF, this PROJ tries to download grids.
conda:
	@tools/setup.sh conda "$(CONDA_QGIS)"
	micromamba run --prefix "$(CONDA_QGIS)" env PROJ_NETWORK=OFF \
		build/conda-venv/bin/python -m pytest $(ON_ALL_CORES) test/processing_provider

# Side by side, as each NumPy has its own kernels to compile. pip takes only the wheels at hand.
windows: venv
	@tools/setup.sh windows $(WINDOWS_NUMPY)
	printf '%s\n' $(WINDOWS_NUMPY) | xargs --max-procs 2 -I SERIES env \
		PYTHONPATH=build/windows/numpy-SERIES/packages \
		PIP_NO_INDEX=1 PIP_FIND_LINKS=build/windows/numpy-SERIES/wheels \
		tools/wine.sh build/windows/python/python.exe -m pytest --quiet -p no:cacheprovider \
		--basetemp build/windows/numpy-SERIES/temp $(WINDOWS_TESTS)

bench: venv
	"$(PYTHON)" -m benchmarks $(BENCH)

package:
	@tools/setup.sh python
	$(SYSTEM_PYTHON) -m tools.package

sample: qgis
	$(SYSTEM_PYTHON) -m tools.sample_site

docs: qgis
	$(SYSTEM_PYTHON) -m tools.parameter_reference

pictures: qgis
	$(SYSTEM_PYTHON) -m tools.manual

venv qgis:
	@tools/setup.sh $@
