# Each target installs what it needs first, on Debian and its relatives.

VERSION ?= 0.1.0+git$(shell git log -1 --format=%cd.%h --date=format:%Y%m%d 2>/dev/null || echo 0)
GO_BUILD = go build -ldflags '-X main.version=$(VERSION)'
PROGRAM = vkview$(shell go env GOEXE)

# The Vulkan SDK's installer sets this variable, but tells no compiler. The folder is Include on Windows.
ifdef VULKAN_SDK
export CGO_CPPFLAGS += $(foreach folder,Include include,"-I$(subst \,/,$(VULKAN_SDK))/$(folder)")
endif

.PHONY: build run test lint generate corpus bench fuzz dist clean

build: setup-build
	$(GO_BUILD) -o $(PROGRAM) ./cmd/vkview

run: build
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then ./vkview $(FILE); else \
		./vkview render $(FILE) --ground -o demo.png && echo "There is no display, so the picture is in $(CURDIR)/demo.png"; fi

test: setup-test
	go test -timeout 20m ./...

lint: setup-lint
	build/bin/golangci-lint run --build-tags vkprofile ./...
	go vet ./...
	go vet -tags headless ./cmd/... ./internal/app/window

generate: setup-generate
	go generate ./...
	go run -tags headless ./cmd/vkview manual markdown > docs/commands.md

corpus: build setup-corpus
	tools/corpus.sh

bench: build setup-bench
	xvfb-run -a -s '-noreset -screen 0 1600x1000x24' go run ./tools/peers -model '$(MODEL)' $(WORK)

fuzz:
	tools/fuzz.sh

dist: build setup-dist
	tools/dist.sh '$(VERSION)'

clean:
	rm -rf vkview vkview.exe demo.png build dist

setup-%:
	@tools/setup.sh $*
