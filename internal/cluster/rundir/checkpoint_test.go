package rundir

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/rsa"
)

// stopped returns a folder with the checkpoint of a search that has only begun.
func stopped(t testing.TB) (Dir, *Run, *search.Tally) {
	dir := Dir(t.TempDir())
	p := testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "low", 1), rsa.Params{K: 3, C: 16, Exhaustive: true}))
	run, tally := testkit.Must(dir.FreezeProblem(p)), search.NewTally(t.Context(), kernel.NewModel(p), time.Now(), nil)
	testkit.Check(t, tally.Run(context.Background(), 2, rsa.Limits{Turns: 6}, nil))
	testkit.Check(t, dir.WriteCheckpoint(run, tally.Snapshot(), Allowance{Spent: rsa.Limits{Turns: 6}}))
	return dir, run, tally
}

func withChecksum(data []byte) []byte {
	sum := sha256.Sum256(data)
	return append(data[:len(data):len(data)], sum[:]...)
}

func TestACheckpointRestoresTheSearch(t *testing.T) {
	dir, run, want := stopped(t)
	got := search.NewTally(t.Context(), want.Model, time.Now(), nil)
	allowance, resumed, err := dir.Resume(run, got, func(warning string) { t.Error(warning) })
	a, b := got.Summary(), want.Summary()
	a.Seconds, b.Seconds = 0, 0
	if err != nil || !resumed || allowance.Spent.Turns != 6 || !reflect.DeepEqual(a, b) {
		t.Fatalf("%+v, want %+v; %v", a, b, err)
	}
}

func TestEveryDamagedByteIsNoticed(t *testing.T) {
	dir, run, tally := stopped(t)
	data := testkit.Must(os.ReadFile(dir.Path(checkpointFile)))
	for i := range data {
		data[i] ^= 0x10
		_, _, flipped := restore(data, run, tally, nil)
		data[i] ^= 0x10
		if _, _, cut := restore(data[:i], run, tally, nil); flipped == nil || cut == nil {
			t.Fatalf("damage at byte %d passed", i)
		}
	}
}

func TestALaterReleasesCheckpointIsNotTakenForDamage(t *testing.T) {
	dir, run, tally := stopped(t)
	data := testkit.Must(os.ReadFile(dir.Path(checkpointFile)))
	testkit.Check(t, os.WriteFile(dir.Path(previousFile), data, 0o600))
	data[len(magic)+3]++
	testkit.Check(t, os.WriteFile(dir.Path(checkpointFile), withChecksum(data[:len(data)-sha256.Size]), 0o600))
	if _, _, err := dir.Resume(run, tally, func(string) {}); err == nil || !strings.Contains(err.Error(), fmt.Sprintf("version %d is unknown", runFormat+1)) {
		t.Fatal(err)
	}
	if dir.CheckpointLost() {
		t.Fatal("workers would be told that it is lost")
	}
}

func TestAnEditedInstanceIsNoticed(t *testing.T) {
	dir, run, _ := stopped(t)
	testkit.Check(t, os.WriteFile(dir.Path(InstanceFile), []byte("{}"), 0o600))
	if _, err := dir.ReadProblem(run); err == nil || !strings.Contains(err.Error(), "changed since the run began") {
		t.Fatal(err)
	}
}

// The fuzzer's bytes get a right checksum, so that they reach the decoder.
func FuzzCheckpoint(f *testing.F) {
	dir, run, tally := stopped(f)
	data := testkit.Must(os.ReadFile(dir.Path(checkpointFile)))
	f.Add(data[:len(data)-sha256.Size])
	f.Fuzz(func(t *testing.T, data []byte) {
		fresh := search.NewTally(t.Context(), tally.Model, time.Now(), nil)
		if _, _, err := restore(withChecksum(data), run, fresh, nil); err == nil {
			plan, bound := fresh.Best.Get()
			testkit.Check(t, tally.Model.Problem().Check(plan))
			if bound.Highest > plan.Highest || fresh.Covered().Cmp(tally.Model.Space().Size()) > 0 {
				t.Fatalf("restored %+v", fresh.Summary())
			}
		}
	})
}
