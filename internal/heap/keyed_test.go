package heap

import (
	"math/rand/v2"
	"testing"
)

func TestAKeyedHeapPopsAsTheGeneralOneDoes(t *testing.T) {
	rng, keyed := rand.New(rand.NewPCG(1, 1)), Keyed{}
	general := Heap[entry]{Less: func(a, b *entry) bool { return a.key < b.key }}
	for n := range int32(20_000) {
		if general.Len() == 0 || rng.IntN(2) == 0 {
			key := rng.Int64N(30)
			keyed.Push(key, n)
			general.Push(entry{key, n})
			continue
		}
		key, item := keyed.Pop()
		if want := general.Pop(); want != (entry{key, item}) || keyed.Len() != general.Len() {
			t.Fatalf("step %d: item %d with key %d, and not %v", n, item, key, want)
		}
	}
}
