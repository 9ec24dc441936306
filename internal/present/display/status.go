package display

import (
	"io"
	"slices"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/jsonfile"
	"symfree/rsa"
)

// Status writes a run's status for a person, with what it waits for below its state.
func Status(w io.Writer, s *rundir.Status) error {
	facts := StatusFacts(s)
	if s.Waiting != "" {
		facts = slices.Insert(facts, 1, Fact{"waiting", s.Waiting})
	}
	return Write(w, facts)
}

// StatusAsJSON writes the fields of a run's result, if it has one, and its own.
func StatusAsJSON(w io.Writer, dir rundir.Dir, s *rundir.Status) error {
	type fields struct {
		runFields
		Waiting string     `json:"waiting,omitempty"`
		Dir     rundir.Dir `json:"dir"`
	}
	run := fields{runFields{s.State, s.Error, s.Warning, s.Share, s.Workers, s.Threads, s.Rate, s.Updated, s.Study}, s.Waiting, dir}
	if s.Search == nil {
		return jsonfile.Write(w, struct {
			Format int `json:"format"`
			fields
		}{rsa.Format, run})
	}
	return jsonfile.Write(w, struct {
		*rsa.Result
		fields
	}{s.Search, run})
}
