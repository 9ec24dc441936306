package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// TestMain puts this binary on the PATH as symfree.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"symfree": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts",
		Setup: func(env *testscript.Env) error {
			bring := func(from, to string) error { return os.CopyFS(filepath.Join(env.WorkDir, to), os.DirFS(from)) }
			fixtures, err := filepath.Glob("testdata/format*")
			for _, folder := range fixtures {
				err = errors.Join(err, bring(folder, filepath.Base(folder)))
			}
			return errors.Join(err, bring("../../examples", "."), bring("../../internal/formats/testdata", "cases"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits N COMMAND... checks the exit status itself, which "!" does not.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				status := 0
				if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
					status = exit.ExitCode()
				}
				if strconv.Itoa(status) != args[0] {
					ts.Fatalf("exit status %d, want %s", status, args[0])
				}
			},
		},
	})
}

// A process is symfree running in the background.
type process struct {
	*exec.Cmd
	stdout, stderr lockedBuffer
	done           chan struct{}
}

type lockedBuffer struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.String()
}

func start(t *testing.T, args ...string) *process { return startProgram(t, "symfree", args...) }

func startProgram(t *testing.T, name string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.Command(name, args...), done: make(chan struct{})}
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	testkit.Check(t, p.Start())
	go func() {
		_ = p.Wait() // ProcessState has the outcome
		close(p.done)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%v:\n%s", args, p.stderr.String())
		}
	})
	return p
}

func (p *process) signal(s os.Signal) { _ = p.Process.Signal(s) } // it may have exited

func (p *process) kill() {
	p.signal(os.Kill)
	<-p.done
}

func (p *process) exited() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// expect waits for the process to exit with a status, and returns its output.
func (p *process) expect(t *testing.T, status int) string {
	t.Helper()
	testkit.Eventually(t, p.String()+" exits", p.exited)
	if p.ProcessState.ExitCode() != status {
		t.Fatalf("%s: %s, want exit status %d", p, p.ProcessState, status)
	}
	return p.stdout.String()
}

func statusOf(dir string) *rundir.Status {
	s, _ := rundir.Dir(dir).ReadStatus() // empty until there is one
	return s
}

func parseResult(text string) *rsa.Result { return testkit.Must(rsa.ParseResult([]byte(text))) }

// expectExact compares a folder's result with a local search, and checks that its ledger is whole.
func expectExact(t *testing.T, dir string, search []string) {
	t.Helper()
	path := filepath.Join(dir, "result.json")
	got := parseResult(string(testkit.Must(os.ReadFile(path))))
	pruned := slices.DeleteFunc(slices.Clone(search), func(arg string) bool { return arg == "--exhaustive" })
	want := parseResult(start(t, append([]string{"solve", "--json"}, pruned...)...).expect(t, 0))
	if got.Value != want.Value || got.Space.Covered != want.Space.Size || len(pruned) < len(search) && got.Space.Searched != want.Space.Size {
		t.Fatalf("value %d, want %d; %+v", got.Value, want.Value, got.Space)
	}
	start(t, "verify", filepath.Join(dir, "instance.json"), path).expect(t, 0)
}

func TestEveryHelpHasAnExample(t *testing.T) {
	for _, command := range newApp().Commands {
		if help := start(t, command.Name, "--help").expect(t, 0); !strings.Contains(help, "Example") || !strings.Contains(help, "symfree "+command.Name+" ") {
			t.Errorf("%s: %s", command.Name, help)
		}
	}
}
