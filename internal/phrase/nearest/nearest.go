// Package nearest suggests the name that a user probably meant.
package nearest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// longest bounds the quadratic cost of comparing two names.
const longest = 100

// Hint returns `; did you mean "x"?` for the known name closest to name, or ""
// when there is none to compare with.
func Hint(name string, known []string) string {
	if len(name) > longest {
		return ""
	}
	best, least := "", -1
	for _, other := range known {
		if len(other) > longest {
			continue
		}
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(other)); least < 0 || d < least {
			best, least = other, d
		}
	}
	if least < 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}
