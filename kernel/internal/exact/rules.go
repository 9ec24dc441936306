package exact

import "symfree/kernel/internal/model"

// rules says which pruning rules are on. Each rests on a capability of the objective.
type rules struct {
	load     bool // routing.go, and the last test of leftBehind
	clique   bool // clique.go
	forecast bool // forecast.go
	span     bool // spannedFragments, and the forecast of fragments
	// firm says that the demands of low priority are sure to be carried, on their first routes.
	// Only then do their load and their ties count before they are placed.
	firm bool
}

func rulesOf(m *model.Model) rules {
	o, prune := m.Objective, !m.Problem.Params.Exhaustive
	firm := !model.Is[model.Blocker](o)
	return rules{
		load:     prune && model.Is[model.Monotone](o),
		clique:   prune && model.Is[model.Peak](o),
		forecast: prune && firm,
		span:     prune && model.Is[model.Fragmenter](o),
		firm:     firm,
	}
}
