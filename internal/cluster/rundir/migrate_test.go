package rundir

import (
	"crypto/sha256"
	"os"
	"strings"
	"testing"
	"time"

	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/kernel"
)

func TestAPlanForOtherCandidatesIsDroppedWithAWarning(t *testing.T) {
	dir := Dir(t.TempDir())
	testkit.Check(t, os.CopyFS(string(dir), os.DirFS("../../../cmd/symfree/testdata/format1-recounted/numeric")))
	old := testkit.Must(dir.peek(checkpointFile))
	old.Plan.FirstSlot[0] = 1 // which is reserved on its path
	data := testkit.Must(seal(&old))
	data[len(magic)+3] = 1
	testkit.Check(t, os.WriteFile(dir.Path(checkpointFile), withChecksum(data[:len(data)-sha256.Size]), 0o600))

	run, warning := testkit.Must(dir.ReadRun()), ""
	tally := search.NewTally(t.Context(), kernel.NewModel(testkit.Must(dir.ReadProblem(run))), time.Now(), nil)
	_, resumed, err := dir.Resume(run, tally, func(said string) { warning += said })
	if err != nil || resumed || tally.Covered().Sign() != 0 || !strings.Contains(warning, "starts afresh") {
		t.Fatalf("resumed: %v, %v; %s", resumed, err, warning)
	}
}
