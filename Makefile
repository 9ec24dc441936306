VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
BENCH ?= .
FUZZTIME ?= 2m
PYTHON ?= python3
VENV ?= .venv
LINTER := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
# The releases whose exported names must keep working.
RELEASES ?= df46360 99659fd

export CGO_ENABLED := 0
BUILD := go build -trimpath -ldflags '-s -w -X symfree/internal/version.stamp=$(VERSION)'
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: build run install dist test test-race test-slurm test-namespaces test-faults lint api bench fuzz clean
.PHONY: venv test-python test-python-slurm lint-python bench-peers bench-gnpy

build:
	$(BUILD) -o bin/symfree ./cmd/symfree

run: build
	bin/symfree solve nsfnet --traffic uniform --seed 1

install: build
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/symfree '$(DESTDIR)$(PREFIX)/bin/symfree'

dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
	  name=symfree-$(VERSION)-$${platform%/*}-$${platform#*/}; \
	  GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o dist/$$name/symfree ./cmd/symfree; \
	  cp -R README.md docs examples configs dist/$$name; \
	  rm dist/$$name/configs/*.go; \
	  tar -C dist -czf dist/$$name.tar.gz $$name; \
	  rm -r dist/$$name; \
	  GOOS=$${platform%/*} GOARCH=$${platform#*/} $(PYTHON) -m pip wheel --quiet --no-deps --wheel-dir dist .; \
	done
	cd dist && { sha256sum *.tar.gz *.whl 2>/dev/null || shasum -a 256 *.tar.gz *.whl; } >SHA256SUMS

test:
	go test ./...

# The race detector needs cgo, and slows a search tenfold; -short draws fewer cases.
test-race:
	CGO_ENABLED=1 go test -race -short -timeout 20m ./kernel/... ./worker ./coordinator ./internal/search/...

# $(call need,PROGRAMS,PACKAGES) installs Debian's packages unless all the programs are there.
need = for program in $(1); do PATH="$$PATH:/usr/sbin" command -v $$program >/dev/null || { $(SUDO) apt-get update -qq && \
  $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $(2); exit; }; done
TEST_AS_ROOT := PATH="$$PATH:/usr/sbin" go test $(if $(SUDO),-exec $(SUDO)) -count=1 -timeout 20m ./cmd/symfree

test-slurm:
	@$(call need,slurmctld slurmd slurmdbd munged mariadbd,slurm-wlm slurmdbd munge mariadb-server-core)
	$(TEST_AS_ROOT) -tags slurm -run '^TestSlurm$$'

test-namespaces:
	@$(call need,ip,iproute2)
	$(TEST_AS_ROOT) -run '^TestNamespaces$$' -parallel 8 -namespaces

test-faults:
	go test -count=1 -timeout 2h -run '^TestFaults$$' ./cmd/symfree -fault-rounds 200

lint:
	go vet -tags slurm ./...
	go run $(LINTER) run

api:
	go -C internal/apicheck test
	@set -e; tmp=$$(mktemp -d); trap 'rm -rf "$$tmp"' EXIT; status=0; \
	go -C internal/apicheck build -o "$$tmp/apicheck"; \
	for release in $(RELEASES); do \
	  git cat-file -e "$$release^{commit}" 2>/dev/null || git fetch --quiet --unshallow; \
	  git archive --prefix "$$release/" --output "$$tmp/release.tar" "$$release"; \
	  tar -C "$$tmp" -xf "$$tmp/release.tar"; \
	  if "$$tmp/apicheck" "$$tmp/$$release" .; then echo "The API of $$release is kept."; else echo "The API of $$release is not kept."; status=1; fi; \
	done; exit $$status

bench:
	go test -p 1 -timeout 3h -run '^$$' -bench '$(BENCH)' -benchtime 1x ./bench ./kernel/... ./coordinator ./worker

# The package is installed anew each time, so that its binary is the checkout's.
venv:
	test -x '$(VENV)/bin/pip' || $(PYTHON) -m venv '$(VENV)'
	'$(VENV)/bin/pip' install --quiet --disable-pip-version-check --editable '.[dev]'

test-python: venv
	'$(VENV)/bin/pytest' --numprocesses 2 --dist loadfile

test-python-slurm: venv
	@$(call need,slurmctld slurmd munged,slurm-wlm munge)
	$(SUDO) env PATH="$$PATH:/usr/sbin" PYTHONDONTWRITEBYTECODE=1 '$(VENV)/bin/pytest' -m slurm -p no:cacheprovider

lint-python: venv
	'$(VENV)/bin/ruff' check
	'$(VENV)/bin/ruff' format --check
	'$(VENV)/bin/mypy'

bench-peers: venv
	PEER_PYTHON='$(abspath $(VENV))/bin/python' go test -timeout 1h -run '^$$' -bench '^Benchmark(Peers|Blocking)$$' -benchtime 1x ./bench

bench-gnpy: venv
	'$(VENV)/bin/python' bench/conus.py

fuzz:
	set -e; for package in $$(grep -rl --include='*_test.go' '^func Fuzz' . | xargs dirname | sort -u); do \
	  for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
	    go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) $$package; \
	  done; \
	done

clean:
	rm -rf bin dist .venv
