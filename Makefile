PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(sort $(shell find derivations numeric verification interface -type f -not -path '*/__pycache__/*'))
# A strict editable install links each file by name, so it is repeated when the list of files changes.
INSTALLED := .venv/installed-$(firstword $(shell echo $(SOURCES) | cksum))

.PHONY: audit test test-slow test-audit lint findings corpus bench install

audit: $(INSTALLED)
	$(BIN)/wakeproof audit --report report

test: lint
	$(BIN)/pytest -n auto --dist loadgroup

test-slow: $(INSTALLED)
	$(BIN)/pytest -n auto --dist loadgroup -m slow

test-audit: $(INSTALLED)
	$(BIN)/pytest -m whole_audit

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p wakeproof
	$(BIN)/lint-imports

findings: $(INSTALLED)
	$(BIN)/wakeproof audit --findings docs/findings.md

bench: $(INSTALLED)
	$(BIN)/python benchmarks/expansions.py
	$(BIN)/python benchmarks/michell.py
	$(BIN)/python benchmarks/offsets.py
	$(BIN)/python benchmarks/meshes.py
	$(BIN)/python benchmarks/start.py
	$(BIN)/python benchmarks/turn.py
	$(BIN)/python benchmarks/turning_history.py
	$(BIN)/python benchmarks/pressure.py
	$(BIN)/python benchmarks/body.py

CORPUS ?= benchmarks/identities.jsonl
corpus: $(INSTALLED)
	$(BIN)/python benchmarks/corpus.py $(CORPUS)

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e '.[dev]' --config-settings editable_mode=strict
	rm -f .venv/installed-*
	touch $@
