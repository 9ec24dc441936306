package display

import (
	"io"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/jsonfile"
	"symfree/rsa"
)

// runFields are what `status --json` adds to a result's.
type runFields struct {
	State   rundir.State  `json:"state"`
	Error   string        `json:"error,omitempty"`
	Share   float64       `json:"share"`
	Workers int           `json:"workers"`
	Threads int           `json:"threads"`
	Rate    string        `json:"rate"`
	Updated time.Time     `json:"updated"`
	Cells   *rundir.Cells `json:"cells,omitempty"`
}

// StatusJSON writes a run's status: the fields of its result, if it has one, and its own.
func StatusJSON(w io.Writer, s *rundir.Status) error {
	run := runFields{s.State, s.Error, s.Share, s.Workers, s.Threads, s.Rate, s.Updated, s.Study}
	if s.Search == nil {
		return jsonfile.Write(w, struct {
			Format int `json:"format"`
			runFields
		}{rsa.Format, run})
	}
	return jsonfile.Write(w, struct {
		*rsa.Result
		runFields
	}{s.Search, run})
}
