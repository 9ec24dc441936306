// Package display writes what a person reads in a terminal: progress, summaries and status.
package display

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/term"

	"symfree/internal/cluster/rundir"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

const (
	firstShown    = 500 * time.Millisecond // shorter work leaves no line in a log, and a shorter stage none at all
	stageInterval = 200 * time.Millisecond
	logInterval   = 2 * time.Second // between two lines of progress in a log, at first; it grows with the run
)

// A Meter shows progress on one line of a terminal, or now and then in a log, with
// other messages above it. It is safe for concurrent use.
type Meter struct {
	out      *os.File
	quiet    bool
	terminal bool

	mu    sync.Mutex
	aim   rsa.Objective
	shown bool
	next  time.Duration
	stage *time.Timer // that shows the current stage
}

// NewMeter writes to out. A quiet meter shows messages but no progress.
func NewMeter(out *os.File, quiet bool) *Meter {
	return &Meter{out: out, quiet: quiet, terminal: term.IsTerminal(int(out.Fd())) && os.Getenv("TERM") != "dumb", next: firstShown}
}

// Aim says what the value of a search is, for [Meter.Search].
func (m *Meter) Aim(objective rsa.Objective) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.aim = objective
}

// Search shows the progress of a search.
func (m *Meter) Search(p rsa.Progress) {
	if p.Placed > 0 {
		m.show(p, "first plan: "+words.Percent(p.Placed)+" of the connections placed")
		return
	}
	if p.Value == rsa.NoPlan {
		m.show(p, noPlanYet)
		return
	}
	m.mu.Lock()
	value := "best"
	if m.aim == rsa.MinBlocking {
		value = "blocked traffic"
	}
	m.mu.Unlock()
	m.show(p, fmt.Sprintf("%s %d, bound %d, %s covered", value, p.Value, p.LowerBound, words.Percent(p.Share)))
}

const noPlanYet = "no plan within the tuning ranges yet"

// Study returns a function that shows the progress of a study of so many cells.
func (m *Meter) Study(cells int) func(rsa.Progress) {
	return func(p rsa.Progress) {
		done := words.Number(strconv.Itoa(int(math.Round(p.Share * float64(cells)))))
		m.show(p, fmt.Sprintf("%s of %s done (%s)", done, words.Count(cells, "cell"), words.Percent(p.Share)))
	}
}

// Run shows the progress of a run in another process.
func (m *Meter) Run(s *rundir.Status, elapsed time.Duration) {
	p := rsa.Progress{Share: s.Share, Workers: s.Workers, Elapsed: elapsed}
	if s.Study != nil {
		if rate, _ := strconv.ParseFloat(s.Rate, 64); rate > 0 {
			p.Left = time.Duration(min(float64(s.Study.Total-s.Study.Done)/rate, 1e9) * float64(time.Second))
		}
		m.Study(s.Study.Total)(p)
	}
	if s.Search == nil {
		return
	}
	p.Value, p.LowerBound = s.Search.Value, s.Search.LowerBound
	m.Aim(s.Search.Objective)
	m.Search(p)
}

func (m *Meter) show(p rsa.Progress, line string) {
	if p.Workers > 0 {
		line += ", " + words.Count(p.Workers, "worker")
	}
	line += ", " + words.Duration(p.Elapsed) + " gone"
	if p.Left > 0 {
		line += ", about " + words.Duration(p.Left) + " left"
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.write(line, p.Elapsed, &m.next)
}

// write shows a line of progress; in a log, only if its time has come.
func (m *Meter) write(line string, elapsed time.Duration, next *time.Duration) {
	switch {
	case m.quiet:
	case m.terminal:
		if width, _, err := term.GetSize(int(m.out.Fd())); err == nil && width > 1 {
			line = line[:min(len(line), width-1)]
		}
		m.shown = true
		fmt.Fprint(m.out, "\r", line, "\x1b[K")
	case elapsed >= *next:
		*next = elapsed + min(max(logInterval, elapsed/4), 5*time.Minute)
		fmt.Fprintln(m.out, line)
	}
}

// Stage names the work that begins now, such as "finding paths". If it lasts, it is
// shown with its time until the next stage or [Meter.Clear].
func (m *Meter) Stage(name string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	began, next := time.Now(), time.Duration(0)
	var timer *time.Timer
	timer = time.AfterFunc(firstShown, func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		if m.stage == timer {
			elapsed := time.Since(began)
			m.write(name+", "+words.Duration(elapsed)+" gone", elapsed, &next)
			timer.Reset(stageInterval)
		}
	})
	m.stage = timer
}

// Log writes a message.
func (m *Meter) Log(message string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	fmt.Fprintln(m.out, "symfree:", Plain(message))
}

// Clear ends the stage, and takes the progress line away.
func (m *Meter) Clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.stage = nil
	m.erase()
}

func (m *Meter) erase() {
	if m.shown {
		m.shown = false
		fmt.Fprint(m.out, "\r\x1b[K")
	}
}

// Plain keeps a user's text from steering the terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
