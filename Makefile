PYTHON ?= python3
BIN := .venv/bin
# One more than the cores, because many tests wait for a server or a timer.
WORKERS ?= $(shell expr $$(nproc) + 1)

.PHONY: demo test test-slow lint windows-wheels bench fuzz

demo: .venv/.demo
	$(BIN)/logrobot demo --out demo-out

test: .venv/.dev
	$(BIN)/pytest -n $(WORKERS) --dist worksteal

test-slow: .venv/.dev
	$(BIN)/pytest -n auto --dist worksteal -m slow

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32 robot
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin robot
	$(BIN)/lint-imports

windows-wheels: .venv/.dev
	$(BIN)/python .ci/windows_wheels.py

bench: .venv/.dev
	$(BIN)/python -m benchmarks

fuzz: .venv/.dev .venv/.fuzz
	for target in cabrillo edi adif subject email commands; do $(BIN)/python -m tests.fuzz $$target 240 || exit 1; done

# Each marker stands for one extra of pyproject.toml.
.venv/.%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
