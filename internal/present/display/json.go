package display

import (
	"time"

	"symfree/internal/cluster/rundir"
)

// runFields are what `status --json` adds to a result's.
type runFields struct {
	State   rundir.State  `json:"state"`
	Error   string        `json:"error,omitempty"`
	Warning string        `json:"warning,omitempty"`
	Share   float64       `json:"share"`
	Workers int           `json:"workers"`
	Threads int           `json:"threads"`
	Rate    string        `json:"rate"`
	Updated time.Time     `json:"updated"`
	Cells   *rundir.Cells `json:"cells,omitempty"`
}
