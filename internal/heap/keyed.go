package heap

// A Keyed heap returns the number with the least key first. It is several times as fast as a
// [Heap], whose comparison is a call.
type Keyed struct{ entries []entry }

type entry struct {
	key  int64
	item int32
}

// Len returns the number of items.
func (h *Keyed) Len() int { return len(h.entries) }

// Reset empties the heap and keeps its memory.
func (h *Keyed) Reset() { h.entries = h.entries[:0] }

// Push adds an item.
func (h *Keyed) Push(key int64, item int32) {
	h.entries = append(h.entries, entry{})
	s, i := h.entries, len(h.entries)-1
	for ; i > 0 && key < s[(i-1)/2].key; i = (i - 1) / 2 {
		s[i] = s[(i-1)/2]
	}
	s[i] = entry{key, item}
}

// Pop removes and returns the item with the least key.
func (h *Keyed) Pop() (key int64, item int32) {
	s, n := h.entries, len(h.entries)-1
	least, last, i := s[0], s[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		right := 0 // without a branch, which could not be predicted; past the end lies last itself
		if s[child+1].key < s[child].key {
			right = 1
		}
		if child += right; s[child].key >= last.key {
			break
		}
		s[i], i = s[child], child
	}
	s[i], h.entries = last, s[:n]
	return least.key, least.item
}
