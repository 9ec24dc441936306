// Package lists reads links and demands from tables, matrices and bare lists.
package lists

import (
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

const (
	sourceNames = "source src from origin sourcenode srcnode fromnode sourceid sourcesite nodea node1 sitea site1 aend enda ingress start a u s"
	targetNames = "target destination dest dst to targetnode destinationnode destnode dstnode tonode targetid destinationid targetsite nodeb nodez node2 siteb sitez site2 zend bend endb endz egress sink end b z v t d"
)

var (
	sourceColumn = table.Column{Role: "source", Names: sourceNames, Required: true}
	targetColumn = table.Column{Role: "target", Names: targetNames, Required: true}

	LinkColumns = []table.Column{sourceColumn, targetColumn,
		{Role: "km", Names: "length distance dist fiberlength fibrelength linklength len", Units: number.LengthUnits}}
	demandColumns = []table.Column{sourceColumn, targetColumn,
		{Role: "id", Names: "id demandid connectionid requestid serviceid name connection label service request"},
		{Role: "gbps", Names: "rate bitrate datarate linerate bandwidth bw demand demandvalue traffic volume throughput speed capacity value", Units: number.RateUnits},
		{Role: "slots", Names: "width numslots nslots numberofslots slotcount frequencyslots spectrumslots fs fsu fsus demand bandwidth", Units: number.SlotUnits},
		{Role: "priority", Names: "priority prio"},
		{Role: "path", Names: "path route"},
		{Role: "first_slot", Names: "firstslot startslot slotstart"}}
	GuardColumns = []table.Column{
		{Role: "a", Names: "a connectiona connection1 ida id1 first i source from", Required: true},
		{Role: "b", Names: "b connectionb connection2 idb id2 second j target to", Required: true},
		{Role: "slots", Names: "guard guardband guardslots gap", Units: number.SlotUnits, Required: true}}
	ReservedColumns = []table.Column{
		{Role: "first", Names: "first firstslot startslot fromslot", Required: true},
		{Role: "last", Names: "last lastslot endslot toslot", Required: true},
		{Role: "source", Names: sourceNames}, {Role: "target", Names: targetNames}}
)
