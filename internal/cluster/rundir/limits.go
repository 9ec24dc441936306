package rundir

import (
	"errors"
	"io/fs"
	"time"

	"symfree/internal/files/safefile"
	"symfree/rsa"
)

const limitsFile = "limits.json"

type limits struct {
	Format int   `json:"format"`
	Time   int64 `json:"time_ns"`
	Turns  int64 `json:"turns"`
}

// ReadLimits returns the limits that the search was last started or submitted with.
func (d Dir) ReadLimits() (rsa.Limits, error) {
	var file limits
	err := d.ReadJSON(limitsFile, &file)
	if errors.Is(err, fs.ErrNotExist) { // then a checkpoint has them, or there are none
		c, err := d.peek(checkpointFile)
		if err != nil {
			c, _ = d.peek(previousFile)
		}
		return rsa.Limits{Time: time.Duration(c.LimitTime), Turns: c.LimitTurns}, nil
	}
	return rsa.Limits{Time: time.Duration(file.Time), Turns: file.Turns}, err
}

// WriteLimits stores the limits, for a later start that names none.
func (d Dir) WriteLimits(l rsa.Limits) error {
	if old, err := d.ReadLimits(); err == nil && old == l {
		return nil
	}
	return d.WriteJSON(limitsFile, &limits{Format, int64(l.Time), l.Turns}, safefile.Shared)
}
