package main

import (
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const declarations = `
type Link struct {
	Km   float64 "json:\"km\""
	Kind Kind
}
func (l *Link) Hops(limit int) int { return 1 }
type Kind string
const Fibre Kind = "fibre"
`

const aliases = `package net
import "m/internal/schema"
type Link = schema.Link
type Kind = schema.Kind
const Fibre = schema.Fibre
`

// module writes a module with the packages net and schema, and one that uses a type of net.
func module(t *testing.T, net, schema string) string {
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":                    {Data: []byte("module m\ngo 1.26")},
		"net/net.go":                {Data: []byte(net)},
		"user/user.go":              {Data: []byte("package user\nimport \"m/net\"\nfunc Use(*net.Link) {}")},
		"internal/schema/schema.go": {Data: []byte("package schema\n" + schema)},
	})
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestATypeBehindAnAliasIsComparedWhole(t *testing.T) {
	releases := map[string]string{"declared": module(t, "package net\n"+declarations, ""), "aliased": module(t, aliases, declarations)}
	for _, c := range []struct{ from, to, want string }{
		{"", "", ""},
		{"Kind Kind", "Kind Kind; More int", ""},
		{"Kind Kind", "", "Link.Kind: removed"},
		{"float64", "int", "Link.Km: changed from float64 to int"},
		{"Hops", "hops", "Hops: removed"},
		{"limit int", "", "Hops: changed from func(int) int to func() int"},
		{`"fibre"`, `"fiber"`, "Fibre: value changed"},
		{`km\"`, `length\"`, `Link.Km: JSON tag changed from "km" to "length"`},
	} {
		changed := module(t, aliases, strings.Replace(declarations, c.from, c.to, 1))
		for name, release := range releases {
			found, err := breaks(release, changed)
			if err != nil {
				t.Fatal(err)
			}
			other := func(message string) bool { return !strings.Contains(message, c.want) }
			if (len(found) == 0) != (c.want == "") || slices.ContainsFunc(found, other) {
				t.Errorf("%s, %q for %q: found %q, want %q", name, c.to, c.from, found, c.want)
			}
		}
	}
}
