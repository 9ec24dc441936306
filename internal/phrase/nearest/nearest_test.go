package nearest

import (
	"strconv"
	"strings"
	"testing"
)

func TestOnlyNearNamesAreOffered(t *testing.T) {
	known := []string{"Bern", "Zürich", "Frankfurt am Main", "Dove", "a", "12"}
	for name, want := range map[string]string{
		"Bren": "Bern", "BERNE": "Bern", "Zuerich": "Zürich", "Frankfurt": "Frankfurt am Main",
		"Total": "", "Rome": "", "x": "", "13": "", "": "",
	} {
		got := Hint(name, known)
		if want == "" && got != "" || want != "" && !strings.Contains(got, strconv.Quote(want)) {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}
