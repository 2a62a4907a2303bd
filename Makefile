# Each target first makes .venv and installs femkit in it. Python 3.11 or later is all it needs.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test lint outputs

lab: .venv/installed-lab
	$(BIN)/femkit lab $(ARGS)

# Where Python may write no bytecode, each process that the tests start would compile femkit anew.
# In their own order the browser's long files come first, and the short notebooks even out the end.
test: .venv/installed-test
	$(BIN)/python -m compileall -q femkit
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --no-loadscope-reorder $(ARGS)

lint: .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Stores the lessons' outputs, which the tests compare. ARGS may name some notebooks.
outputs: .venv/installed-lab
	OPENBLAS_NUM_THREADS=1 $(BIN)/jupyter nbconvert --execute --inplace --coalesce-streams \
		--ExecutePreprocessor.record_timing=False --ExecutePreprocessor.store_widget_state=False \
		$(or $(ARGS),notebooks/*.ipynb)
	$(BIN)/python tests/lessons/compact.py $(or $(ARGS),notebooks/*.ipynb)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("femkit needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install -c constraints.txt -e ".$(if $(filter-out lab,$*),[$*])"
	touch $@
