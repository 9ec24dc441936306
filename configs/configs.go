// Package configs holds the data built into the program: networks, modulation
// tables, studies and site examples.
package configs

import "embed"

//go:embed networks modulation sites *.yaml
var files embed.FS

// Network returns the instance file of a built-in network, such as "nsfnet".
func Network(name string) ([]byte, bool) { return read("networks/" + name + ".json") }

// Modulation returns the file of a built-in modulation table, such as "hops".
func Modulation(name string) ([]byte, bool) { return read("modulation/" + name + ".json") }

// Study returns the config of a built-in study, such as "paper".
func Study(name string) ([]byte, bool) { return read(name + ".yaml") }

// Site returns a built-in site file, such as "henry2".
func Site(name string) ([]byte, bool) { return read("sites/" + name + ".yaml") }

func read(path string) ([]byte, bool) {
	data, err := files.ReadFile(path)
	return data, err == nil
}
