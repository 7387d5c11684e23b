# `make help` lists the targets.
CONFIG =
DATA =
OUT =
MIRROR =
STUDIES =
PYTHON = python3
VERBOSE =
JOBS = 2
export WAAL_JOBS = $(JOBS)

PY = .venv/bin/python
SETUP = .venv/.installed
-include python.mk
OPTIONS = $(if $(CONFIG),--config "$(CONFIG)") $(if $(DATA),--data "$(DATA)") $(if $(OUT),--out "$(OUT)")

# The steps are the numbered scripts that call run_step. METHOD is the one that `method` in bycatch.yaml names.
STEPS := $(sort $(shell grep -l run_step scripts/[0-9]*_*.py | sed 's|scripts/||; s|_.*||'))
METHOD = $(if $(filter-out all,$(MAKECMDGOALS)),$(shell "$(PY)" -m waal method $(OPTIONS) 2>/dev/null))

.DEFAULT_GOAL := all
.PHONY: all ready data check compare validate test test-slow mutate lint docs bench cluster clean help $(STEPS)

# The chain: each step, and those that it needs. This is the one statement of the order, for `waal run` too.
# A step of your own, scripts/13_mine.py, comes after all but the report unless you give it a line, such as `13: 05`.
01 02 03 03b 03c 04 04c 10: 00
04b: 04
05: 00 $(METHOD)
05b 06 06b 11: 05
07: 05 06b
07b: 07
08: 03c
09: 06
# The report is of the steps on its line, and `all` runs no others of these.
12: 01 02 03 03b 04b 04c 05b 07b 08 09 10 11

# Make goes by file dates, and cannot follow paths with spaces or single keys in a YAML file. So make orders the steps,
# and waal decides which are out of date. `all` leaves the order to waal too, so that Python starts only once.
# For the same reason, a step that only other steps need is left to the one that you named.
all: ready ## run whatever is out of date; VERBOSE=1 prints in full
	@exec "$(PY)" -m waal run $(OPTIONS) $(if $(VERBOSE),--verbose)

$(STEPS): ready
	@exec "$(PY)" -m waal run --if-outdated $@ --for-make "$(MAKECMDGOALS)" "$(MAKEFILE_LIST)" $(OPTIONS)

ready: $(SETUP) $(filter data,$(MAKECMDGOALS))

FETCH = "$(PY)" -m waal fetch $(OPTIONS) $(if $(MIRROR),--mirror "$(MIRROR)")
data: $(SETUP) ## download the study's data, or those of all STUDIES; MIRROR=URL names another host
	@$(if $(STUDIES),for study in $(STUDIES); do [ -f "$$study" ] || $(FETCH) --config "$$study" || exit; done,$(FETCH))

compare: ready ## rank several studies by their risk, as in STUDIES="config/great_albatrosses/*"
	@"$(PY)" -m waal compare $(or $(STUDIES),$(error Name the studies, as in STUDIES="config/great_albatrosses/*")) \
		$(if $(DATA),--data "$(DATA)") $(if $(OUT),--out "$(OUT)")

check: ready ## check a study's settings and data, and compute nothing
	@"$(PY)" -m waal check $(OPTIONS)

validate: $(SETUP) ## rerun the published cases, into outputs/validation
	@"$(PY)" -m waal validate $(if $(OUT),--out "$(OUT)")

clean: $(SETUP) ## remove a study's results, and nothing else
	@"$(PY)" -m waal clean $(OPTIONS)

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-9s %s\n", $$1, $$2}' Makefile
	@echo "  make STEP      bring one step up to date, with those that it needs: $(STEPS)"
	@echo "Add CONFIG=study_folder, DATA=data_folder or OUT=results_folder to choose the study."

# The rest is for a checkout of waal itself. A folder made by `waal init` has python.mk instead.
test: .venv/.development ## run the tests
	.venv/bin/python -m pytest -q -n 2 --dist worksteal -m 'not slow'

test-slow: .venv/.development ## run the whole studies and stopped processes that `make test` leaves out
	.venv/bin/python -m pytest -q -n 2 --dist worksteal -m slow

mutate: .venv/.development ## see whether the tests catch planted faults; SEED=2 samples others
	PYTHONPATH=tests .venv/bin/python -m mutation $(if $(SEED),--seed $(SEED))

lint: .venv/.development ## check style and types
	.venv/bin/python -m ruff check .
	.venv/bin/python -m ruff format --check .
	.venv/bin/python -m mypy

docs: .venv/.installed ## write the pages of configuration, tables and names from the code
	.venv/bin/python -m waal.config.manual > docs/configuration.md
	.venv/bin/python -m waal.report.page.table_index > docs/tables.md
	.venv/bin/python -m waal.report.reference_page > docs/reference.md

bench: .venv/.development ## measure speed and memory
	.venv/bin/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ONLY)

# Nothing is compiled unless you ask for it, with `make BUILT=`.
BUILT = --only-binary :all:
PIP = .venv/bin/python -m pip install --quiet $(BUILT)
install = @$(PIP) --constraint constraints.txt --editable "$(1)" || { \
	echo "The tested versions could not be installed ready-built for this Python. Trying the newest; last digits may differ."; \
	$(PIP) --editable "$(1)"; } || { \
	echo "Those failed too. If the network is sound, remove .venv and name an older Python, as in PYTHON=python3.12."; \
	echo "Or add BUILT= to compile the libraries, which needs compilers and can take an hour."; exit 1; }

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("waal needs Python 3.11 or later; name one, as in PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(call install,.)
	.venv/bin/python -m compileall -q src
	@touch $@

.venv/.development: .venv/.installed
	$(call install,.[dev])
	@touch $@

cluster: .venv/.installed ## add Dask, to run step 09 on a cluster
	$(call install,.[cluster])
