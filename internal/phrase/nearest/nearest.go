// Package nearest suggests the name that a user probably meant.
package nearest

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// longest bounds the quadratic cost of comparing two names.
const longest = 100

// Hint returns `; did you mean "x"?` for the known name closest to name, or ""
// when none is near. One number is no misspelling of another.
func Hint(name string, known []string) string {
	if len(name) > longest || strings.Trim(name, "0123456789") == "" {
		return ""
	}
	name = strings.ToLower(name)
	best, least := "", -1
	for _, other := range known {
		if len(other) > longest {
			continue
		}
		lower := strings.ToLower(other)
		if edits := levenshtein.ComputeDistance(name, lower); (least < 0 || edits < least) && near(name, lower, edits) {
			best, least = other, edits
		}
	}
	if least < 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// near allows a slip for every three letters, two letters swapped, or a name cut short.
func near(a, b string, edits int) bool {
	lengths := []int{utf8.RuneCountInString(a), utf8.RuneCountInString(b)}
	letters := func(s string) []rune { return slices.Sorted(slices.Values([]rune(s))) }
	return edits <= max(1, slices.Min(lengths)/3) && edits < slices.Max(lengths) ||
		edits == 2 && slices.Equal(letters(a), letters(b)) ||
		slices.Min(lengths) >= 3 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}
