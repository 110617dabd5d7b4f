PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
# uv is several times faster than pip, but does not read pip's settings. It stands back if those name an index or a proxy.
UV := ! $(BIN)/python -m pip config list | grep -Eq '^[^=]*(index|proxy)' && $(PIP) uv==0.13.15 && \
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint constraints.txt
COMPILE := $(BIN)/python -m seiswatch_detectors._compile
LOWEST ?= .venv-lowest
MAVEN := MAVEN_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC $$MAVEN_OPTS" mvn --batch-mode --quiet
FETCH_KAFKA := $(MAVEN) --file tests/support/kafka/pom.xml dependency:copy-dependencies -DoutputDirectory="$(CURDIR)/.kafka/partial"
HAS_JAVA := command -v mvn >/dev/null && java --version 2>/dev/null | grep -Eq '^[a-z]+ (1[7-9]|[2-9][0-9])'
SERVERS := chromium fonts-dejavu-core prometheus prometheus-alertmanager

# The tests start hundreds of processes. Each module is compiled once, when it is first imported, and not at the install.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo test quick pytest kafka test-lowest test-servers lint docs catalogs bench skill clean

install: .venv/installed

demo: install
	$(BIN)/seiswatch demo $(if $(PORT),--port $(PORT))

test:
	$(MAKE) --jobs=4 lint pytest NEEDED="kafka $(if $(and $(CI),$(shell test `id -u` = 0 && command -v apt-get)),test-servers)"

# No process, broker, browser or real catalog, and nothing marked slow.
quick: .venv/installed-test
	$(BIN)/pytest --quick --numprocesses auto --maxprocesses 4 --dist loadfile -r fE --durations 5

# Many tests wait on a daemon or a broker, so four workers keep two cores busy.
pytest: .venv/installed-test $(NEEDED)
	$(BIN)/pytest --numprocesses 4 --dist loadfile --fork-commands

# Apache Kafka's jars. Without them the tests use a stand-in, which CI does not accept.
kafka:
	@$(MAKE) --no-print-directory --silent .kafka/jars $(if $(CI),,|| echo "The tests will use a stand-in for Apache Kafka.")

.kafka/jars: tests/support/kafka/pom.xml
	$(HAS_JAVA) || { echo "Apache Kafka needs Java 17 or later, and Maven."; exit 1; }
	rm -rf .kafka
	$(FETCH_KAFKA) || { sleep 10; $(FETCH_KAFKA) --update-snapshots; }
	mv .kafka/partial $@

# Every dependency at the lower bound that pyproject.toml gives it, in an environment of its own.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest $(TESTS)

lint: .venv/test-packages
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Debian starts these as services, so they are installed unasked only in CI. Without them their tests skip.
test-servers:
	dpkg --status $(SERVERS) >/dev/null 2>&1 || { apt-get update -qq && \
		DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $(SERVERS) >/dev/null; }

docs: .venv/installed-test
	$(BIN)/python -m docs.generate

catalogs: install
	$(BIN)/python -m seiswatch.messages.catalogs $(NEW)

bench: .venv/installed-bench kafka
	$(BIN)/python -m benchmarks.speed $(ONLY)

skill: .venv/installed-bench
	$(BIN)/python -m benchmarks.skill $(STUDY)

clean:
	rm -rf .venv .kafka $(LOWEST) .mypy_cache .ruff_cache .pytest_cache .import_linter_cache dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("seiswatch needs Python 3.11 or later; set PYTHON")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	$(COMPILE)
	touch $@

.venv/test-packages: pyproject.toml constraints.txt | $(BIN)/python
	$(UV) --editable '.[test]' || $(PIP) --no-compile --editable '.[test]'
	touch $@

.venv/installed-test: .venv/test-packages
	$(COMPILE)
	touch .venv/installed $@

# This peer pins old versions of numpy and numba, but runs on the current ones.
.venv/installed-bench: .venv/installed-test
	$(PIP) --editable '.[test,bench]'
	$(PIP) --no-deps spiketraindist
	touch $@

$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv $(LOWEST)
	sed -nE 's/^ +"([a-z0-9-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --constraint $(LOWEST)/pins.txt --editable '.[test]'
	touch $@
