# Every target does its own set-up, in .venv. All it needs is Python 3.11 or later.
PYTHON ?= $(shell command -v python3 || command -v python)
BIN := .venv/bin

.PHONY: demo test bounds lint docs pages tutorials

demo: .venv/installed
	$(BIN)/phpmodels new device out/device.toml --force
	$(BIN)/phpmodels simulate out/device.toml --set "run.duration=90 s" --out out/device.nc --plot out/device.png
	$(BIN)/phpmodels view out/device.nc --out out/device.html

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

# The engine's tests, on a driver that checks every index. It is compiled and cached apart from the usual one.
bounds: .venv/installed-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest tests/engine

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --doctree-dir out/doctrees docs out/site

pages: .venv/installed-dev
	$(BIN)/python -m phpcomponents.reference docs/reference/components.md
	$(BIN)/python -m phpmodels.cases.schema.page docs/reference/keys.md
	$(BIN)/python -m docs._site.formulas docs/physics

tutorials: .venv/installed-dev
	$(BIN)/python -m tests.manual.tutorials

# pip is the last thing that venv installs, so a half-made environment is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/installed
