package bench

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"symfree/internal/files/safefile"
	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// peerBackbones span the sizes that a general solver can take on.
var peerBackbones = []string{"cost239_deeprmsa", "psinet", "darkstrand", "metrona", "conus75"}

// peerPython returns PEER_PYTHON, an interpreter that has OR-Tools and symfree.
func peerPython(b *testing.B) string {
	if os.Getenv("PEER_PYTHON") == "" {
		b.Skip("`make bench-peers` runs it")
	}
	return os.Getenv("PEER_PYTHON")
}

// writeForPeers writes an instance, and beside it our candidate paths. KEEP may name the folder.
func writeForPeers(b *testing.B, name string, in *rsa.Instance) (path string) {
	stem := filepath.Join(cmp.Or(os.Getenv("KEEP"), b.TempDir()), name)
	testkit.Check(b, safefile.Render(stem+".json", in.WriteJSON))
	testkit.Check(b, safefile.Render(stem+".paths.json", withPaths(in).WriteJSON))
	return stem + ".json"
}

func BenchmarkPeers(b *testing.B) {
	python, args := peerPython(b), []string{"peers.py"}
	add := func(name string, in *rsa.Instance) { args = append(args, writeForPeers(b, name, in)) }
	for _, network := range []string{"nsfnet", "geant2"} {
		for _, mix := range []string{"low", "uniform", "high"} {
			for seed := range map[string]int{"nsfnet": 2, "geant2": 1}[network] {
				add(fmt.Sprint(network, "-", mix, "-", seed), instance(network, mix, seed))
			}
		}
	}
	for _, name := range peerBackbones {
		if folder := os.Getenv("BACKBONES"); folder != "" {
			in, _, err := formats.Load(formats.Source{Input: filepath.Join(folder, name+".json"), Traffic: rsa.Traffic{Mix: "uniform", Seed: 1}})
			testkit.Check(b, err)
			add(name, in)
		}
	}
	for _, network := range smallNetworks() {
		add(network+"-blocking", shortOfSlots(b, network, 1))
	}
	for b.Loop() {
		script := exec.Command(python, args...)
		script.Stdout, script.Stderr = os.Stdout, os.Stderr
		testkit.Check(b, script.Run())
	}
}

// withPaths spells out the candidate paths and their widths.
func withPaths(in *rsa.Instance) *rsa.Instance {
	listed := *in
	listed.Connections, listed.Traffic = slices.Clone(in.Connections), rsa.Traffic{}
	for _, d := range testkit.Must(rsa.NewProblem(in, whole)).Demands {
		c := &listed.Connections[d.Connection]
		for _, r := range d.Routes {
			c.Paths = append(c.Paths, rsa.Path{Nodes: oracle.Nodes(in, c.Source, r), Slots: r.Slots})
		}
	}
	return &listed
}
