PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint captures benchmark zip

demo: .venv/installed
	$(BIN)/sk6812 decode captures/drivers/avr.vcd
	$(BIN)/sk6812 check captures/drivers/avr.vcd

test: .venv/installed-dev
	$(BIN)/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

captures: .venv/installed
	$(BIN)/python captures/make.py

benchmark: .venv/installed
	$(BIN)/python benchmarks/run.py $(ARGS)

zip: .venv/installed
	$(BIN)/sk6812 install --zip sk6812-plugin.zip

.venv/installed: setup.cfg
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
