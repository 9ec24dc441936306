package naming

// Names that are typed freely, as those of risks and groups are, and may be one name in two spellings.

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	wholeFloat   = regexp.MustCompile(`^(\d+)\.0+$`)
	wordOrNumber = regexp.MustCompile(`\pL+|\pN+`)
)

// Whole returns "102" for "102.0", as pandas writes a column of numbers with gaps. It leaves other names alone.
func Whole(name string) string { return wholeFloat.ReplaceAllString(name, "$1") }

// Words returns the words and numbers of a name, without case, accents and leading zeros.
func Words(name string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(Fold(name)))
	words := wordOrNumber.FindAllString(plain, -1)
	for i, word := range words {
		words[i] = strings.TrimLeft(word[:len(word)-1], "0") + word[len(word)-1:]
	}
	return words
}

// Alike returns pairs of names that differ only in case, punctuation, accents, leading
// zeros, the order of their words, or a slip in a long word.
func Alike(names []string) (pairs [][2]string) {
	first := map[string]string{}
	for _, name := range names {
		other := ""
		for _, key := range spellings(name) {
			if earlier, taken := first[key]; !taken {
				first[key] = name
			} else if earlier != name {
				other = earlier
			}
		}
		if other != "" {
			pairs = append(pairs, [2]string{other, name})
		}
	}
	return pairs
}

// spellings returns keys of which names that are alike share one. Two words are a slip
// apart if they become the same when each loses a letter at most.
func spellings(name string) []string {
	const shortest, longest = 5, 60 // "east" is no slip for "west"
	words := Words(name)
	if len(words) == 0 || len(name) > longest {
		return []string{Fold(name)}
	}
	var letters, numbers []string
	for _, word := range words {
		if unicode.IsNumber([]rune(word)[0]) {
			numbers = append(numbers, word)
		} else {
			letters = append(letters, word)
		}
	}
	key := func(letters ...string) string { return strings.Join(letters, "") + " " + strings.Join(numbers, " ") }
	keys := []string{key(letters...), key(slices.Sorted(slices.Values(letters))...)}
	for i, word := range letters {
		runes := []rune(word)
		for at := 0; at < len(runes) && len(runes) >= shortest; at++ {
			keys = append(keys, key(strings.Join(letters[:i], ""), string(runes[:at]), string(runes[at+1:]), strings.Join(letters[i+1:], "")))
		}
	}
	return keys
}
