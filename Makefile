PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--custom-compile-command "make lock"

export OPENBLAS_NUM_THREADS ?= 1
# Without cached bytecode, every server and command in the tests compiles its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-all lint bench lock screenshot

run: $(VENV)/.run  ## Open the dashboard. ARGS="--port 9000" passes flags on.
	$(BIN)/parisian-dashboard --open $(ARGS)

test: $(VENV)/.dev chromium  ## Run the quick tests. ARGS="tests/pricing -x" passes arguments to pytest.
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(ARGS)

test-all:  ## Run every test, those marked exhaustive too.
	$(MAKE) test ARGS='-m "" $(ARGS)'

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.dev chromium  ## Print each figure beside its target. ARGS="analytic" picks groups.
	$(BIN)/python -m benchmarks $(ARGS)

lock: $(VENV)/.dev  ## Pin the ranges of pyproject.toml, and list their lowest versions.
	$(COMPILE) --output-file requirements.txt
	$(COMPILE) --extra dev --constraint requirements.txt --output-file requirements-dev.txt
	$(COMPILE) --resolution lowest-direct --no-deps --no-annotate --output-file .ci/lowest.txt

screenshot: $(VENV)/.dev chromium
	$(BIN)/python -m docs.screenshot

# Without a browser the tests that need one say so and are skipped, so a failed download is no error.
.PHONY: chromium
chromium: $(VENV)/.dev
	@[ -n "$$PARISIAN_CHROMIUM" ] || command -v chromium chromium-browser google-chrome >/dev/null \
		|| $(BIN)/python -m playwright install chromium \
		|| echo "Chromium could not be installed. Install it, or set PARISIAN_CHROMIUM." >&2

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Python 3.11 or later is needed. Name it: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: requirements.txt pyproject.toml | $(BIN)/pip
	$(INSTALL) --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	@touch $@

$(VENV)/.dev: requirements-dev.txt $(VENV)/.run
	$(INSTALL) --requirement requirements-dev.txt
	@touch $@
