package verify_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestTheVerifierSharesNoCodeWithTheSearch(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	search := []string{"symfree/kernel", "symfree/rsa", "symfree/partition", "symfree/internal/problem/routes", "symfree/internal/fibres"}
	for path := range strings.Lines(string(out)) {
		if slices.ContainsFunc(search, func(prefix string) bool { return strings.HasPrefix(path, prefix) }) {
			t.Errorf("it imports %s", path)
		}
	}
}
