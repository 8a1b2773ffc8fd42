PYTHON ?= python3
CORES ?= all
VENV := .venv
EXTRAS := dev
IN_VENV = PATH="$(CURDIR)/$(VENV)/bin:$$PATH"

.PHONY: run install test lint test-slurm bench lock

run: install
	$(IN_VENV) snakemake --cores $(CORES)

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --constraint requirements.lock --editable '.[$(EXTRAS)]'
	$(VENV)/bin/python -m compileall -q src
	touch $@

test: lint
	$(IN_VENV) pytest --numprocesses auto --maxprocesses 8 --dist worksteal

lint: install
	$(IN_VENV) ruff check
	$(IN_VENV) ruff format --check
	$(IN_VENV) mypy
	$(IN_VENV) snakefmt --check Snakefile workflow
	$(IN_VENV) snakemake --lint

test-slurm: install
	$(IN_VENV) bash tests/slurm/run.sh

# The peers have their own environment, as they would slow down every import of AnnData.
bench:
	$(MAKE) install VENV=.venv-peers EXTRAS=peers
	.venv-peers/bin/python benchmarks/pdmp.py
	.venv-peers/bin/python benchmarks/ssa.py

lock:
	$(PYTHON) -m venv --clear .venv-lock
	.venv-lock/bin/pip install --quiet --editable '.[dev,peers]'
	echo '# The versions that `make` installs. `make lock` writes this file anew.' > requirements.lock
	.venv-lock/bin/pip freeze --exclude-editable >> requirements.lock
	rm -r .venv-lock
