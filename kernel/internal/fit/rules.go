package fit

// rules is a set of the search's rules. Tests and benchmarks turn some off.
type rules uint

const (
	floors     rules = 1 << iota // floors.go
	pieces                       // pieces.go
	backjumps                    // conflict.go
	spans                        // conflict.go
	recall                       // memory.go
	twins                        // search.go
	gaps                         // skip.go
	restarts                     // order.go
	weights                      // order.go
	stretching                   // stretch.go

	allRules = stretching<<1 - 1
)

func (s *search) uses(r rules) bool { return s.rules&r != 0 }
