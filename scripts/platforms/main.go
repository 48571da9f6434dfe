// Command platforms type-checks tmix for each platform that it is given.
// That takes seconds, where a build for one takes minutes with an empty cache.
//
//	go run ./scripts/platforms darwin/arm64 windows/amd64
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"golang.org/x/tools/go/packages"
)

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: platforms OS/ARCH…")
	}
	for _, platform := range os.Args[1:] {
		if err := check(platform); err != nil {
			log.Fatalf("for %s:\n%v", platform, err)
		}
	}
}

func check(platform string) error {
	system, arch, _ := strings.Cut(platform, "/")
	loaded, err := packages.Load(&packages.Config{
		Mode: packages.LoadAllSyntax, // from source, so that nothing is compiled
		Env:  append(os.Environ(), "GOOS="+system, "GOARCH="+arch, "CGO_ENABLED=0"),
	}, "./cmd/tmix")
	if err != nil {
		return fmt.Errorf("listing the packages: %w", err)
	}
	var faults []error
	for p := range packages.Postorder(loaded) {
		for _, fault := range p.Errors {
			faults = append(faults, fault)
		}
	}
	return errors.Join(faults...)
}
