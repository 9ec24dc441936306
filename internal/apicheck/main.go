// Apicheck lists what breaks the exported API of one copy of a module in another, and exits with 1 if anything does.
//
//	apicheck OLD NEW
//
// It is apidiff with two additions: it sees through aliases of internal types, and it compares JSON tags.
package main

import (
	"errors"
	"fmt"
	"go/types"
	"log"
	"os"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// accepted holds the changes that no stored file can tell.
var accepted = []string{
	// No release wrote a Span to a file.
	`symfree/rsa.Span.First: JSON tag changed from "" to "first"`,
	`symfree/rsa.Span.Last: JSON tag changed from "" to "last"`,
	// The release 99659fd made these optional.
	`symfree/rsa.Path.Slots: JSON tag changed from "slots" to "slots,omitzero"`,
	`symfree/rsa.Pin.Path: JSON tag changed from "path" to "path,omitempty"`,
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: apicheck OLD NEW")
	}
	found, err := breaks(os.Args[1], os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	if len(found) > 0 {
		log.Fatal(strings.Join(found, "\n"))
	}
}

// breaks returns the incompatible changes from the module in one folder to that in another.
func breaks(oldDir, newDir string) (found []string, err error) {
	before, err := load(oldDir)
	if err != nil {
		return nil, err
	}
	after, err := load(newDir)
	if err != nil {
		return nil, err
	}
	for _, change := range apidiff.ModuleChanges(before, after).Changes {
		if !change.Compatible {
			found = append(found, change.Message)
		}
	}
	now := jsonTags(after)
	for field, was := range jsonTags(before) {
		if tag, kept := now[field]; kept && tag != was {
			found = append(found, fmt.Sprintf("%s: JSON tag changed from %q to %q", field, was, tag))
		}
	}
	slices.Sort(found)
	return slices.DeleteFunc(found, func(change string) bool { return slices.Contains(accepted, change) }), nil
}

// load returns the public packages of the module in a folder.
func load(dir string) (*apidiff.Module, error) {
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 || len(loaded) == 0 {
		return nil, errors.New(dir + " holds no module that compiles")
	}
	module := &apidiff.Module{Path: loaded[0].Module.Path}
	for _, p := range loaded {
		if p.Name != "main" && !isInternal(p.Types) {
			adoptAliased(p.Types)
			module.Packages = append(module.Packages, p.Types)
		}
	}
	return module, nil
}

func isInternal(p *types.Package) bool {
	return p != nil && slices.Contains(strings.Split(p.Path(), "/"), "internal")
}

// adoptAliased makes each internal type that a package exports by an alias look as if the package declared it, as it
// does to users. Otherwise apidiff compares only the names of such a type, and not its fields and methods.
func adoptAliased(p *types.Package) {
	for _, name := range exportedTypes(p) {
		if named, ok := types.Unalias(name.Type()).(*types.Named); ok && isInternal(named.Obj().Pkg()) {
			*named.Obj() = *types.NewTypeName(name.Pos(), p, name.Name(), named)
		}
	}
}

// jsonTags returns the JSON tag, if only an empty one, of every exported field of the exported structs.
func jsonTags(module *apidiff.Module) map[string]string {
	tags := map[string]string{}
	for _, p := range module.Packages {
		for _, name := range exportedTypes(p) {
			fields, ok := name.Type().Underlying().(*types.Struct)
			for i := 0; ok && i < fields.NumFields(); i++ {
				if field := fields.Field(i); field.Exported() {
					tags[p.Path()+"."+name.Name()+"."+field.Name()] = reflect.StructTag(fields.Tag(i)).Get("json")
				}
			}
		}
	}
	return tags
}

func exportedTypes(p *types.Package) (names []*types.TypeName) {
	for _, name := range p.Scope().Names() {
		if t, ok := p.Scope().Lookup(name).(*types.TypeName); ok && t.Exported() {
			names = append(names, t)
		}
	}
	return names
}
