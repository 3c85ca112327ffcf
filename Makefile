PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo serve test lint benchmarks

demo: $(VENV)/installed
	$(BIN)/hwgen demo

serve: $(VENV)/installed
	$(BIN)/hwgen serve --demo

test: $(VENV)/installed-test
	$(BIN)/pytest -q -n auto $(PYTEST_FLAGS)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict hwgen
	$(BIN)/lint-imports

benchmarks: $(VENV)/installed-benchmark
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.false_credit
	$(BIN)/python -m benchmarks.rounding
	$(BIN)/python -m benchmarks.gaming
	$(BIN)/python -m benchmarks.guessed_diagrams
	$(BIN)/python -m benchmarks.trying
	$(BIN)/python -m benchmarks.copying
	$(BIN)/python -m benchmarks.site_load

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
