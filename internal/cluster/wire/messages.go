// Package wire holds the messages between a coordinator and its workers, and the
// subjects that they travel on. docs/architecture.md describes the protocol.
package wire

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"symfree/partition"
	"symfree/rsa"
)

// Version is the protocol's. Messages of any other are dropped. It must change
// with the messages, and with anything that changes what an index means.
const Version = 4

// A Task is ranges to cover, sent on the work queue. Ranges that do not fit one
// frame are left out, and come in the reply to the claim.
type Task struct {
	ID     uint64  `msgpack:"id"`
	Ranges []Range `msgpack:"ranges"`
}

// A Report is all that a worker ever sends. It claims a task, renews the claim or
// ends it. Whatever a lost report held is sent again in the next.
type Report struct {
	Worker  string `msgpack:"worker"`
	Seq     uint64 `msgpack:"seq"` // rising
	Threads int    `msgpack:"threads"`
	Turns   int64  `msgpack:"turns"` // since the report before
	Leaving bool   `msgpack:"leaving"`
	Trouble string `msgpack:"trouble"` // why the worker gets no work, if it knows
	Failure string `msgpack:"failure"` // why it leaves for good, if that is a fault of the work

	Task    uint64    `msgpack:"task"`    // 0 for none
	Release bool      `msgpack:"release"` // the worker has stopped working on it
	Bare    bool      `msgpack:"bare"`    // it came without its ranges
	Ranges  []Covered `msgpack:"parts"`

	// Standing is that of the plan which the ranges were pruned with. They count only
	// if the coordinator then holds a plan as good.
	Standing Standing `msgpack:"standing"`
	News     News     `msgpack:"news"`
	Rows     []Row    `msgpack:"rows"`
	Hand     Hand     `msgpack:"hand"`
	Proof    []byte   `msgpack:"proof"` // subtrees closed, given back and wanted, as the kernel encodes them
}

// A Hand is what a worker has of the plan's parts.
type Hand struct {
	Finished []PlanPart `msgpack:"finished"`
	Held     []uint64   `msgpack:"held"` // any other that it was dealt is lost
	Wanted   int        `msgpack:"wanted"`
}

// A PlanPart is a part of the plan, as the kernel encodes it.
type PlanPart struct {
	ID   uint64 `msgpack:"id"`
	Data []byte `msgpack:"data"`
}

// A Deal answers a hand.
type Deal struct {
	Dealt     []PlanPart `msgpack:"dealt"`
	Overtaken []uint64   `msgpack:"overtaken"` // held parts that are no longer wanted
	Threads   int        `msgpack:"threads"`   // of all workers
}

// A Reply answers a report.
type Reply struct {
	Seq      uint64   `msgpack:"seq"`     // the report's
	Refused  string   `msgpack:"refused"` // why the report changed nothing, or ""
	Holds    bool     `msgpack:"holds"`   // the task is still the worker's
	Recall   bool     `msgpack:"recall"`  // but it should hand it back
	Ranges   []Range  `msgpack:"ranges"`  // of a task that came bare
	Queue    int      `msgpack:"queue"`   // the number of the work queue
	Standing Standing `msgpack:"standing"`
	News     News     `msgpack:"news"` // what the worker has missed
	Deal     Deal     `msgpack:"deal"`
	Proof    []byte   `msgpack:"proof"` // the answer to the report's
}

// A Notice goes from the coordinator to all workers or to one. It may be lost;
// the next reply says the same.
type Notice struct {
	Standing  Standing `msgpack:"standing"` // with News
	News      News     `msgpack:"news"`
	Recall    uint64   `msgpack:"recall"`    // a task to hand back
	Queue     int      `msgpack:"queue"`     // the number of a new work queue
	Overtaken []uint64 `msgpack:"overtaken"` // parts of the plan to give up
	Ask       bool     `msgpack:"ask"`       // report now, as the proof has work for the worker or wants some back
	LastCall  bool     `msgpack:"last_call"` // hand in all work and leave
	Ended     bool     `msgpack:"ended"`
}

// Standing is how good the sender's best plan and bound are.
type Standing struct {
	Value   int  `msgpack:"value"`
	Highest int  `msgpack:"highest"`
	Bound   int  `msgpack:"bound"`
	Round   int  `msgpack:"round"`   // of the steering weights; 0 for none
	Dealing bool `msgpack:"dealing"` // the coordinator has parts of the plan to deal
}

// News is any of a better plan, a better bound, and later steering weights.
type News struct {
	Plan     *Plan     `msgpack:"plan"`
	Bound    *Bound    `msgpack:"bound"`
	Steering *Steering `msgpack:"steering"`
}

// Steering is the relaxation's weights, from the worker that has come furthest.
type Steering struct {
	Weights rsa.Packing `msgpack:"weights"`
	Round   int         `msgpack:"round"`
}

// Plan is [rsa.Plan] on the wire.
type Plan struct {
	Route     []int32     `msgpack:"route"`
	FirstSlot []int32     `msgpack:"first_slot"`
	Value     int         `msgpack:"value"`
	Highest   int         `msgpack:"highest"`
	Added     []rsa.Route `msgpack:"added"`
}

// Bound is [rsa.Bound] on the wire.
type Bound struct {
	Highest int          `msgpack:"highest"`
	Scope   rsa.Scope    `msgpack:"scope"`
	Proof   rsa.Proof    `msgpack:"proof"`
	Weights []int64      `msgpack:"weights"`
	Packing *rsa.Packing `msgpack:"packing"`
}

