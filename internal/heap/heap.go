// Package heap is a typed binary heap. Unlike container/heap it does not box
// its items, which would allocate on every step of a path search.
package heap

// A Heap returns its least item first.
type Heap[T any] struct {
	Less  func(a, b *T) bool
	items []T
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.items) }

// Reset empties the heap and keeps its memory.
func (h *Heap[T]) Reset() { h.items = h.items[:0] }

// Push adds an item.
func (h *Heap[T]) Push(item T) {
	h.items = append(h.items, item)
	for s, i := h.items, len(h.items)-1; i > 0 && h.Less(&s[i], &s[(i-1)/2]); i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
}

// Pop removes and returns the least item.
func (h *Heap[T]) Pop() T {
	least, n := h.items[0], len(h.items)-1
	h.items[0] = h.items[n]
	h.items = h.items[:n]
	s, i := h.items, 0
	for 2*i+1 < n {
		child := 2*i + 1
		if child+1 < n && h.Less(&s[child+1], &s[child]) {
			child++
		}
		if !h.Less(&s[child], &s[i]) {
			break
		}
		s[i], s[child] = s[child], s[i]
		i = child
	}
	return least
}
