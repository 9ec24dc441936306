package rsa

import (
	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
)

// The names of package schema, which describes each.

// An instance, and its parts.
type (
	Instance      = schema.Instance
	Link          = schema.Link
	LinkRef       = schema.LinkRef
	Connection    = schema.Connection
	Avoidance     = schema.Avoidance
	Disjointness  = schema.Disjointness
	Group         = schema.Group
	Path          = schema.Path
	Pin           = schema.Pin
	Guard         = schema.Guard
	GuardPair     = schema.GuardPair
	Reservation   = schema.Reservation
	Modulation    = schema.Modulation
	Level         = schema.Level
	BlockingOrder = schema.BlockingOrder
	Traffic       = schema.Traffic
	InputError    = schema.InputError
)

// What chooses the problem, and what ends a search.
type (
	Params    = schema.Params
	Objective = schema.Objective
	Metric    = schema.Metric
	Priority  = schema.Priority
	Limits    = schema.Limits
)

// The parts of a [Problem], and a plan for one.
type (
	Demand     = schema.Demand
	Route      = schema.Route
	DemandPair = schema.DemandPair
	Span       = schema.Span
	Tie        = schema.Tie
	Reach      = schema.Reach
	Plan       = schema.Plan
	OddSet     = schema.OddSet
)

// A Quote is what [Problem.Quotes] finds.
type Quote = routes.Quote

// A result, and its parts.
type (
	Result             = schema.Result
	Status             = schema.Status
	Scope              = schema.Scope
	Proof              = schema.Proof
	Assignment         = schema.Assignment
	Backup             = schema.Backup
	Blocked            = schema.Blocked
	Reason             = schema.Reason
	Coverage           = schema.Coverage
	Fit                = schema.Fit
	Gains              = schema.Gains
	Sharing            = schema.Sharing
	Proving            = schema.Proving
	Moment             = schema.Moment
	Progress           = schema.Progress
	Certificate        = schema.Certificate
	PackingCertificate = schema.PackingCertificate
	BandCertificate    = schema.BandCertificate
	LinkWeight         = schema.LinkWeight
	SetWeight          = schema.SetWeight
)

// Format is the version of the instance, result and modulation table files.
const Format = schema.Format

// All is the [Params].C that asks for the best plan that can be found by any means.
const All = schema.All

// NoPlan is the value and the highest slot of a draft, in which some block lies outside its tuning ranges.
// A search may start from one, and never delivers one. As a bound, it says that there is no plan.
const NoPlan = schema.NoPlan

// BlockedRoute is the position, among the routes of every free demand under [MinBlocking], of the one that blocks it.
const BlockedRoute = schema.BlockedRoute

// The objectives, metrics, priorities and blocking orders, and the kinds of disjointness.
const (
	MinMax           = schema.MinMax
	MinFrag          = schema.MinFrag
	MinBlocking      = schema.MinBlocking
	ByHops           = schema.ByHops
	ByKm             = schema.ByKm
	PriorityDefault  = schema.PriorityDefault
	PriorityGbps     = schema.PriorityGbps
	PriorityDistance = schema.PriorityDistance
	PriorityField    = schema.PriorityField
	BlockByTraffic   = schema.BlockByTraffic
	BlockByPriority  = schema.BlockByPriority
	ByLink           = schema.ByLink
	ByNode           = schema.ByNode
)

// A result's statuses, scopes, proofs and reasons.
const (
	Optimal         = schema.Optimal
	Complete        = schema.Complete
	Stopped         = schema.Stopped
	ScopeCandidates = schema.ScopeCandidates
	ScopeAnyRoute   = schema.ScopeAnyRoute
	ProofWeights    = schema.ProofWeights
	ProofPacking    = schema.ProofPacking
	ProofRouting    = schema.ProofRouting
	ProofExhaustion = schema.ProofExhaustion
	ProofZero       = schema.ProofZero
	NoPath          = schema.NoPath
	OutOfReach      = schema.OutOfReach
	NotDisjoint     = schema.NotDisjoint
	GaveUp          = schema.GaveUp
	FewPaths        = schema.FewPaths
	NoSpectrum      = schema.NoSpectrum
)

// The limits on an instance and a certificate.
const (
	MaxNodes        = schema.MaxNodes
	MaxLinks        = schema.MaxLinks
	MaxConnections  = schema.MaxConnections
	MaxWidth        = schema.MaxWidth
	MaxSlot         = schema.MaxSlot
	MaxK            = schema.MaxK
	MaxKm           = schema.MaxKm
	MaxFibres       = schema.MaxFibres
	MaxParallel     = schema.MaxParallel
	MaxVia          = schema.MaxVia
	MaxGroup        = schema.MaxGroup
	MaxRegenerators = schema.MaxRegenerators
	MaxTuning       = schema.MaxTuning
	MaxTotalWeight  = schema.MaxTotalWeight
	MaxOddSets      = schema.MaxOddSets
)

// ParseInstance reads and validates an instance file. It refuses unknown and
// repeated fields. Faults are of type [InputError].
func ParseInstance(data []byte) (*Instance, error) { return schema.ParseInstance(data) }

// ParseModulation reads and validates a modulation table file.
func ParseModulation(data []byte) (*Modulation, error) { return schema.ParseModulation(data) }

// ParseResult reads a result file, passing over fields that it does not know.
// It does not check the plan; [Verify] does.
func ParseResult(data []byte) (*Result, error) { return schema.ParseResult(data) }

// BuiltinModulation returns the table named "hops" or "reach".
func BuiltinModulation(name string) (*Modulation, bool) { return schema.BuiltinModulation(name) }

// BuiltinNetwork returns the network named "nsfnet" or "geant2", without connections.
func BuiltinNetwork(name string) (*Instance, bool) { return schema.BuiltinNetwork(name) }

// Generate returns a copy of a network whose connections are one for each pair
// of nodes that a path joins (each ordered pair, if it is directed), at a rate
// drawn from the mix. A seed gives the same draw in every release.
func Generate(network *Instance, traffic Traffic) (*Instance, error) {
	return schema.Generate(network, traffic)
}

// GainsOf returns the gains that a history of so many seconds shows.
func GainsOf(history []Moment, seconds float64) Gains { return schema.GainsOf(history, seconds) }
