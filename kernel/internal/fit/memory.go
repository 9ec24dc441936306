package fit

// Recall: a conflict is one wherever it comes up again.
//
// It says that some blocks have no places between their earliest starts and a ceiling. That does not
// depend on how the search came there, and it still holds if they start later or the ceiling is lower.
// So conflicts outlast restarts. One is filed under the blocks that wait in the valley where it was
// found, and checked in full before it is used: the hash decides nothing.

// A memory keeps the latest conflicts in a ring. It takes 1.3 MB, from the first on.
type memory struct {
	index   []entry
	ring    []member
	written int
}

type entry struct {
	mark     uint64
	from, to int // its members, counted over all that were ever written
	ceiling  int32
}

type member struct{ block, early int32 }

const indexSize, ringSize = 1 << 13, 1 << 17

// remember files the conflict.
func (s *search) remember(valley *link) {
	if !s.uses(recall) {
		return
	}
	m := &s.memory
	if m.index == nil {
		m.index, m.ring = make([]entry, indexSize), make([]member, ringSize)
	}
	from := m.written
	for i := range s.conflict.all() {
		m.ring[m.written%ringSize] = member{i, s.early[i]}
		m.written++
	}
	m.index[valley.mark%indexSize] = entry{valley.mark, from, m.written, s.ceiling}
	s.work += 30 + 3*(m.written-from)
}

// recalls reports whether a conflict that is filed under a link holds here, and if so takes it.
func (s *search) recalls(k *link) bool {
	m := &s.memory
	if m.index == nil {
		return false
	}
	s.work += 10
	e := &m.index[k.mark%indexSize]
	if e.mark != k.mark || e.ceiling < s.ceiling || m.written-e.from > ringSize {
		return false
	}
	clear(s.conflict)
	for at := e.from; at < e.to; at++ {
		b := m.ring[at%ringSize]
		s.work += 3
		if !s.waiting.has(b.block) || s.early[b.block] < b.early {
			return false
		}
		s.conflict.add(b.block)
	}
	return true
}
