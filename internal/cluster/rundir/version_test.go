package rundir

import (
	"cmp"
	"encoding/binary"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// The releases df46360 and 99659fd read version 1 alone, and say so of any other.
func TestEarlierReleasesSeeALaterVersion(t *testing.T) {
	dir, run, tally := stopped(t)
	testkit.Check(t, dir.WriteRoutes(run, tally.Model.Problem(), rsa.Bound{}))
	for _, name := range []string{checkpointFile, routesFile} {
		if version := binary.BigEndian.Uint32(testkit.Must(os.ReadFile(dir.Path(name)))[len(magic):]); version < 2 {
			t.Errorf("%s has version %d", name, version)
		}
	}
	// They would pass over a study's axes and a search's parameters that they do not know.
	if version := testkit.Must(dir.ReadRun()).Format; version < 2 {
		t.Errorf("%s has version %d", runFile, version)
	}
}

// storedFields lists the names under which a type's fields are stored.
func storedFields(t reflect.Type, codec string, within ...reflect.Type) string {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || slices.ContainsFunc(within, t.ConvertibleTo) {
		return ""
	}
	var names []string
	for field := range t.Fields() {
		if field.IsExported() {
			names = append(names, cmp.Or(field.Tag.Get(codec), field.Name)+storedFields(field.Type, codec, append(within, t)...))
		}
	}
	return "{" + strings.Join(names, " ") + "}"
}

func TestNewFieldsComeWithANewVersion(t *testing.T) {
	const version = 2
	for _, c := range []struct{ got, want string }{
		{storedFields(reflect.TypeFor[checkpoint](), "msgpack"), "{fingerprint plan{route first_slot value highest added{Links Slots}} bound{highest scope proof weights packing{Links Sets{Links Weight} Unit Scale Bands{Band{First Last} Packing}}} parts{range{lo hi} searched} history{seconds value lower_bound} elapsed_ns limit_ns limit_turns spent_ns spent_turns groundwork}"},
		{storedFields(reflect.TypeFor[search.Groundwork](), "msgpack"), "{steering{weights{Links Sets{Links Weight} Unit Scale Bands{Band{First Last} Packing}} round} proof spool{tree size crc32}}"},
		{storedFields(reflect.TypeFor[routes](), "msgpack"), "{fingerprint links bound{highest scope proof weights packing{Links Sets{Links Weight} Unit Scale Bands{Band{First Last} Packing}}}}"},
		{storedFields(reflect.TypeFor[Run](), "json"), "{format input sha256 search,omitempty{k k_auto c objective metric priority exhaustive seed} proof,omitempty}"},
	} {
		if c.got != c.want || runFormat != version {
			t.Errorf("the stored fields have changed. If version %d has been released, raise runFormat; then record them here.\ngot  %s\nwant %s", version, c.got, c.want)
		}
	}
}
