// Package configs holds the data built into the program: networks, modulation
// tables, studies and site examples.
package configs

import "embed"

//go:embed networks modulation
var files embed.FS

// Network returns the instance file of a built-in network, such as "nsfnet".
func Network(name string) ([]byte, bool) { return read("networks/" + name + ".json") }

// Modulation returns the file of a built-in modulation table, such as "hops".
func Modulation(name string) ([]byte, bool) { return read("modulation/" + name + ".json") }

func read(path string) ([]byte, bool) {
	data, err := files.ReadFile(path)
	return data, err == nil
}
