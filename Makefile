# Every target makes its own environment, so Python 3.11+ and make are all that is needed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := .venv-lowest
# What `make test` and `make lowest-test` run. The whole suite, unless you name files.
TESTS ?=

.PHONY: demo test test-quick lowest-test lint lab bench wheel-test schemas docs pictures notebooks pins

demo: $(VENV)/installed-core
	@echo "Assessing the example, exactly and then with PyMC. PyMC compiles its model first."
	$(BIN)/assurance assess data/flight-control/case.yaml --sample
	@echo "Writing its report."
	$(BIN)/assurance report data/flight-control/case.yaml -o build/report.html

test: $(VENV)/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile $(TESTS)

test-quick: $(VENV)/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile -m "not slow" $(TESTS)

# Each lower bound in pyproject.toml, installed exactly. The oldest releases need the oldest Python, 3.11.
lowest-test: $(LOWEST)/installed
	$(LOWEST)/bin/python -m pytest $(TESTS)

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: $(VENV)/installed-lab
	test -e workspace/case.yaml || $(BIN)/assurance init workspace
	cd workspace && "$(abspath $(BIN))/jupyter" lab notebooks/02-elicitation.ipynb --ServerApp.root_dir=.

bench: $(VENV)/installed
	$(BIN)/python benchmarks/run_all.py

wheel-test: $(VENV)/installed
	$(BIN)/python tests/installed.py

schemas: $(VENV)/installed
	$(BIN)/python -m assurance.case.json_schemas

docs: $(VENV)/installed-docs
	$(BIN)/python -m docs.make_site

pictures: $(VENV)/installed-core
	$(BIN)/python -m docs.make_gallery

notebooks: $(VENV)/installed
	$(BIN)/python -m docs.make_notebooks $(NOTEBOOKS)

# Needs uv.
pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --no-header --quiet --output-file constraints.txt

# $(call install,FOLDER,CONSTRAINTS,EXTRAS)
define install
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11+ is needed: make PYTHON=python3.11")'
	@echo "Installing bbn-assurance$(3) into $(1). The first time, this takes a few minutes."
	@$(PYTHON) -m venv $(1)
	@$(1)/bin/python -m pip install --quiet --constraint $(2) --editable '.$(3)'
	@$(1)/bin/python -m compileall -q assurance
	@touch $@
endef

EVERYTHING := [lab,fast,dask,dev]

$(VENV)/installed-core: pyproject.toml constraints.txt
	$(call install,$(VENV),constraints.txt,)

$(VENV)/installed-lab: pyproject.toml constraints.txt
	$(call install,$(VENV),constraints.txt,[lab])

$(VENV)/installed-docs: pyproject.toml constraints.txt
	$(call install,$(VENV),constraints.txt,[docs])

$(VENV)/installed: pyproject.toml constraints.txt
	$(call install,$(VENV),constraints.txt,$(EVERYTHING))
	@touch $@-core $@-lab

$(LOWEST)/installed: pyproject.toml
	@mkdir -p $(LOWEST)
	@$(PYTHON) tests/lower_bounds.py > $(LOWEST)/bounds.txt
	$(call install,$(LOWEST),$(LOWEST)/bounds.txt,$(EVERYTHING))
