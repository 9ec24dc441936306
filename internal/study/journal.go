package study

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"math/big"
	"os"
	"slices"
	"sync"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/internal/version"
	"symfree/partition"
	"symfree/rsa"
)

// The files of every study's folder, besides those of any run folder.
const (
	versionFile = "version.txt"
	journalFile = "journal"
)

// A Journal holds the finished cells of a study. On disk each is a line: a CRC-32
// and a row in JSON. A line that a crash cut short fails its check, and its cell is
// run again. It is safe for concurrent use.
type Journal struct {
	study Study
	dir   rundir.Dir

	began   time.Time
	resumed int // cells done by then

	mu      sync.Mutex
	rows    map[int]wire.Row
	refused []int        // the cells whose row has a refusal
	pending bytes.Buffer // lines not yet in the file
	writing sync.Mutex
}

// OpenJournal reads the study and the finished cells of a folder.
func OpenJournal(dir rundir.Dir, run *rundir.Run) (*Journal, error) {
	s, err := Read(dir, run)
	if err != nil {
		return nil, err
	}
	j := &Journal{study: s, dir: dir, began: time.Now(), rows: map[int]wire.Row{}}
	data, err := os.ReadFile(dir.Path(journalFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range bytes.Lines(data) {
		var row wire.Row
		if sum, text, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" ")); string(sum) == checksum(text) && json.Unmarshal(text, &row) == nil && j.check(row) == nil {
			j.keep(row)
		}
	}
	j.resumed = len(j.rows)
	return j, nil
}

func (j *Journal) keep(row wire.Row) {
	j.rows[row.Cell] = row
	if row.Refusal != "" {
		j.refused = append(j.refused, row.Cell)
	}
}

// Warning tells of the cells whose last plan the verifier refused, or is "".
func (j *Journal) Warning() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.refused) == 0 {
		return ""
	}
	first := slices.Min(j.refused)
	return fmt.Sprintf("a plan was refused in %d of the cells, first in cell %d (%s): %s", len(j.refused), first, j.study.name(first), j.rows[first].Refusal)
}

func checksum(text []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(text)) }

func (j *Journal) check(r wire.Row) error {
	known := r.Status == rsa.Optimal || r.Status == rsa.Complete || r.Status == rsa.Stopped
	if !known || r.Cell < 0 || r.Cell >= j.study.Cells() || r.LowerBound < 0 || r.LowerBound > r.Value ||
		!(r.Seconds >= 0 && r.Seconds < 1e12) || !j.study.suits(r) {
		return fmt.Errorf("the row of cell %d is malformed", r.Cell)
	}
	return nil
}

// Add records rows, passing over cells that it has. If one is malformed it records none.
func (j *Journal) Add(rows ...wire.Row) error {
	for _, row := range rows {
		if err := j.check(row); err != nil {
			return err
		}
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, row := range rows {
		if _, done := j.rows[row.Cell]; !done {
			text, _ := json.Marshal(row) // its floats are finite
			j.keep(row)
			fmt.Fprintf(&j.pending, "%s %s\n", checksum(text), text)
		}
	}
	return nil
}

// Has reports whether every cell of a range within the study is done.
func (j *Journal) Has(cells partition.Range) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	for cell := cells.Lo.Int64(); cell < cells.Hi.Int64(); cell++ {
		if _, done := j.rows[int(cell)]; !done {
			return false
		}
	}
	return true
}

// Gaps returns the cells that are not done.
func (j *Journal) Gaps() (gaps []partition.Range) {
	j.mu.Lock()
	defer j.mu.Unlock()
	from, total := 0, j.study.Cells()
	for cell := range total + 1 {
		if _, done := j.rows[cell]; done || cell == total {
			if from < cell {
				gaps = append(gaps, partition.Range{Lo: big.NewInt(int64(from)), Hi: big.NewInt(int64(cell))})
			}
			from = cell + 1
		}
	}
	return gaps
}

// Cells counts the cells.
func (j *Journal) Cells() rundir.Cells {
	j.mu.Lock()
	defer j.mu.Unlock()
	return rundir.Cells{Done: len(j.rows), Total: j.study.Cells()}
}

// Progress returns the share done, and an estimate of the time left.
func (j *Journal) Progress(now time.Time) rsa.Progress {
	cells := j.Cells()
	p := rsa.Progress{Share: float64(cells.Done) / float64(cells.Total), Elapsed: now.Sub(j.began)}
	if cells.Done > j.resumed {
		p.Left = time.Duration(float64(p.Elapsed) * float64(cells.Total-cells.Done) / float64(cells.Done-j.resumed))
	}
	return p
}

// Sync puts the rows so far on disk.
func (j *Journal) Sync() error {
	j.writing.Lock()
	defer j.writing.Unlock()
	j.mu.Lock()
	lines := append([]byte("\n"), j.pending.Bytes()...) // the file may end within a line
	j.mu.Unlock()
	if len(lines) == 1 {
		return nil
	}
	file, err := os.OpenFile(j.dir.Path(journalFile), os.O_WRONLY|os.O_APPEND|os.O_CREATE, safefile.Shared)
	if err == nil {
		_, err = file.Write(lines)
		err = cmp.Or(err, file.Sync(), file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", j.dir.Path(journalFile), safefile.Cause(err))
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.pending.Next(len(lines) - 1)
	return nil
}

// Close syncs the journal, and writes the tables and figures of the cells that are done.
func (j *Journal) Close() error {
	if err := cmp.Or(j.Sync(), noteVersion(j.dir)); err != nil {
		return err
	}
	return j.study.write(j.dir, j.Rows())
}

// Study returns what the journal is of.
func (j *Journal) Study() Study { return j.study }

// Rows returns those of the cells that are done, in the order of the cells.
func (j *Journal) Rows() []wire.Row {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.SortedFunc(maps.Values(j.rows), func(a, b wire.Row) int { return a.Cell - b.Cell })
}

// noteVersion adds this release to those that have worked on the folder.
func noteVersion(dir rundir.Dir) error {
	line := "symfree " + version.String() + "\n"
	old, _ := os.ReadFile(dir.Path(versionFile)) // there is none at first
	if bytes.HasSuffix(old, []byte(line)) {
		return nil
	}
	return safefile.Write(dir.Path(versionFile), append(old, line...), safefile.Shared)
}
