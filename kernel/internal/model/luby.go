package model

import "math/bits"

// Luby returns term n, from 1, of 1 1 2 1 1 2 4 1 1 2 ... Those are the lengths of tries that restart.
func Luby(n int) int {
	for {
		k := bits.Len(uint(n))
		if n == 1<<k-1 {
			return 1 << (k - 1)
		}
		n -= 1<<(k-1) - 1
	}
}
