PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DEMO := build/demo
SITE := build/site

.PHONY: demo test lint pytest test-slow docs bench sweep figures test-wheel test-oldest clean

demo: $(VENV)/installed
	mkdir -p $(DEMO)
	@printf "\n%s\n" "The tree of 300 nodes with the least ABC index, among more than 10^134:"
	$(BIN)/treespecies draw --size 300 --sizes 1 --minimizing abc --caption abc -o $(DEMO)/least-abc.png
	@printf "\n%s\n" "The exact mean and variance of the Wiener index, over the alkanes with 30 carbons:"
	$(BIN)/treespecies count 30 --degrees :4 --index wiener
	@printf "\n%s\n" "The alkane C40H82 with the fewest matchings, and the expressions of a grammar:"
	$(BIN)/treespecies list --formula C40H82 --minimizing hosoya --format smiles
	$(BIN)/treespecies list 5 --grammar "E = x | add{E, E} | sub(E, E)"
	@printf "\n%s\n" "How fast the number of alkanes grows:"
	$(BIN)/treespecies growth --degrees :4 --digits 30
	@printf "\n%s\n" "A uniform tree of a million nodes:"
	$(BIN)/treespecies sample 1000000 --sizes 1 --no-exact --seed 1 -o $(DEMO)/million.nwk
	@printf "\n%s\n" "The trees of size 6 in Prolhac's paper, and exact cumulants of the current on a ring:"
	$(BIN)/treespecies draw --size 6 -o $(DEMO)/g6.svg
	$(BIN)/treespecies draw --size 6 -o $(DEMO)/g6.png
	$(BIN)/treespecies cumulants --sites 10 --particles 5 --q 1/2 --order 4
	@printf "\n%s\n" "The pictures and the large tree are in $(DEMO)."

test: lint pytest

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Many tests start the command, and the workers already use every core.
pytest: $(VENV)/installed-dev
	$(BIN)/python -m compileall -q src
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --ignore tests/slow

# OPTIONS=--thorough tries far more cases.
test-slow: $(VENV)/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 tests/slow $(OPTIONS)

# Every warning, such as a broken link, is an error. A fresh build repeats them all.
docs: $(VENV)/installed-dev
	rm -rf $(SITE)
	$(BIN)/python -m sphinx -q -W --keep-going -E -c docs/site -d build/doctrees . $(SITE)
	@echo "The manual is in $(SITE)/index.html."

bench: $(VENV)/installed
	$(BIN)/python -m compileall -q src
	$(BIN)/python benchmarks/run.py $(GROUPS)

sweep: $(VENV)/installed
	$(BIN)/python benchmarks/sweep.py $(OPTIONS)

figures: $(VENV)/installed-dev
	$(BIN)/python figures/redraw.py
	$(BIN)/python figures/replot.py

test-wheel:
	PYTHON=$(PYTHON) sh .ci/try-install

# Every ">=" among the dependencies and the users' extras becomes "==".
test-oldest:
	$(PYTHON) -m venv --clear build/oldest
	sed -n '/^dependencies/,/^testing/s/.*"\(.*\)>=\(.*\)".*/\1==\2/p' pyproject.toml > build/oldest/pins
	build/oldest/bin/pip install -q -c build/oldest/pins -e '.[plot,chemistry,testing]' \
		biopython dendropy distributed pytest pytest-xdist
	build/oldest/bin/pytest -q -n auto --maxprocesses 4 --ignore tests/slow

clean:
	rm -rf $(VENV) build dist docs/reference

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[dev,docs]'
	touch $@ $(VENV)/installed
