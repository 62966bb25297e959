PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt

.PHONY: run test lint bench soak lock

run: .venv/has-run
	@exec $(BIN)/fuzzytp serve --example $(ARGS)

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/has-test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

soak: .venv/has-bench
	$(BIN)/python -m benchmarks.soak $(ARGS)

# Needs uv. The pins hold for every platform, and name no registry.
lock:
	uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --all-extras \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/has-run: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing into .venv"
	@$(PIP) --editable .
	@touch $@

.venv/has-%: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing into .venv, with the $* extra"
	@$(PIP) --editable '.[$*]'
	@touch $@ .venv/has-run
