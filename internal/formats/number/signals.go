package number

// Rates as planners write them: by the name of a signal, and several at a time.

import (
	"regexp"
	"strconv"
	"strings"
)

// signals gives the nominal Gbps of those of G.709, SDH and SONET, in lower case without spaces or hyphens.
var signals = map[string]float64{
	"ge": 1, "gbe": 1, "gige": 1,
	"odu0": 1.25, "odu1": 2.5, "odu2": 10, "odu2e": 10, "odu3": 40, "odu4": 100,
	"otu1": 2.5, "otu1e": 10, "otu2": 10, "otu2e": 10, "otu3": 40, "otu4": 100,
	"stm1": 0.155, "stm4": 0.622, "stm16": 2.5, "stm64": 10, "stm256": 40,
	"oc3": 0.155, "oc12": 0.622, "oc48": 2.5, "oc192": 10, "oc768": 40,
}

var (
	hundreds = regexp.MustCompile(`^o[td]uc([1-9]\d?)$`)
	// These begin with their Gbps: 400ZR+, 100G-LR4, 10GBASE-SR, 16GFC.
	optics = regexp.MustCompile(`^([1-9]\d*)(?:(?:g(?:be|e)?)?(?:open)?zr[+p]?|g(?:ige|fc|base\w*|(?:be|e)?(?:[sdfle]r\d*|cwdm4|lan|wan|lanphy|wanphy|eth|ethernet)))$`)
	plain  = strings.NewReplacer(" ", "", "-", "", "_", "")
)

// Signal returns the Gbps of a name such as OTU4, OTUC2, STM-64 or 400ZR.
func Signal(name string) (gbps float64, known bool) {
	if strings.HasPrefix(name, "-") {
		return 0, false
	}
	name = plain.Replace(strings.ToLower(name))
	if match := hundreds.FindStringSubmatch(name); match != nil {
		n, _ := strconv.Atoi(match[1])
		return 100 * float64(n), true
	}
	if match := optics.FindStringSubmatch(name); match != nil {
		gbps, err := Finite(match[1])
		return gbps, err == nil
	}
	gbps, known = signals[name]
	return gbps, known
}

var (
	product = regexp.MustCompile(`^(.+?)\s*[xX×*]\s*(.+)$`)
	times   = regexp.MustCompile(`^[1-9]\d{0,6}$`)
)

// Times takes "2x100G" or "100G x 2" apart. Any other text is one of itself; so is "40x10",
// where neither a unit nor the order tells which is the count.
func Times(text string) (count int, each string) {
	if !strings.ContainsAny(text, "xX×*") {
		return 1, text
	}
	match := product.FindStringSubmatch(text)
	if match == nil {
		return 1, text
	}
	before, after := match[1], match[2]
	if !isPlain(before) {
		before, after = after, before
	}
	count, _ = strconv.Atoi(before)
	value, _, _ := Either(after)
	if !times.MatchString(before) || isPlain(after) && value < float64(count) {
		return 1, text
	}
	return count, after
}

func isPlain(text string) bool { return Is(text) && !HasUnit(text) }

// IsRate reports whether a cell is a number or a signal, or several of one.
func IsRate(cell string) bool {
	_, each := Times(cell)
	if Is(each) {
		return true
	}
	_, known := Signal(each)
	return known
}
