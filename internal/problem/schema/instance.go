package schema

// Format is the version of the instance, result and modulation table files.
const Format = 1

// An Instance is a network and the connections to plan on it.
type Instance struct {
	Format int    `json:"format"`
	Name   string `json:"name,omitempty"`
	// Directed gives each link, from Source to Target, a spectrum of its own.
	// Otherwise a connection holds its slots in both directions.
	Directed    bool         `json:"directed"`
	Nodes       []string     `json:"nodes"`
	Links       []Link       `json:"links"`
	Connections []Connection `json:"connections,omitzero"`
	// RegeneratorSites, if not nil, holds the only nodes at which regenerators may stand.
	RegeneratorSites []string `json:"regenerator_sites,omitzero"`
	Disjoint         []Group  `json:"disjoint,omitempty"`
	Guard            Guard    `json:"guard,omitzero"`
	// Modulation turns Gbps into slots. Nil means the built-in table "hops".
	Modulation *Modulation   `json:"modulation,omitempty"`
	Reserved   []Reservation `json:"reserved,omitempty"`
	// Capacity is the number of slots a link has. Zero means no limit.
	Capacity int `json:"capacity,omitzero"`
	// BlockingOrder says what decides who is blocked under [MinBlocking]. Empty means [BlockByTraffic].
	BlockingOrder BlockingOrder `json:"blocking_order,omitempty"`
	// Coordinates holds the longitude and latitude of some nodes, in degrees. They serve only to draw maps.
	Coordinates map[string][2]float64 `json:"coordinates,omitempty"`
	// Traffic records how [Generate] drew the connections, if it did.
	Traffic Traffic `json:"traffic,omitzero"`
	// Flags records those of the command line that shaped the instance. They have no effect here.
	Flags []string `json:"flags,omitempty"`
}

// A Link is one or more fibres between two nodes.
type Link struct {
	Source string   `json:"source"`
	Target string   `json:"target"`
	Km     *float64 `json:"km,omitempty"` // nil when unknown
	// Parallel tells it from other links between the same nodes, each of which must have a number of its own, from 1.
	Parallel int `json:"parallel,omitzero"`
	// Fibres each have a spectrum of their own. Zero means one.
	Fibres int `json:"fibres,omitzero"`
	// Risks names what can cut it together with other links, such as a duct. It is a
	// pointer so that links can be compared.
	Risks *[]string `json:"risks,omitempty"`
	// GSNRdB is its generalised signal-to-noise ratio in 0.1 nm, or nil when unknown.
	GSNRdB *float64 `json:"gsnr_db,omitempty"`
}

// RiskNames returns the link's risks, if it has any.
func (l Link) RiskNames() []string {
	if l.Risks == nil {
		return nil
	}
	return *l.Risks
}

// A Connection asks for spectrum between two nodes. It has exactly one of Gbps,
// Slots and Paths; or Gbps with Paths that state no width.
type Connection struct {
	ID       string  `json:"id"`
	Source   string  `json:"source"`
	Target   string  `json:"target"`
	Gbps     float64 `json:"gbps,omitzero"`
	Slots    int     `json:"slots,omitzero"`
	Paths    []Path  `json:"paths,omitempty"`
	Priority float64 `json:"priority,omitzero"`
	Pin      *Pin    `json:"pin,omitempty"`
	// ChannelSlots rounds the width of Gbps up to whole channels of so many slots.
	ChannelSlots int `json:"channel_slots,omitzero"`
	// Modulation, if not nil, replaces the instance's table for this connection's Gbps.
	Modulation *Modulation `json:"modulation,omitempty"`
	// Protection, if not empty, asks for a backup: a second path with a block of its own.
	Protection Disjointness `json:"protection,omitempty"`
	// Unprotected says that it wants no backup, even where one is asked for all connections.
	Unprotected bool `json:"unprotected,omitzero"`
	// MaxKm and MaxHops limit each of its paths. Zero means no limit.
	MaxKm   float64 `json:"max_km,omitzero"`
	MaxHops int     `json:"max_hops,omitzero"`
	// Via holds nodes that the working path passes, in order.
	Via []string `json:"via,omitempty"`
	// Regenerators is the most on each of its paths. They serve only a rate whose path is out of reach.
	Regenerators int `json:"regenerators,omitzero"`
	// Avoid, if not nil, holds what neither of its paths may use.
	Avoid *Avoidance `json:"avoid,omitempty"`

	// Tuning, if not nil, holds the ranges of its transponders. Each of its blocks lies within one.
	Tuning []Span `json:"tuning,omitempty"`
	// Grid has each of its blocks start at slot 1, 1 + Grid, 1 + 2 Grid, and so on. Zero means 1.
	Grid int `json:"grid,omitzero"`
}

// An Avoidance is nodes and links that a connection keeps off. On a directed network, a link is one arc.
type Avoidance struct {
	Nodes []string  `json:"nodes,omitempty"`
	Links []LinkRef `json:"links,omitempty"`
}

// A Disjointness says what two paths may not share.
type Disjointness string

// The kinds of disjointness.
const (
	ByLink Disjointness = "link" // no link and no risk
	ByNode Disjointness = "node" // nor any node that is not an end of both
)

// A Group is connections whose working paths are disjoint from each other.
type Group struct {
	Connections []string     `json:"connections"`
	By          Disjointness `json:"by"`
}

// A Path is a candidate path that the instance spells out, with its width.
type Path struct {
	Nodes []string `json:"nodes"`
	Slots int      `json:"slots,omitzero"` // 0 where the connection has a rate
	// Parallel has the number of each link of the path, or 1 for one without. It is needed where a link has parallel ones.
	Parallel []int `json:"parallel,omitempty"`
}

// A Pin fixes the path and first slot of a connection that must not move.
type Pin struct {
	// Path may be empty. Then the pin takes the shortest allowed path on which its slots
	// are free of reserved ranges, pins with a path, and earlier pins without.
	Path      []string `json:"path,omitempty"`
	FirstSlot int      `json:"first_slot"`
	Parallel  []int    `json:"parallel,omitempty"` // as in a [Path]
	// Fibres, if not empty, fixes the fibre on each link of the path, counted from 1.
	Fibres []int `json:"fibres,omitempty"`
	// Backup pins the backup of a protected connection, which is otherwise free. It needs a path.
	Backup *Pin `json:"backup,omitempty"`
}

// Guard holds the free slots that neighbouring blocks on a link keep between them.
type Guard struct {
	Default int         `json:"default"`
	Pairs   []GuardPair `json:"pairs,omitempty"`
}

// A GuardPair replaces the default guard band between two connections.
type GuardPair struct {
	A     string `json:"a"`
	B     string `json:"b"`
	Slots int    `json:"slots"`
}

// A Reservation takes the slots First to Last out of use, on every fibre. Blocks keep the
// default guard band from it, since it may be lit.
type Reservation struct {
	First int       `json:"first"`
	Last  int       `json:"last"`
	Links []LinkRef `json:"links,omitempty"` // empty means every link
}

// A LinkRef names a link by its ends.
type LinkRef struct {
	Source string `json:"source"`
	Target string `json:"target"`
	// Parallel is the link's number, if it has one. In what is reserved or avoided, zero stands for all.
	Parallel int `json:"parallel,omitzero"`
}
