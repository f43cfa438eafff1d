# Each target installs what it needs first, on Debian and its relatives.

VERSION ?= 0.1.0+git$(shell git log -1 --format=%cd.%h --date=format:%Y%m%d 2>/dev/null || echo 0)
# Draco is built in when its headers are there. This is worked out late, after set-up has run.
TAGS = $(shell echo '\#include <draco/draco_features.h>' | $(CXX) -E -x c++ - >/dev/null 2>&1 && echo draco)
GO_BUILD = go build -ldflags '-X main.version=$(VERSION)'

.PHONY: build run test lint generate corpus bench fuzz dist clean

build: setup-build
	$(GO_BUILD) -tags '$(TAGS)' -o vkview ./cmd/vkview

run: build
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then ./vkview $(FILE); else \
		./vkview render $(FILE) --ground -o demo.png && echo "There is no display, so the picture is in $(CURDIR)/demo.png"; fi

test: setup-test
	go test -tags '$(TAGS)' -timeout 20m ./...

lint: setup-lint
	build/bin/golangci-lint run --build-tags '$(TAGS),vkprofile' ./...
	go vet -tags '$(TAGS)' ./...
	go vet -tags headless ./cmd/... ./internal/app/window

generate: setup-generate
	go generate ./...
	go run -tags headless ./cmd/vkview manual markdown > docs/commands.md

corpus: build setup-corpus
	tools/corpus.sh

bench: build setup-bench
	xvfb-run -a go run ./tools/peers $(WORK)

fuzz:
	tools/fuzz.sh

dist: build setup-dist
	tools/dist.sh '$(VERSION)'

clean:
	rm -rf vkview demo.png build dist

setup-%:
	@tools/setup.sh $*
