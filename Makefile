# Each target makes its own virtual environment if there is none.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = -m pip install --quiet --constraint constraints.txt

# The workers fill the cores, so threads of BLAS would only spin.
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --dist loadfile -ra

.PHONY: demo test test-slow lint docs notebooks refresh-notebooks bench pins

demo: $(VENV)/.installed
	$(BIN)/bayesfoa decide example:wolf_white_die --odds 5.7 --bankroll 1000

test: $(VENV)/.installed-dev
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/.installed-dev
	$(PYTEST) -m slow

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.installed-dev
	$(BIN)/mkdocs build --strict

notebooks: $(VENV)/.installed-dev
	$(BIN)/jupyter lab notebooks $(if $(filter 0,$(shell id -u)),--allow-root)

refresh-notebooks: $(VENV)/.installed-dev
	$(BIN)/python -m tests.notebook_runner

# The peers live in an environment of their own, so that nothing else can come to need them.
bench: .venv-bench/.installed
	.venv-bench/bin/python -m tests.benchmarks.run $(ONLY)

pins: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--upgrade --no-header --no-annotate --quiet --output-file constraints.txt

$(VENV)/.installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python $(INSTALL) --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/python $(INSTALL) --editable ".[dev]"
	touch $@

.venv-bench/.installed: pyproject.toml constraints.txt tests/benchmarks/peers.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python $(INSTALL) --editable . --requirement tests/benchmarks/peers.txt
	touch $@
