package safefile

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"symfree/internal/testkit"
)

func TestAnAbandonedWriteLeavesOnlyTheOldFile(t *testing.T) {
	path := testkit.File(t, "plan.csv", "old")
	begun, resume, ended := make(chan struct{}), make(chan struct{}), make(chan error)
	go func() {
		ended <- Render(path, func(w io.Writer) error {
			_, err := w.Write(make([]byte, 1<<20))
			close(begun)
			<-resume
			return err
		})
	}()
	<-begun
	files := func() int { return len(testkit.Must(os.ReadDir(filepath.Dir(path)))) }
	during := files()
	Abandon()
	after := files()
	close(resume)
	gate.Unlock() // in place of the end of the process
	if err := <-ended; err == nil || during != 2 || after != 1 || string(testkit.Must(os.ReadFile(path))) != "old" {
		t.Errorf("%d files during the write and %d after; it ended with %v", during, after, err)
	}
}