// A Row is the outcome of one cell of a study.
type Row struct {
	Cell       int        `msgpack:"cell" json:"cell"`
	C          int        `msgpack:"c" json:"c"`
	K          int        `msgpack:"k" json:"k"`
	Value      int        `msgpack:"value" json:"value"`
	LowerBound int        `msgpack:"lower_bound" json:"lower_bound"`
	SPLB       int        `msgpack:"splb" json:"splb"`
	Status     rsa.Status `msgpack:"status" json:"status"`
	Seconds    float64    `msgpack:"seconds" json:"seconds"`
	// Share is the part of all demand that the high-priority connections hold.
	Share float64 `msgpack:"share" json:"share"`
	// For min-blocking: the traffic of all connections, and how many are blocked for each reason.
	Offered int                `msgpack:"offered,omitempty" json:"offered,omitempty"`
	Blocked map[rsa.Reason]int `msgpack:"blocked,omitempty" json:"blocked,omitempty"`
	// For a failure, whose value is the traffic that it loses: the traffic that it hits, and of that what has a whole backup.
	Hit      int              `msgpack:"hit,omitempty" json:"hit,omitempty"`
	Switched int              `msgpack:"switched,omitempty" json:"switched,omitempty"`
	Lost     Losses           `msgpack:"lost,omitempty" json:"lost,omitempty"`
	Restored []rsa.Assignment `msgpack:"restored,omitempty" json:"restored,omitempty"` // if the study keeps its plans
	// Weights are those of the heaviest links, in a study of growth.
	Weights []Weight `msgpack:"weights,omitempty" json:"weights,omitempty"`
	// Refusal is the verifier's word on a better plan than this row's, which it refused.
	Refusal string `msgpack:"refusal,omitempty" json:"refusal,omitempty"`
}

// Losses holds the places of some connections in their instance, by the reason that they are lost.
type Losses map[rsa.Reason][]int

// A Weight is a link's share of all the weight in a bound.
type Weight struct {
	Link  int     `msgpack:"link" json:"link"`
	Share float64 `msgpack:"share" json:"share"`
}

// A Range is [partition.Range] with its ends as big-endian bytes.
type Range struct {
	Lo []byte `msgpack:"lo"`
	Hi []byte `msgpack:"hi"`
}

// Covered is [partition.Part] on the wire.
type Covered struct {
	Range    Range  `msgpack:"range"`
	Searched uint64 `msgpack:"searched"`
}

// FromRange encodes a range that is not empty.
func FromRange(r partition.Range) Range { return Range{r.Lo.Bytes(), r.Hi.Bytes()} }

// Decode returns the range, which may be empty or lie outside any space.
func (r Range) Decode() partition.Range {
	return partition.Range{Lo: new(big.Int).SetBytes(r.Lo), Hi: new(big.Int).SetBytes(r.Hi)}
}

// FromCovered encodes covered ranges.
func FromCovered(ranges []partition.Part) []Covered {
	encoded := make([]Covered, len(ranges))
	for i, c := range ranges {
		encoded[i] = Covered{FromRange(c.Range), c.Searched}
	}
	return encoded
}

// Decode returns the covered range, which a ledger has yet to check.
func (c Covered) Decode() partition.Part {
	return partition.Part{Range: c.Range.Decode(), Searched: c.Searched}
}

// A Session names one start of one coordinator. It is part of every subject and
// message, so runs can share a server, and a restart leaves old messages behind.
type Session string

// AllSubjects matches the subjects of every session.
const AllSubjects = "symfree.>"

// Reports is the subject that the coordinator answers on.
func (s Session) Reports() string { return "symfree." + string(s) + ".reports" }

// Everyone is the subject of notices to all workers.
func (s Session) Everyone() string { return "symfree." + string(s) + ".all" }

// Worker is the subject of notices to one worker, whose id must pass [ValidID].
func (s Session) Worker(id string) string { return "symfree." + string(s) + ".worker." + id }

// Replies is the subject of replies to one worker.
func (s Session) Replies(id string) string { return "symfree." + string(s) + ".replies." + id }

// A Queue names one of a session's work queues, which replace each other. They count from 1.
type Queue struct {
	Session Session
	Number  int
}

const streamPrefix = "SYMFREE_"

// Stream is the name of the queue's stream.
func (q Queue) Stream() string { return fmt.Sprintf("%s%s_%d", streamPrefix, q.Session, q.Number) }

// Subject is the subject of its tasks.
func (q Queue) Subject() string { return fmt.Sprintf("symfree.%s.tasks.%d", q.Session, q.Number) }

// SessionOf returns the session that a stream belongs to, if it is a work queue.
func SessionOf(stream string) (Session, bool) {
	rest, ok := strings.CutPrefix(stream, streamPrefix)
	id, _, _ := strings.Cut(rest, "_")
	return Session(id), ok && ValidID(id)
}

// Consumer is the name of the work queue's one consumer.
const Consumer = "workers"

// ValidID reports whether an id is safe within a subject, as those of crypto/rand.Text are.
func ValidID(id string) bool {
	return id != "" && len(id) <= 64 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == ""
}

// Heartbeat returns the time between a worker's reports, given the time for which
// the coordinator waits for one.
func Heartbeat(lease time.Duration) time.Duration { return min(lease/5, time.Second) }
