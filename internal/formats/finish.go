package formats

// The last step of loading, which depends on what the instance is for.

import (
	"slices"

	"symfree/rsa"
)

func (l *loader) finish() error {
	if l.ForFile {
		l.noteLosses()
		return nil
	}
	// The flags have been applied, so a refusal has served. Without it, runs and
	// results are the same as earlier releases have stored them, and can read.
	for i := range l.in.Connections {
		if c := &l.in.Connections[i]; c.Unprotected && c.Protection == "" {
			c.Unprotected = l.keepRefusal[c.ID]
		}
	}
	if l.ForProblem {
		l.noteIdle()
	}
	return nil
}

// noteLosses tells of what would work on the files, and will not on the instance that is made of them.
func (l *loader) noteLosses() {
	if l.kindless {
		l.notes = append(l.notes, "the instance says link for the backups and groups that name no kind; for node, give --protect or --disjoint-by now, not later")
	}
	if l.GridStart != 0 && l.GridStart != DefaultGridStart {
		l.notes = append(l.notes, "--grid-start: an instance does not keep it; give it again wherever frequencies are read or written")
	}
	if len(l.in.Connections) == 0 && l.drawOrder != nil && !slices.Equal(l.drawOrder, l.in.Nodes) {
		l.networkFile.Note("put the nodes in numeric order, so a seed draws other traffic on the instance than on this file")
	}
}

// noteIdle tells of what the links say and no plan will heed.
func (l *loader) noteIdle() {
	in := l.in
	protects := func(c rsa.Connection) bool { return c.Protection != "" }
	if in.Disjoint == nil && slices.ContainsFunc(in.Links, func(link rsa.Link) bool { return len(link.RiskNames()) > 0 }) && !slices.ContainsFunc(in.Connections, protects) {
		l.networkFile.Note("its risks play no part, since no connection has a backup or a disjoint group (see --protect)")
	}
	ownTable := func(c rsa.Connection) bool { return asksGSNR(c.Modulation) }
	if slices.ContainsFunc(in.Links, func(link rsa.Link) bool { return link.GSNRdB != nil }) && !asksGSNR(in.Modulation) && !slices.ContainsFunc(in.Connections, ownTable) {
		l.networkFile.Note("its GSNR limits no path, since the modulation table has no min_gsnr_db (see --modulation)")
	}
}

func asksGSNR(table *rsa.Modulation) bool {
	return table != nil && slices.ContainsFunc(table.Levels, func(level rsa.Level) bool { return level.MinGSNRdB != 0 })
}
