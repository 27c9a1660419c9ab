# Each target creates the environment that it needs.
PYTHON ?= python3
BIN = .venv/bin
RELEASE = d592b48
PYTEST = $(BIN)/python -m pytest -q -n auto --maxprocesses 4

.PHONY: demo docs gallery test test-slow lint test-bounds test-mutations test-install test-newest test-oldest benchmark benchmark-release

demo: .venv/installed
	mkdir -p build/demo
	$(BIN)/fairdraw compare examples/trna.dbn --seed 1 --plot build/demo/null.png
	$(BIN)/fairdraw sample rna 70 --genus 1 --min-stack-length 3 --size 3 --seed 1
	$(BIN)/fairdraw count permutations 1..10 --avoid 1324
	$(BIN)/fairdraw stats partitions 200 --noncrossing 3 --where blocks=80 --statistic singletons --seed 1
	$(BIN)/fairdraw heatmap permutations 300 --avoid 1234 --size 1e5 --seed 1 -o build/demo/heat.png
	$(BIN)/fairdraw sample permutations 1e6 --avoid-consecutive 123 --seed 1 -o build/demo/million.txt
	$(BIN)/fairdraw check build/demo/million.txt --avoid-consecutive 123
	@echo "The pictures are null.png and heat.png in build/demo."

docs: .venv/installed-dev
	$(BIN)/python docs/prepare.py
	$(BIN)/zensical build --strict --clean

gallery: .venv/installed
	mkdir -p build/gallery
	cp -r examples build/gallery
	sed -n 's/^\$$ //p' docs/gallery.md | (cd build/gallery && PATH="$(CURDIR)/$(BIN):$$PATH" sh -e)
	cp build/gallery/*.png docs/images

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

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

test-newest: .venv/installed
	bash .ci/check-newest-python

# The tests against the lower bounds in pyproject.toml. Needs Python 3.11 or 3.12.
test-oldest:
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '[a-z-]+(\[[a-z]+\])?>=[0-9.]+' pyproject.toml | grep -v hatchling | sed 's/>=/==/' \
		| xargs build/oldest/bin/python -m pip install -q -e ".[dev,peers]"
	build/oldest/bin/python -m pytest -q -n auto --maxprocesses 4

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks $(OPTIONS)

benchmark-release: .venv/installed-dev
	mkdir -p build/release
	git archive $(RELEASE) src | tar -x -C build/release
	$(BIN)/python -m benchmarks --release build/release $(OPTIONS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q $(PIP_OPTIONS) -e ".[plot]"
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install -q $(PIP_OPTIONS) -e ".[dev]"
	for peer in automata-lib dendropy forgi networkx permuta sympy ViennaRNA; do \
		$(BIN)/python -m pip install -q $(PIP_OPTIONS) $$peer || echo "the tests will skip $$peer"; \
	done
	touch $@
