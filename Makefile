# `make test` runs every test. `make lint` needs golangci-lint, which .ci/run installs.

GOLANGCI_LINT ?= golangci-lint
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
CONCURRENT := ./agent/... ./board/... ./crypto/sigma/... ./protocols/internal/threshold/proof ./querier/... ./internal/parallel/... ./internal/memboard/...
KERNEL := ./internal/modular/... ./crypto/residue/... ./crypto/ristretto/... ./crypto/paillier/... ./internal/vector/...
# Builds that only check something skip the optimiser on the largest libraries.
QUICK := $(foreach library,nats-io klauspost,-gcflags='github.com/$(library)/...=-N -l -dwarf=false')

export CGO_ENABLED := 0

.PHONY: build test test-go test-portable test-race test-processes soak second-look lint cross mutate dist clean

build:
	go build -o tmix ./cmd/tmix

test: test-go test-portable test-race test-processes

test-go:
	go test ./...

# The archives in internal/vector hold every kernel to the same bytes. A processor with IFMA would otherwise never run the
# kernels for one without.
test-portable:
	GODEBUG=cpu.avx512f=off go test -count 1 $(KERNEL)
	go test $(QUICK) -tags purego $(KERNEL)

test-race:
	CGO_ENABLED=1 go test $(QUICK) -race -short $(CONCURRENT)

test-processes: build
	TMIX=$(CURDIR)/tmix scripts/e2e.sh
	TMIX=$(CURDIR)/tmix scripts/chaos.sh --short

# Kills, freezes and lost stores, over both schemes. It takes a quarter of an hour.
FAULTS ?= 1000
SEED ?= 1
soak: build
	TMIX=$(CURDIR)/tmix scripts/soak.sh --faults $(FAULTS) --seed $(SEED)

# What a repeated command costs beside an audit, in both schemes.
second-look: build
	TMIX=$(CURDIR)/tmix scripts/second-look.sh 20000 --threshold 2
	TMIX=$(CURDIR)/tmix scripts/second-look.sh 3000
	TMIX=$(CURDIR)/tmix scripts/second-look.sh 100000 --threshold 2

lint:
	@test -z "$$(gofmt -l .)" || { echo "gofmt would change:"; gofmt -l .; exit 1; }
	go vet ./...
	$(GOLANGCI_LINT) run ./...

cross:
	go run ./scripts/platforms $(filter-out linux/amd64 darwin/amd64,$(PLATFORMS))

# Turns each verifier check off in turn, and expects a test to fail. It is slow.
mutate:
	nice go run ./scripts/mutate

dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; suffix=; [ $$os != windows ] || suffix=.exe; \
		GOOS=$$os GOARCH=$$arch go build -trimpath -ldflags "-s -w -X main.release=$(VERSION)" \
			-o dist/tmix-$$os-$$arch$$suffix ./cmd/tmix; \
		go run ./scripts/notices $$platform ./cmd/tmix > dist/NOTICES-$$os-$$arch.txt; \
	done
	cd dist && { sha256sum tmix-* 2>/dev/null || shasum -a 256 tmix-*; } > SHA256SUMS

clean:
	rm -rf tmix dist .tools
