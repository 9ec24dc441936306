package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// delayFirstCollection lets the heap grow to 24 MB and not 4 before garbage is first collected.
// Most small searches then end without a collection, which would take a third of their time.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(600)
		runtime.AddCleanup(new([16]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

// collectSeldom adds 64 MB to the garbage that may build up between two collections, until its result is called.
// The cells of a study make much garbage and keep little, so collections would take a sixth of its time.
func collectSeldom() (end func()) {
	ballast := make([]byte, 64<<20) // never touched, so it takes no memory itself
	return func() { runtime.KeepAlive(ballast) }
}
