# Each target makes the virtual environment that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --editable
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

.PHONY: demo test test-quick test-lts lint bench bench-apoc generate

demo: .venv/installed
	@$(BIN)/trustgraph demo

test: .venv/installed-test
	$(PYTEST) $(ARGS)

test-quick: .venv/installed-test
	$(PYTEST) -m quick $(ARGS)

test-lts: .venv/installed-test
	$(BIN)/python scripts/with_lts.py $(PYTEST) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench
	for name in $(or $(ARGS),solvers scores verdicts reading batch scale end_to_end release service large stress expertise webs); do $(BIN)/python -m benchmarks.$$name || exit; done

bench-apoc: .venv/installed-bench
	$(BIN)/python scripts/with_lts.py --apoc $(BIN)/python -m benchmarks.apoc

generate: .venv/installed
	$(BIN)/python scripts/write_keywords.py trustgraph/keywords.py
	$(BIN)/python scripts/write_commands.py docs/commands.md

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("trustgraph needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing trustgraph and its dependencies in .venv: about 1 GB, once."
	$(INSTALL) .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[$*]' --quiet
	@touch $@ $(if $(filter dev,$*),.venv/installed-test .venv/installed-bench)
