// Package awake tells the time as a process has lived it, without the spells for
// which it was suspended. Limits and timeouts that count by it outlast a suspension.
package awake

import (
	"sync"
	"time"
)

// A process cannot catch the signal that stops it. It can only see that a clock
// which it reads at every interval has leapt, by more than a busy machine explains.
const interval, leap = 100 * time.Millisecond, time.Second

// A Clock stands still while the process does. A nil Clock tells the real time.
type Clock struct {
	mu     sync.Mutex
	read   time.Time
	asleep time.Duration
}

// Start returns a clock that is good until stop is called.
func Start() (c *Clock, stop func()) {
	c = &Clock{read: time.Now()}
	stopped := make(chan struct{})
	go func() {
		ticks := time.Tick(interval)
		for {
			select {
			case <-stopped:
				return
			case <-ticks:
				c.Now()
			}
		}
	}()
	return c, func() { close(stopped) }
}

// Now returns the time less all that was spent suspended.
func (c *Clock) Now() time.Time {
	if c == nil {
		return time.Now()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	if gap := now.Sub(c.read); gap > leap {
		c.asleep += gap - interval
	}
	c.read = now
	return now.Add(-c.asleep)
}

// Since returns the time spent awake since a reading of Now.
func (c *Clock) Since(t time.Time) time.Duration { return c.Now().Sub(t) }

// Asleep returns the time spent suspended.
func (c *Clock) Asleep() time.Duration {
	if c == nil {
		return 0
	}
	c.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.asleep
}
