# Needs only make and Python 3.11 or later. To choose the Python: make test PYTHON=python3.13
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# uv is several times as fast, but does not read pip's settings, so pip takes over where it fails.
UV := $(BIN)/uv pip install --quiet --python $(BIN)/python
editable = $(UV) -c constraints.txt -e '.[$1]' || $(INSTALL) -e '.[$1]'
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile
# uv leaves each module to be compiled on first use, and that is to happen once.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo warm test test-quick test-lowest lint format setup wheel-test known-answers paper paper-docs bench cases pins clean

demo: $(VENV)/.installed
	$(BIN)/supplychain solve cases/starter.yaml --out runs/demo --overwrite

# One small search compiles the kernels first, so that the test processes do not each do it.
warm: $(VENV)/.installed
	$(BIN)/supplychain solve cases/starter.yaml --generations 1 --out $(VENV)/warm --overwrite --quiet

test: warm
	$(PYTEST) $(ARGS)

test-quick: warm
	$(PYTEST) $$(cat tests/quick.txt) $(ARGS)

# The same tests, with each dependency that pyproject.toml names at its lower bound.
test-lowest:
	NUMBA_CACHE_DIR="$(abspath $(VENV)-lowest)/numba" $(MAKE) test VENV=$(VENV)-lowest LOWEST=1

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

setup: $(VENV)/.installed-dev

wheel-test: $(VENV)/.installed
	bash scripts/try_wheel.sh $(BIN)/python

# Compares our answers with the known ones in each folder of CASES. QUICK=1 keeps to small jobs.
CASES ?= tests/data
known-answers: $(VENV)/.installed
	$(BIN)/python scripts/known_answers.py "$(CASES)" $(if $(QUICK),--quick)

# Both papers' tables and figures. QUICK=1 keeps to small searches.
OUT ?= runs/papers
paper: $(VENV)/.installed
	$(BIN)/supplychain reproduce --out "$(OUT)" $(if $(QUICK),--quick)

paper-docs: paper
	$(BIN)/python scripts/paper_docs.py "$(OUT)"

# The peers get an environment of their own. For the options: make bench ARGS=--help
BENCH_PYTHON ?= $(shell sh bench/newest_python.sh)
bench: $(VENV)-bench/.installed
	$(VENV)-bench/bin/python -m compileall -q supplychain_cli bench
	$(VENV)-bench/bin/python -m bench $(ARGS)

cases:
	$(PYTHON) scripts/draw_cases.py

# Moves every pin to its newest release. Run it with the oldest Python that is supported.
pins:
	$(PYTHON) -m venv --clear $(VENV)-pins
	$(VENV)-pins/bin/python -m pip install --quiet uv -e '.[dev]'
	$(VENV)-pins/bin/python -m pip freeze --exclude-editable > constraints.txt
	rm -rf $(VENV)-pins

clean:
	rm -rf $(VENV) $(VENV)-bench $(VENV)-lowest build dist .mypy_cache .pytest_cache .ruff_cache

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit(\
	"Python 3.11 or later is needed. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv --clear $(VENV)
	$(INSTALL) uv
ifdef LOWEST
	$(UV) --resolution lowest-direct -e '.[test]'
else
	$(call editable,test)
endif
	touch $@

$(VENV)-bench/.installed: pyproject.toml constraints.txt
	test -x $(@D)/bin/python || "$(BENCH_PYTHON)" -m venv $(@D)
	$(subst $(BIN),$(@D)/bin,$(INSTALL)) -e '.[bench,test]'
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(call editable,dev)
	touch $@
