# Each target sets up what it needs, in .venv. To choose the interpreter: make test PYTHON=python3.13

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python python3.15 python3.14 python3.13 python3.12 python3.11; \
	do $$name -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
UV := $(BIN)/python -m uv --quiet --no-python-downloads
FLOORS ?= $(VENV)-floors
PIN := $(UV) pip compile --universal --python-version 3.11 --no-annotate \
	--custom-compile-command 'make pins' pyproject.toml
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 \
	--dist loadfile --no-loadscope-reorder

.PHONY: run test test-slow lint bench load screenshots check-image check-wheels check-floors \
	check-floors-quickly check-installs docs pictures pins compiled

run: $(VENV)/requirements.installed
	$(BIN)/python app.py $(ARGS)

test: compiled
	$(PYTEST) -m 'not slow' $(ARGS)

test-slow: compiled
	$(PYTEST) -m slow $(ARGS)

lint: $(VENV)/requirements-dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: compiled $(VENV)/requirements-bench.installed
	$(BIN)/python -m benchmarks.bootstrap
	$(BIN)/python -m benchmarks.two_parameters
	$(BIN)/python -m benchmarks.answers
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.tll_accuracy
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.events
	$(BIN)/python -m benchmarks.sliders
	$(BIN)/python -m benchmarks.ladders
	$(BIN)/python -m benchmarks.surfaces
	$(BIN)/python -m benchmarks.storage
	$(BIN)/python -m benchmarks.costs
	$(BIN)/python -m benchmarks.view_costs

load: compiled
	$(BIN)/python -m benchmarks.class_link
	$(BIN)/python -m benchmarks.load $(ARGS)
	$(BIN)/python -m benchmarks.kills
	$(BIN)/python -m benchmarks.heavy_users

# Any warning fails it, and a broken link, anchor or picture is one.
SPHINX := --quiet --fail-on-warning --conf-dir docs/site
docs: $(VENV)/requirements-docs.installed
	rm -rf build/docs
	$(BIN)/python -m sphinx $(SPHINX) docs build/docs
	$(BIN)/python -m docs.site.check $(SPHINX) build/docs
	@echo "The manual is at build/docs/index.html"

pictures: $(VENV)/requirements-docs.installed
	$(BIN)/python -m docs.pictures $(ARGS)

screenshots: compiled $(VENV)/requirements-docs.installed
	$(BIN)/python -m docs.screenshots $(ARGS)

check-image: $(VENV)/requirements-dev.installed
	$(BIN)/python -m tests.deploy.replay_image

# Installs the last commit as a wheel and by its git URL, and runs each outside the checkout.
check-installs: $(VENV)/requirements-dev.installed
	$(BIN)/python -m tests.deploy.check_installs $(ARGS)

check-wheels: $(VENV)/requirements-dev.installed
	$(BIN)/python -m tests.deploy.check_wheels

# The oldest releases that pyproject.toml allows, which were built for the oldest Python. They
# compile into a folder of their own, or each Numba would overwrite the other's loops.
FLOOR_TESTS ?= tests/core tests/promises/test_library.py tests/promises/test_seeded_samples.py
check-floors: export NUMBA_CACHE_DIR := $(abspath $(FLOORS))/compiled
check-floors: $(VENV)/requirements-dev.installed
	$(UV) venv --allow-existing --python 3.11 $(FLOORS)
	$(UV) pip compile --python $(FLOORS) --resolution lowest-direct --upgrade --extra cluster \
		pyproject.toml -o $(FLOORS)/floors.txt
	$(UV) pip install --python $(FLOORS) -r $(FLOORS)/floors.txt hypothesis mpmath openpyxl pytest
	OPENBLAS_NUM_THREADS=1 $(FLOORS)/bin/python -m pytest $(FLOOR_TESTS) $(ARGS)

# For each library, the tests that show an old release's faults, and need little compiling.
check-floors-quickly: FLOOR_TESTS := tests/promises/test_seeded_samples.py \
	tests/core/families/test_family_values.py::test_reference_table \
	tests/core/series/test_volatility.py \
	tests/core/tables/test_limits.py \
	tests/core/tables/test_numbers.py::test_encodings \
	tests/core/tables/test_workbook_costs.py::test_closing_the_gaps_moves_no_cell
check-floors-quickly: check-floors

# Existing pins stay unless ARGS=--upgrade.
pins: | $(BIN)/uv
	$(PIN) $(ARGS) -o requirements.txt
	$(PIN) $(ARGS) -c requirements.txt --extra cluster -o requirements-cluster.txt
	$(PIN) $(ARGS) -c requirements-cluster.txt --extra cluster --group dev -o requirements-dev.txt
	$(PIN) $(ARGS) -c requirements-dev.txt --group bench -o requirements-bench.txt
	$(PIN) $(ARGS) -c requirements-dev.txt -c requirements-bench.txt --group docs -o requirements-docs.txt

# Once, here, rather than in each process of the tests at the same time.
compiled: $(VENV)/requirements-dev.installed
	$(BIN)/python -m compileall -q kcopula_core kcopula_app pages
	$(BIN)/python -c 'from kcopula_core.warmup import warm_up; warm_up()'

$(VENV)/%.installed: %.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --requirement $<
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# uv is several times as fast, but only pip knows of a mirror that is set up for pip.
$(VENV)/requirements-dev.installed: requirements-dev.txt | $(BIN)/uv
	$(UV) pip install --python $(VENV) --compile-bytecode --requirement $< || \
		$(BIN)/python -m pip install --quiet --requirement $<
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

# By itself, because `make pins` must work when the pins do not.
$(BIN)/uv: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet uv

$(BIN)/pip:
	$(if $(PYTHON),,$(error kcopula needs Python 3.11 or newer. Install it, or name it with PYTHON=))
	$(PYTHON) -m venv $(VENV)
