package lists

// Columns that a planner expects to count, and that symfree has no use for.

import "symfree/internal/formats/table"

const (
	statusNames    = "status state active enabled disabled servicestatus operationalstatus lifecycle include exclude cancelled deleted"
	directionNames = "direction directed bidirectional bidir unidirectional oneway duplex symmetric"
)

var linksUnheeded = []table.Unheeded{
	{Names: statusNames + " available", Outcome: "every row is a link that can be used; take out those that cannot"},
	{Names: directionNames, Outcome: "all links run both ways, or with --directed all one way"},
	{Names: "duct ducts ductid conduit conduitid trench sharedduct", Outcome: "links that share one may carry both paths of a connection; read it with --column risks=NAME"},
	{Names: "slots numslots channels wavelengths spectrum band bands", Outcome: "every link has the same slots, which --slots gives"},
	{Names: "usedslots occupiedslots reservedslots freeslots used occupied reserved", Outcome: "all slots are free, but for --reserved and --pinned"},
	{Names: "litfibres litfibers darkfibres darkfibers sparefibres sparefibers usedfibres usedfibers", Outcome: "a link has the lit pairs of the column fibres, or of --fibres, or one"},
}

var demandsUnheeded = []table.Unheeded{
	{Names: statusNames, Outcome: "every row is planned; take out those that should not be"},
	{Names: directionNames, Outcome: "a connection holds its slots both ways, or in a directed network from source to target only"},
	{Names: "excludesrlg excludesrlgs avoidsrlg avoidsrlgs", Outcome: "a path may pass any risk; list its links under avoid"},
	{Names: "band bands", Outcome: "a block may lie in any band; give the band's range under tuning"},
	{Names: "latency maxlatency delay maxdelay", Outcome: "no path is limited by it; give max_km, at about 200 km for 1 ms"},
	{Names: "wavelengths lambdas channels carriers numberofwavelengths numberofchannels units", Outcome: "if it counts a row's connections, read it with --column count=NAME"},
	{Names: "spacing channelspacing guard guardband", Outcome: "widths come from the rate or the slots alone; see --column width_ghz=NAME and --guard"},
	{Names: "backup redundancy redundant resilience resiliency restoration diversity diverse", Outcome: "it gives no backup and keeps no paths apart; see --column protection=NAME and --column disjoint=NAME"},
}
