package main

// What a signal does. While there is no plan to lose, it ends the program at once.
// From the start of a search on, it ends the search, and the best plan is delivered;
// a second Ctrl-C then gives that up. No file is ever left half written.

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"symfree/internal/files/safefile"
	"symfree/internal/present/display"
)

const (
	// repeatTime is how long a signal counts as the first again: `timeout` signals
	// both the process and its group.
	repeatTime = time.Second
	// cleanUpTime is the longest that a program waits for its files and for stderr before it ends.
	cleanUpTime = 1500 * time.Millisecond
)

// onSignal calls first at the first signal, and quits at a later Ctrl-C. SIGTERM often
// comes twice from Slurm, and does not count again.
func onSignal(first func(os.Signal)) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		first(<-signals)
		since := time.Now()
		for s := range signals {
			if s == os.Interrupt && time.Since(since) > repeatTime {
				quit(s, func() {})
			}
		}
	}()
}

// quit ends the program by a signal, so that a shell's loop ends too.
func quit(s os.Signal, farewell func()) {
	number, _ := s.(syscall.Signal)
	die := func() {
		signal.Reset(s)
		_ = syscall.Kill(os.Getpid(), number) // the exit below stands in for it
		time.Sleep(100 * time.Millisecond)    // the signal may be one that is ignored
		os.Exit(exitBySignal + int(number))
	}
	time.AfterFunc(cleanUpTime, die)
	farewell()
	safefile.Abandon()
	die()
}

// interruptible returns a context that the first signal ends.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	onSignal(func(os.Signal) { cancel() })
	return ctx
}

// An attendant keeps the user of one command informed, and answers their signals.
type attendant struct {
	meter *display.Meter
	stop  atomic.Pointer[context.CancelFunc] // nil before the search
}

func attend(c *cli.Context) *attendant {
	a := &attendant{meter: newMeter(c)}
	onSignal(func(s os.Signal) {
		if stop := a.stop.Load(); stop != nil {
			(*stop)()
			time.AfterFunc(repeatTime*5/4, func() { a.meter.Log("stopped; delivering the best plan so far, unless Ctrl-C comes again") })
			return
		}
		quit(s, func() {
			a.meter.Clear()
			a.meter.Log("interrupted")
		})
	})
	return a
}

// search returns the context of a search, which signals end from now on.
func (a *attendant) search() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	a.stop.Store(&cancel)
	return ctx
}
