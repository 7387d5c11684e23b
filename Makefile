# `make help` lists the targets.
CONFIG =
DATA =
OUT =
MIRROR =
PYTHON = python3
VERBOSE =
JOBS = 2
export WAAL_JOBS = $(JOBS)

PY = .venv/bin/python
SETUP = .venv/.installed
-include python.mk
OPTIONS = $(if $(CONFIG),--config "$(CONFIG)") $(if $(DATA),--data "$(DATA)") $(if $(OUT),--out "$(OUT)")
STEPS = 00 01 02 03 03b 03c 04 04b 04c 05 05b 06 06b 07 08 09 10 11 12

# Steps that do not need each other run side by side.
ifeq ($(filter-out all data $(STEPS),$(MAKECMDGOALS))$(filter -j%,$(MAKEFLAGS)),)
MAKEFLAGS += -j$(JOBS)
endif

.PHONY: all data check validate test test-slow mutate lint docs bench cluster clean help plan $(STEPS)

# waal forks the steps from one process, in the order of the chain below, so that Python starts only once.
all: $(SETUP) $(filter data,$(MAKECMDGOALS)) ## run whatever is out of date; VERBOSE=1 prints in full
	@exec "$(PY)" -m waal run $(OPTIONS) $(if $(VERBOSE),--verbose)

# The chain: each step, and those that it needs. A step that you name runs as its own script.
01 02 03 03b 03c 04 04c 10: 00
04b: 04
05: 03 03b 03c 04b 04c
05b 06 06b 11: 05
08: 03c
07 09: 06
12: 01 02 05b 06b 07 08 09 10 11

# Make goes by file dates, and cannot follow paths with spaces or single keys in a YAML file. So waal
# checks the study once and lists the steps that are out of date, and make runs those in order.
plan: $(SETUP) $(filter data,$(MAKECMDGOALS))
	$(eval DUE := $(shell "$(PY)" -m waal outdated $(OPTIONS) || echo error))
	$(if $(filter error,$(DUE)),@exit 1)

$(STEPS): plan
	$(if $(filter $@,$(DUE)),@exec "$(PY)" scripts/$@_*.py $(OPTIONS))

data: $(SETUP) ## download the study's data; MIRROR=URL names another host
	@"$(PY)" -m waal fetch $(OPTIONS) $(if $(MIRROR),--mirror "$(MIRROR)")

check: $(SETUP) $(filter data,$(MAKECMDGOALS)) ## check a study's settings and data, and compute nothing
	@"$(PY)" -m waal check $(OPTIONS)

validate: $(SETUP) ## rerun the published cases, into outputs/validation
	@"$(PY)" -m waal validate $(if $(OUT),--out "$(OUT)")

clean: $(SETUP) ## remove a study's results, and nothing else
	@"$(PY)" -m waal clean $(OPTIONS)

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-9s %s\n", $$1, $$2}' Makefile
	@echo "  make STEP      bring one step up to date: $(STEPS)"
	@echo "Add CONFIG=study_folder, DATA=data_folder or OUT=results_folder to choose the study."

# The rest is for a checkout of waal itself. A folder made by `waal init` has python.mk instead.
test: .venv/.development ## run the tests
	.venv/bin/python -m pytest -q -n 2 --dist worksteal -m 'not slow'

test-slow: .venv/.development ## run the few whole studies that `make test` leaves out
	.venv/bin/python -m pytest -q -n 2 --dist worksteal -m slow

mutate: .venv/.development ## see whether the tests catch planted faults; SEED=2 samples others
	PYTHONPATH=tests .venv/bin/python -m mutation $(if $(SEED),--seed $(SEED))

lint: .venv/.development ## check style and types
	.venv/bin/python -m ruff check .
	.venv/bin/python -m ruff format --check .
	.venv/bin/python -m mypy

docs: .venv/.installed ## write docs/configuration.md from the models
	.venv/bin/python -m waal.config.manual > docs/configuration.md

bench: .venv/.development ## measure speed and memory
	.venv/bin/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ONLY)

INSTALL = .venv/bin/python -m pip install --quiet --constraint constraints.txt --editable

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("waal needs Python 3.11 or later; name one, as in PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	.venv/bin/python -m compileall -q src
	@touch $@

.venv/.development: .venv/.installed
	$(INSTALL) ".[dev]"
	@touch $@

cluster: .venv/.installed ## add Dask, to run step 09 on a cluster
	$(INSTALL) ".[cluster]"
