# Every target makes its own environment, so Python 3.11+ and make are all that is needed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint lab bench wheel-test schemas api notebooks pins

demo: $(VENV)/installed
	$(BIN)/assurance assess data/flight-control/case.yaml --sample
	$(BIN)/assurance report data/flight-control/case.yaml -o build/report.html

test: $(VENV)/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: $(VENV)/installed
	test -e workspace/case.yaml || $(BIN)/assurance init workspace
	cd workspace && "$(abspath $(BIN))/jupyter" lab notebooks/02-elicitation.ipynb --ServerApp.root_dir=.

bench: $(VENV)/installed
	$(BIN)/python benchmarks/run_all.py

wheel-test: $(VENV)/installed
	$(BIN)/python tests/installed.py

schemas: $(VENV)/installed
	$(BIN)/python -m assurance.case.json_schemas

api: $(VENV)/installed
	$(BIN)/python -m docs.make_api

notebooks: $(VENV)/installed
	$(BIN)/python -m docs.make_notebooks $(NOTEBOOKS)

# Needs uv.
pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --no-header --quiet --output-file constraints.txt

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11+ is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[lab,fast,dask,dev]'
	$(BIN)/python -m compileall -q assurance
	touch $@
