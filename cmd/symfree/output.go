package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"symfree/internal/files/safefile"
	"symfree/internal/formats"
	"symfree/internal/present/display"
	"symfree/rsa"
)

func outputFlags() []cli.Flag {
	return []cli.Flag{
		jsonFlag(), quietFlag(),
		&cli.StringSliceFlag{Name: "o", Aliases: []string{"output"}, Usage: "write the plan to `FILE`: CSV if it ends in .csv, else JSON"},
	}
}

// checkOutput refuses a file that cannot be written, or that is one of the inputs,
// before any work is spent.
func checkOutput(path string, inputs ...string) error {
	fault := func(cause string) error { return &rsa.InputError{File: path, Cause: cause} }
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return fault("it is a folder; name a file to write")
	}
	for _, name := range inputs {
		if input, _ := os.Stat(name); err == nil && info.Mode().IsRegular() && os.SameFile(info, input) {
			return fault("it is an input of this command; name another file to write")
		}
	}
	if folder, err := os.Stat(filepath.Dir(path)); path == "" || err != nil || !folder.IsDir() {
		return fault("its folder does not exist")
	}
	return nil
}

func checkOutputs(c *cli.Context) error {
	for _, path := range c.StringSlice("o") {
		switch strings.ToLower(filepath.Ext(path)) {
		case ".xlsx", ".tsv", ".html":
			return &rsa.InputError{File: path, Cause: "plans are written as .json or .csv; `symfree report` makes a page of the JSON"}
		}
		if err := checkOutput(path, c.Args().First(), c.String("demands"), c.String("guard-matrix"), c.String("reserved"), c.String("modulation")); err != nil {
			return err
		}
	}
	_, err := formats.GridOrigin(c.Float64("grid-start"))
	return err
}

// printWhole ends the meter's stage by writing to stdout. If that is a file, Ctrl-C
// leaves all of the text in it or none.
func printWhole(meter *display.Meter, write func(io.Writer) error) error {
	var text bytes.Buffer
	err := write(&text)
	meter.Clear()
	if err != nil {
		return err
	}
	return safefile.Append(os.Stdout, text.Bytes())
}

// deliver writes a result where the flags say. If a file fails, the plan is printed, so as not to lose it.
// The advice ends the summary, or goes to stderr if there is none.
func deliver(c *cli.Context, r *rsa.Result, advice ...display.Fact) error {
	meter := newMeter(c)
	meter.Stage("writing the result")
	var failed error
	origin, _ := formats.GridOrigin(c.Float64("grid-start")) // checked
	for _, path := range c.StringSlice("o") {
		write := r.WriteJSON
		if strings.EqualFold(filepath.Ext(path), ".csv") {
			write = func(w io.Writer) error { return formats.WritePlan(w, r, origin) }
		}
		failed = errors.Join(failed, safefile.Render(path, write))
	}
	if c.Bool("json") || failed != nil {
		failed = errors.Join(failed, printWhole(meter, r.WriteJSON))
		for _, fact := range advice {
			meter.Log(fact.Name + " " + fact.Text)
		}
	} else {
		meter.Clear()
		failed = display.Write(os.Stdout, append(display.Facts(r), advice...))
	}
	if failed == nil && r.Fit != nil && !r.Fit.Fits {
		return misfit{errors.New(display.Fit(r))}
	}
	return failed
}
