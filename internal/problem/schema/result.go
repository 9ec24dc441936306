package schema

import (
	"math"
	"time"
)

// A Status says how far a search got.
type Status string

// The statuses.
const (
	Optimal  Status = "optimal"  // the value equals the lower bound
	Complete Status = "complete" // the whole (k, c) space is accounted for
	Stopped  Status = "stopped"  // neither
)

// A Scope says for which plans a lower bound holds.
type Scope string

// The scopes.
const (
	ScopeCandidates Scope = "candidate-paths" // plans on each connection's k paths
	ScopeAnyRoute   Scope = "any-route"       // plans on any path that the instance allows
)

// A Result is the file that a search delivers.
type Result struct {
	Format    int       `json:"format"`
	Objective Objective `json:"objective"`
	K         int       `json:"k"` // with KAuto, the most paths that a connection was given
	KAuto     bool      `json:"k_auto,omitzero"`
	C         int       `json:"c"`
	CAll      bool      `json:"c_all,omitzero"`
	Metric    Metric    `json:"metric,omitempty"`
	Priority  Priority  `json:"priority,omitempty"`
	Seed      int64     `json:"seed"`
	Flags     []string  `json:"flags,omitempty"` // those of the instance

	Value       int      `json:"value"`
	LowerBound  int      `json:"lower_bound"`
	Status      Status   `json:"status"`
	BoundProof  Proof    `json:"bound_proof,omitempty"`
	BoundScope  Scope    `json:"bound_scope,omitempty"`
	Offered     int      `json:"offered,omitzero"` // for min-blocking: all the traffic, counted as the value is
	HighestSlot int      `json:"highest_slot"`
	Fit         *Fit     `json:"fit,omitempty"` // when the instance has a capacity, but for min-blocking
	SPLB        int      `json:"splb"`
	H           *float64 `json:"h,omitempty"` // for min-max
	Space       Coverage `json:"space"`
	Seconds     float64  `json:"seconds"`
	Gains       *Gains   `json:"gains,omitempty"` // of a search by any means that is not optimal

	// Caveats say in words where the search was not quite what was asked for.
	Caveats []string `json:"caveats,omitempty"`

	Certificate *Certificate `json:"certificate,omitempty"`
	History     []Moment     `json:"history,omitempty"`
	// Network is the instance as it was solved, less its connections, groups and guard pairs.
	Network     *Instance    `json:"network,omitempty"`
	Assignments []Assignment `json:"assignments,omitzero"`
	// Blocked lists the connections that min-blocking leaves out, and BlockedConnections
	// repeats what the instance says of each.
	Blocked            []Blocked    `json:"blocked,omitzero"`
	BlockedConnections []Connection `json:"blocked_connections,omitempty"`
	// MissingBackups lists the pinned connections that min-blocking leaves without the backup that
	// they ask for. They are among the Assignments, and count in the value as if they were blocked.
	MissingBackups []Blocked `json:"missing_backups,omitempty"`
}

// Blocked names a connection that is not carried.
type Blocked struct {
	ID     string `json:"id"`
	Reason Reason `json:"reason"`
}

// A Reason says why a connection is blocked. The first that applies is given.
type Reason string

// The reasons.
const (
	NoPath      Reason = "no-path"      // none joins its ends
	OutOfReach  Reason = "reach"        // none is within its limits and the modulation table's, passes its via nodes and keeps off what it must avoid
	NotDisjoint Reason = "not-disjoint" // none has a backup, and keeps apart from the carried connections of its groups
	GaveUp      Reason = "gave-up"      // the search for such a path gave up, though there may be one
	FewPaths    Reason = "few-paths"    // there is such a path, but not among those that the search gave it
	NoSpectrum  Reason = "spectrum"
)

// Coverage counts combinations of routing and order, in decimal, as they can pass 2^64.
type Coverage struct {
	Size     string `json:"size"`
	Covered  string `json:"covered"`            // Searched + Pruned
	Searched string `json:"searched,omitempty"` // first fit ran on these
	Pruned   string `json:"pruned,omitempty"`   // proved to be no better
}

// Fit compares a plan with the capacity.
type Fit struct {
	Capacity   int  `json:"capacity"`
	Fits       bool `json:"fits"`
	Impossible bool `json:"impossible"` // the bound proves that no plan fits
	Needed     int  `json:"needed"`     // no plan has a lower highest slot
}

// Gains tell whether more time or more threads would help a search by any means.
type Gains struct {
	Recent  int      `json:"recent"`         // by which the value fell in the second half of the search
	Latest  float64  `json:"latest_seconds"` // when it last fell
	Sharing Sharing  `json:"sharing"`
	Proving *Proving `json:"proving,omitempty"`
	// Relaxing says that the relaxation has yet to end. Its weights raise the bound, and plans are built from them.
	Relaxing bool `json:"relaxing,omitzero"`
}

