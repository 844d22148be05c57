PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(sort $(shell find derivations numeric verification interface -type f -not -path '*/__pycache__/*'))
# A strict editable install links each file by name, so it is repeated when the list of files changes.
INSTALLED := .venv/installed-$(firstword $(shell echo $(SOURCES) | cksum))
DEV := $(INSTALLED)-dev

.PHONY: audit test test-slow test-audit test-versions mutate fuzz lint findings reference corpus bench install

audit: $(INSTALLED)
	$(BIN)/wakeproof audit --report report

test: lint
	$(BIN)/pytest -n auto --dist loadgroup

test-slow: $(DEV)
	$(BIN)/pytest -n auto --dist loadgroup -m slow

test-audit: $(DEV)
	$(BIN)/pytest -m whole_audit

# From a wheel: once with the lowest versions that pyproject.toml allows, once on the newest Python that is installed.
test-versions:
	$(PYTHON) tests/releases/versions.py

mutate: $(INSTALLED)
	$(BIN)/python benchmarks/mutation.py $(OPTIONS)

fuzz: $(DEV)
	$(BIN)/pytest -n auto --hypothesis-profile fuzz tests/derivations/formulas \
		tests/interface/reading/test_fuzzed_files.py tests/interface/api/test_limits.py tests/verification/test_*.py

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p wakeproof
	$(BIN)/lint-imports

findings: $(INSTALLED)
	$(BIN)/wakeproof audit --findings docs/findings.md
	$(BIN)/wakeproof pressure --acceleration 0.25 --width 1 --load 625 --g 32 --rho 1 --x 700:1150:0.5 --times 100 \
		--parts --corrected --plot docs/wake.png > /dev/null
	$(BIN)/wakeproof wake --hull wigley --length 1 --beam 0.1 --draught 0.0625 --froude 0.3 \
		--x -4.5:0.9:0.006 --y -1.5:1.5:0.004 --plot docs/kelvin.png --csv > /dev/null

reference: $(INSTALLED)
	$(BIN)/python reference/generate.py

bench: $(INSTALLED)
	$(BIN)/python benchmarks/audit.py
	$(BIN)/python benchmarks/expansions.py
	$(BIN)/python benchmarks/exports.py
	$(BIN)/python benchmarks/values.py
	$(BIN)/python benchmarks/manuscripts.py
	$(BIN)/python benchmarks/michell.py
	$(BIN)/python benchmarks/wake.py
	$(BIN)/python benchmarks/offsets.py
	$(BIN)/python benchmarks/meshes.py
	$(BIN)/python benchmarks/start.py
	$(BIN)/python benchmarks/fit.py
	$(BIN)/python benchmarks/turn.py
	$(BIN)/python benchmarks/turning_history.py
	$(BIN)/python benchmarks/pressure.py
	$(BIN)/python benchmarks/body.py

CORPUS ?= benchmarks/identities.jsonl
corpus: $(INSTALLED)
	$(BIN)/python benchmarks/corpus.py $(CORPUS)

install: $(INSTALLED)

# Only the tests and the linters need the extra `dev`, which is large.
$(INSTALLED) $(DEV): pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e '.$(if $(filter $(DEV),$@),[dev])' --config-settings editable_mode=strict
	$(BIN)/python -m compileall -q build
	rm -f $(filter-out $(INSTALLED) $(DEV),$(wildcard .venv/installed-*))
	touch $(sort $(INSTALLED) $@)
