# Every target sets up .venv first, so Python 3.11+ and make are all that is needed.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
LOWEST := .venv-lowest

.PHONY: demo test test-external test-lowest fuzz lint bench docs setup

demo: $(READY)
	$(BIN)/python docs/examples/demo.py

# One BLAS thread for each worker, since the workers already fill the cores.
test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 8

test-external: $(READY)
	$(BIN)/python -m pip install --quiet --editable '.[browser-tests]'
	$(BIN)/pytest -q -m external

# The tests, in a second environment with the lowest versions that pyproject.toml allows.
test-lowest: $(LOWEST)/.installed
	OPENBLAS_NUM_THREADS=1 $(LOWEST)/bin/pytest -q -n auto --maxprocesses 8

# The seeded attacks of make test, for longer. Choose with, say, FUZZ="kernel --seconds 600".
fuzz: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.fuzz $(FUZZ)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Choose some with, for example, make bench BENCH=construction.
bench: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks $(BENCH)

docs: $(READY)
	$(BIN)/mkdocs build --strict

setup: $(READY)

$(READY): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip --version > /dev/null 2>&1 || $(BIN)/python -m ensurepip
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

$(LOWEST)/.installed: pyproject.toml tests/lowest.py
	test -x $(LOWEST)/bin/python || $(PYTHON) -m venv $(LOWEST)
	$(LOWEST)/bin/python tests/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet -c $(LOWEST)/constraints.txt --editable '.[dev]'
	touch $@
