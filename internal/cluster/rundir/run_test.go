package rundir

import (
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func TestARunThatWasFrozenWithoutItsFlagsResumesWithThem(t *testing.T) {
	dir, in := Dir(t.TempDir()), testkit.Instance("nsfnet", "low", 1)
	freeze := func() (*Run, error) { return dir.FreezeProblem(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2}))) }
	first := testkit.Must(freeze())
	in.Flags = []string{"--parallel-links=merge"}
	if again, err := freeze(); err != nil || again.Fingerprint() != first.Fingerprint() {
		t.Fatalf("%+v: %v", again, err)
	}
	in.Coordinates = map[string][2]float64{in.Nodes[0]: {-122, 47}}
	if again, err := freeze(); err != nil || again.Fingerprint() != first.Fingerprint() {
		t.Fatalf("with coordinates, %+v: %v", again, err)
	}
	in.Connections[0].MaxHops = 9
	if _, err := freeze(); err == nil {
		t.Fatal("another instance was taken for the same")
	}
}
