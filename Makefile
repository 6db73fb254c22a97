# Each target does its own set-up on Debian 12 or 13; see tools/setup.sh.

SYSTEM_PYTHON = /usr/bin/python3
PYTHON = $(CURDIR)/.venv/bin/python
PLUGIN_SOURCE = __init__.py plugin.py core processing_provider

.PHONY: demo test lint layers types links unit bounds bench package sample docs pictures venv qgis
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
	cd build/links && "$(PYTHON)" -m mypy --config-file ../../pyproject.toml \
		--explicit-package-bases --cache-dir ../../.mypy_cache sensor_placement tools benchmarks

# Those two name a package after its folder, so they get links under the plugin's own name.
links:
	@rm -rf build/links && mkdir -p build/links/sensor_placement
	@ln -s $(addprefix ../../../,$(PLUGIN_SOURCE)) build/links/sensor_placement
	@ln -s ../../tools ../../benchmarks build/links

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
