// Package words writes counts, shares and times for people.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Count writes "1 link" or "2 links".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(strconv.Itoa(n)) + " " + noun
}

// Number writes decimal digits with commas, or to three figures if there are many.
func Number(digits string) string {
	const most = 15
	if len(digits) > most {
		return fmt.Sprintf("%s.%se%d", digits[:1], digits[1:3], len(digits)-1)
	}
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Percent writes a share. It rounds down, so that 100% means all.
func Percent(share float64) string {
	return strconv.FormatFloat(math.Floor(share*1000)/10, 'f', -1, 64) + "%"
}

// Duration writes a time to about three figures.
func Duration(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%.3g ms", min(d.Seconds()*1000, 999))
	case d < time.Minute:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 72*time.Hour:
		return d.Round(time.Second).String()
	}
	return Count(int(d.Hours()/24), "day")
}

// Some writes the first few of a list of names, in quotes.
func Some(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
