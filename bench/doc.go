// Package bench holds the benchmarks of whole searches. Each fails if it misses
// its target. docs/performance.md gives the figures and the method.
package bench
