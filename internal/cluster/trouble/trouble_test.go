package trouble

import "testing"

func TestEachKindIsNewOnce(t *testing.T) {
	var r Record
	for i, c := range []struct {
		fault string
		first bool
	}{
		{"read tcp 127.0.0.1:50001->127.0.0.1:4222: connection reset", true},
		{"EOF", true},
		{"read tcp 127.0.0.1:50002->127.0.0.1:4222: connection reset", false},
		{"EOF", false},
		{`denied "symfree.ABCDEFGHIJKLMNOPQRSTUVWXYZ.tasks.1" and "_INBOX.xYz.*"`, true},
		{`denied "symfree.ZBCDEFGHIJKLMNOPQRSTUVWXY2.tasks.12" and "_INBOX.aBc.*"`, false},
	} {
		if first := r.Add(c.fault); first != c.first || r.Last() != c.fault {
			t.Errorf("fault %d: first is %v, and the last is %q", i+1, first, r.Last())
		}
	}
	r.Clear()
	if r.Last() != "" || !r.Add("EOF") {
		t.Error("a fault was kept")
	}
}
