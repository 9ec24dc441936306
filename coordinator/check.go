package coordinator

// Bounds and weights are checked beside the dispatcher's loop, since that takes seconds on a large
// problem. Until then they count for nothing, and their workers go on sending them.

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/internal/search"
)

// A checker checks one worker's news at a time, the highest bound first. It is safe for concurrent use.
type checker struct {
	exchange search.Exchange
	check    func(wire.News) error // the slow part

	mu      sync.Mutex
	offers  map[string]wire.News // by worker
	faults  map[string]error
	idle    chan struct{} // not nil while the checker runs, and closed when it has no more to do
	stopped bool
}

func newChecker(exchange search.Exchange) *checker {
	return &checker{exchange: exchange, check: exchange.Check, offers: map[string]wire.News{}, faults: map[string]error{}}
}

// offer takes a worker's bound and weights, in place of any of its own that wait. It returns the fault of earlier ones.
func (c *checker) offer(worker string, news wire.News) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if fault := c.faults[worker]; fault != nil || news == (wire.News{}) {
		return fault
	}
	c.offers[worker] = news
	if c.idle == nil {
		c.idle = make(chan struct{})
		go c.run()
	}
	return nil
}

func (c *checker) run() {
	c.mu.Lock()
	defer c.mu.Unlock()
	height := func(worker string) int { return cmp.Or(c.offers[worker].Bound, new(wire.Bound)).Highest }
	for len(c.offers) > 0 && !c.stopped {
		worker := slices.MaxFunc(slices.Collect(maps.Keys(c.offers)), func(a, b string) int { return height(a) - height(b) })
		news := c.offers[worker]
		delete(c.offers, worker)
		c.mu.Unlock()
		err := c.check(news)
		c.mu.Lock()
		if err == nil && !c.stopped {
			err = c.exchange.Take(news)
		}
		if err != nil {
			c.faults[worker] = err
		}
	}
	close(c.idle)
	c.idle = nil
}

// wait returns when the checks have ended, or on impatience if that is not nil.
func (c *checker) wait(impatience <-chan time.Time) {
	c.mu.Lock()
	idle := c.idle
	c.mu.Unlock()
	if idle != nil {
		select {
		case <-idle:
		case <-impatience:
		}
	}
}

// stop returns at once. After it, nothing more is taken.
func (c *checker) stop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stopped = true
}
