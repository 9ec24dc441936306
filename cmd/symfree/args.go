package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"symfree/internal/phrase/nearest"
)

// flagsFirst moves a command's flags ahead of its arguments, since urfave/cli
// stops reading flags at the first argument.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || app.Command(args[1]) == nil || args[len(args)-1] == "--generate-bash-completion" {
		return args, nil
	}
	takesValue, names := map[string]bool{"h": false, "help": false}, []string{"--help"}
	for _, flag := range app.Command(args[1]).Flags {
		_, isBool := flag.(*cli.BoolFlag)
		for _, name := range flag.Names() {
			takesValue[name], names = !isBool, append(names, "--"[:min(len(name), 2)]+name)
		}
	}
	var flags, plain []string
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		word := rest[0]
		if word == "--" {
			plain = append(plain, rest[1:]...)
			break
		}
		if len(word) < 2 || word[0] != '-' {
			plain = append(plain, word)
			continue
		}
		name, _, joined := strings.Cut(strings.TrimLeft(word, "-"), "=")
		needsValue, known := takesValue[name]
		flags = append(flags, word)
		switch {
		case !known:
			word, _, _ = strings.Cut(word, "=")
			return nil, usage("%s has no flag %s%s", args[1], word, nearest.Hint(word, names))
		case name == "h" || name == "help":
			return []string{args[0], args[1], word}, nil
		case needsValue && !joined && len(rest) == 1:
			return nil, usage("%s needs a value", word)
		case needsValue && !joined:
			flags, rest = append(flags, rest[1]), rest[1:]
		}
	}
	return slices.Concat(args[:2], flags, []string{"--"}, plain), nil
}

// needArgs checks the number of a command's arguments, and that the named flags are given.
func needArgs(c *cli.Context, n int, flags ...string) error {
	if c.NArg() != n {
		return usage("usage: symfree %s %s", c.Command.Name, c.Command.ArgsUsage)
	}
	for _, name := range flags {
		if c.String(name) == "" {
			return usage("%s needs %s%s", c.Command.Name, "--"[:min(len(name), 2)], name)
		}
	}
	return nil
}
