VERSION ?= $(shell git describe --tags --always --dirty)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST ?= dist
THESIS ?= results/thesis

TEST_INTEGRATION = go test -vet=off -tags integration -run '^TestIntegration' -count 1 -timeout 60m
INTEGRATION = $(sort $(dir $(shell grep -rl --include '*_test.go' '^func TestIntegration' .)))
# These packages time a real server, core or drive, so each runs alone.
TIMED = ./internal/capture/postgres/live/ ./internal/dev/validate/ ./internal/disktiming/

.PHONY: build test integration lint bench validate thesis dist

build:
	go build ./cmd/dbsim

# lint does the vetting.
test:
	go test -vet=off ./...

# Needs Chromium, Slurm, PostgreSQL and gdb, which .ci/run installs, and the public traces under $DBSIM_SHARED.
integration:
	$(TEST_INTEGRATION) $(filter-out $(TIMED),$(INTEGRATION))
	$(TEST_INTEGRATION) -p 1 $(TIMED)
	@[ -n "$$DBSIM_SHARED" ] || echo 'The checks against public traces were SKIPPED, since DBSIM_SHARED is not set. See CONTRIBUTING.md.'

lint:
	go build ./...
	go vet -tags integration ./...
	golangci-lint run --build-tags integration ./...

# docs/performance.md explains CACHESIM and LIBRARY.
bench:
	go run ./internal/dev/bench $(if $(CACHESIM),-cachesim '$(CACHESIM)') $(if $(LIBRARY),-library '$(LIBRARY)') $(BENCHFLAGS)

# Needs root, two idle cores, PostgreSQL 18 and go-tpc: see docs/validation.md.
validate:
	go run -tags integration ./internal/dev/validate $(VALIDATEFLAGS)

# Stored runs go first, since a change to the model need not change their ids.
thesis:
	rm -rf '$(THESIS)/runs'
	go run ./cmd/dbsim reproduce --force --out '$(THESIS)'

dist:
	set -e; for platform in $(PLATFORMS); do \
		name=dbsim-$(VERSION)-$${platform%/*}-$${platform#*/}; \
		mkdir -p '$(DIST)'/$$name; \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} go build -trimpath -o '$(DIST)'/$$name/ \
			-ldflags '-s -w -X github.com/dbsim/dbsim/cli.version=$(VERSION)' ./cmd/dbsim; \
		git ls-files '*.md' LICENSE CITATION.cff 'configs/*.json' 'configs/*.yaml' docs examples results/thesis | tar -cf - -T - | tar -xf - -C '$(DIST)'/$$name; \
		tar -czf '$(DIST)'/$$name.tar.gz -C '$(DIST)' $$name; \
		rm -r '$(DIST)'/$$name; \
	done
