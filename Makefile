# Each target creates the environment that it needs.
PYTHON ?= python3
BIN = .venv/bin
RELEASE = 0126dad
PYTEST = $(BIN)/python -m pytest -q -n auto --maxprocesses 4

.PHONY: demo test lint test-bounds test-mutations test-install test-oldest benchmark benchmark-release

demo: .venv/installed
	$(BIN)/fairdraw count partitions 100 --noncrossing 4 --regular 2
	$(BIN)/fairdraw sample partitions 30 --noncrossing 4 --regular 2 --size 3 --seed 1
	$(BIN)/fairdraw compare examples/pseudoknot.dbn --seed 1
	$(BIN)/fairdraw sample permutations 1000000 --avoid-consecutive 123 --seed 1 -o big.txt
	$(BIN)/fairdraw check big.txt --avoid-consecutive 123

test: .venv/installed-dev
	$(PYTEST)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Every kernel again, compiled with bounds checks.
test-bounds: .venv/installed-dev
	NUMBA_BOUNDSCHECK=1 $(PYTEST) -k "not exact_chances and not large_n" \
		tests/engine tests/methods tests/measures tests/objects tests/statistics \
		tests/formats/test_round_trips.py tests/families/test_conformance.py

# Bias each sampler in a copy of the source, and fail unless the tests notice.
test-mutations: .venv/installed-dev
	cd tests && ../$(BIN)/python -m mutations $(OPTIONS)

test-install:
	PYTHON=$(PYTHON) bash .ci/check-install

# The tests against the lower bounds in pyproject.toml. Needs Python 3.11 or 3.12.
test-oldest:
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '[a-z-]+(\[[a-z]+\])?>=[0-9.]+' pyproject.toml | grep -v hatchling | sed 's/>=/==/' \
		| xargs build/oldest/bin/python -m pip install -q -e ".[dev]"
	build/oldest/bin/python -m pytest -q -n auto --maxprocesses 4

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks $(OPTIONS)

benchmark-release: .venv/installed-dev
	mkdir -p build/release
	git archive $(RELEASE) src | tar -x -C build/release
	$(BIN)/python -m benchmarks --release build/release $(OPTIONS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@