// Proving says how far branch and cut is with the next bound. Work is in turns of about a millisecond, over all threads.
type Proving struct {
	Bound int     `json:"bound"` // that it will prove, unless a routing fits first
	Share float64 `json:"share"` // of its tree that is closed, by a rough guess, from 0 to 1
	Open  int     `json:"open"`  // subtrees that are known
	Turns int64   `json:"turns"`
	// TurnsLeft follows from Turns and Share. It is 0 while nothing is closed.
	TurnsLeft int64 `json:"turns_left"`
	// Fits says instead that a routing fits at Bound, which is the result's. So no tree can prove more.
	Fits bool `json:"fits,omitzero"`
}

// GainsOf returns the gains that a history of so many seconds shows.
func GainsOf(history []Moment, seconds float64) (g Gains) {
	for i := 1; i < len(history); i++ {
		if fall := history[i-1].Value - history[i].Value; fall != 0 {
			if g.Latest = history[i].Seconds; g.Latest > seconds/2 {
				g.Recent += fall
			}
		}
	}
	return g
}

// Sharing says how threads share one plan. Its counts are those of the latest start.
type Sharing struct {
	Threads int `json:"threads"`
	// SideBySide is how many parts of the size in use fit beside each other, and so how
	// many threads' gains can add up. It is 1 while the plan is searched whole.
	SideBySide int   `json:"side_by_side"`
	Parts      int64 `json:"parts"`     // that have been worked on
	Merged     int64 `json:"merged"`    // of those, the ones that gained
	Overtaken  int64 `json:"overtaken"` // and the ones that another gain made useless
}

// A Moment is the best value and bound at one time of the search.
type Moment struct {
	Seconds    float64 `json:"seconds"`
	Value      int     `json:"value"`
	LowerBound int     `json:"lower_bound"`
}

// An Assignment is one connection's path and block.
type Assignment struct {
	ID         string   `json:"id"`
	Path       []string `json:"path"`
	FirstSlot  int      `json:"first_slot"`
	Slots      int      `json:"slots"`
	Gbps       float64  `json:"gbps,omitzero"`
	Km         *float64 `json:"km,omitempty"`
	Modulation string   `json:"modulation,omitempty"`
	Pinned     bool     `json:"pinned,omitzero"`
	// Fibres has the fibre on each link of the path, counted from 1, if any link of the network has several.
	Fibres []int    `json:"fibres,omitempty"`
	GSNRdB *float64 `json:"gsnr_db,omitempty"`
	// Regenerators holds their nodes, in order. With any, Modulation and GSNRdB are those of the worst segment.
	Regenerators []string `json:"regenerators,omitempty"`
	Parallel     []int    `json:"parallel,omitempty"` // as in a [Path], if some link of it has a number
	Backup       *Backup  `json:"backup,omitempty"`
}

// A Backup is the second path and block of a protected connection. Its fields are those of an [Assignment].
type Backup struct {
	Path         []string `json:"path"`
	FirstSlot    int      `json:"first_slot"`
	Slots        int      `json:"slots"`
	Km           *float64 `json:"km,omitempty"`
	Modulation   string   `json:"modulation,omitempty"`
	Pinned       bool     `json:"pinned,omitzero"`
	Fibres       []int    `json:"fibres,omitempty"`
	GSNRdB       *float64 `json:"gsnr_db,omitempty"`
	Regenerators []string `json:"regenerators,omitempty"`
	Parallel     []int    `json:"parallel,omitempty"`
}

// RelativeToSPLB returns the h of a value.
func RelativeToSPLB(value, splb int) float64 {
	return math.Round(float64(value-splb)/float64(max(splb, 1))*1e6) / 1e6
}

// Progress describes a search under way.
type Progress struct {
	Value, LowerBound int
	Share             float64 // of the space that is covered, from 0 to 1
	// Placed is above 0 while the first plan is being made, and is then the share of the
	// connections that it has. Value and LowerBound are not known yet.
	Placed  float64
	Elapsed time.Duration
	Left    time.Duration // an estimate, or 0 if there is none
	Workers int           // in a cluster run
}

// A Lightpath is one path and block of an [Assignment]: its own, or its backup's.
type Lightpath = Backup

// Lightpaths returns those of an assignment, by leg. The backup may be nil.
func Lightpaths(a *Assignment) [2]*Lightpath {
	return [2]*Lightpath{{a.Path, a.FirstSlot, a.Slots, a.Km, a.Modulation, a.Pinned, a.Fibres, a.GSNRdB, a.Regenerators, a.Parallel}, a.Backup}
}
