// Package pool runs threads over index ranges, and splits a range whenever a
// thread would otherwise have none. Local runs, workers and studies all use it.
package pool

import (
	"sync"

	"symfree/partition"
)

// A Turn does a short piece of work and returns the start of the range that it
// covered, which may be empty. It reports false to stop the whole pool.
type Turn func(partition.Range) (covered partition.Range, more bool)

// piecesPerThread is how finely a range is split. Pruning leaves most pieces with
// no work in them, so one for each idle thread would not be enough.
const piecesPerThread = 8

// A Pool is a set of running threads.
type Pool struct {
	threads  int
	restless bool
	drained  chan struct{}
	running  sync.WaitGroup

	mu       sync.Mutex
	wake     sync.Cond
	queue    []partition.Range
	holding  int  // threads with a range
	loaded   bool // ranges were given and Drained has not said so yet
	recalled bool
	stopped  bool
}

// Start runs a thread for each turn function. Restless threads take turns even
// without a range; others wait for one.
func Start(turns []Turn, restless bool, ranges ...partition.Range) *Pool {
	p := &Pool{threads: len(turns), restless: restless, drained: make(chan struct{}, 1)}
	p.wake.L = &p.mu
	if len(ranges) > 0 {
		p.Give(ranges)
	}
	for _, turn := range turns {
		p.running.Go(func() {
			for r, held, ok := p.next(partition.Range{}, false); ok; r, held, ok = p.next(r, held) {
				covered, more := turn(r)
				if !covered.Empty() {
					r.Lo = covered.Hi
				}
				if !more {
					p.Stop()
				}
			}
		})
	}
	return p
}

// next returns the range for a thread's next turn, whether it holds one, and
// whether to go on.
func (p *Pool) next(r partition.Range, held bool) (_ partition.Range, holds, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if held && (r.Empty() || p.recalled) {
		r, held = partition.Range{}, false
		p.holding--
		p.noteDrained()
	}
	for !held && len(p.queue) == 0 && !p.restless && !p.stopped {
		p.wake.Wait()
	}
	if !held && len(p.queue) > 0 {
		r, held, p.queue = p.queue[0], true, p.queue[1:]
		p.holding++
	}
	if idle := p.threads - p.holding; !r.Empty() && idle > 0 && len(p.queue) == 0 {
		pieces := r.Split(piecesPerThread + idle)
		r, p.queue = pieces[0], pieces[1:]
		p.wake.Broadcast()
	}
	return r, held, !p.stopped
}

func (p *Pool) noteDrained() {
	if p.loaded && p.holding == 0 && len(p.queue) == 0 {
		p.loaded, p.recalled = false, false
		p.drained <- struct{}{}
	}
}

// Give hands the pool ranges to cover. The ones before must have been received from Drained.
func (p *Pool) Give(ranges []partition.Range) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queue, p.loaded = append(p.queue, ranges...), true
	p.noteDrained()
	p.wake.Broadcast()
}

// Drained delivers a value when the ranges given are all covered or recalled.
func (p *Pool) Drained() <-chan struct{} { return p.drained }

// Recall drops what is left of the ranges, as soon as the turns under way end.
func (p *Pool) Recall() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queue, p.recalled = nil, p.loaded
	p.noteDrained()
}

// Stop ends the threads after the turns under way.
func (p *Pool) Stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stopped = true
	p.wake.Broadcast()
}

// Wait returns when all threads have ended.
func (p *Pool) Wait() { p.running.Wait() }
