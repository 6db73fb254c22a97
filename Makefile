# Each target does its own set-up on Debian 12 or 13; see tools/setup.sh.

SYSTEM_PYTHON = /usr/bin/python3
PYTHON = $(CURDIR)/.venv/bin/python
PLUGIN_SOURCE = __init__.py plugin.py core processing_provider

.PHONY: demo test lint types unit bounds bench package sample docs pictures venv qgis
.NOTPARALLEL:

demo: qgis
	$(SYSTEM_PYTHON) -m tools.demo

test: lint types unit bounds

lint: venv
	"$(PYTHON)" -m ruff check .
	"$(PYTHON)" -m ruff format --check .
	"$(PYTHON)" -m bandit --quiet --recursive $(PLUGIN_SOURCE)

# mypy names a package after its folder, so it gets links under the plugin's own name.
types: venv
	rm -rf build/types && mkdir -p build/types/sensor_placement
	ln -s $(addprefix ../../../,$(PLUGIN_SOURCE)) build/types/sensor_placement
	ln -s ../../tools ../../benchmarks build/types
	cd build/types && "$(PYTHON)" -m mypy --config-file ../../pyproject.toml \
		--explicit-package-bases --cache-dir ../../.mypy_cache sensor_placement tools benchmarks

unit: venv
	"$(PYTHON)" -m pytest

# A cache of its own, as Numba would otherwise load the kernels compiled without checks.
bounds: venv
	rm -rf build/bounds
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=build/bounds "$(PYTHON)" -m pytest test/core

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
