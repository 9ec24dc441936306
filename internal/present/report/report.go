// Package report writes a plan, a study or a sweep of failures as one HTML page that needs no network.
package report

import (
	"bytes"
	"embed"
	"encoding/base64"
	"errors"
	"html/template"
	"io"
	"io/fs"
	"os"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/textfile"
	"symfree/internal/formats"
	"symfree/internal/present/chart"
	"symfree/internal/study"
	"symfree/rsa"
)

//go:embed page.html plan.html study.html failures.html style.css plan.js failures.js
var files embed.FS

var pages = template.Must(template.ParseFS(files, "*"))

// Open reads a result file, or the folder of a run or a study, and returns a
// function that writes its page.
func Open(path string) (func(io.Writer) error, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		dir := rundir.Dir(path)
		run, err := dir.ReadRun()
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		if err == nil && run.Search == nil {
			return openStudy(dir, run)
		}
		path = dir.Path(rundir.ResultFile)
		if !textfile.Exists(path) {
			return nil, &rsa.InputError{File: string(dir), Cause: "it holds no study, and no result yet"}
		}
	}
	result, err := formats.ReadResult(path)
	if err != nil {
		return nil, err
	}
	page, err := newPlanPage(result)
	return func(w io.Writer) error { return pages.ExecuteTemplate(w, "plan.html", page) }, textfile.Blame(path, err)
}

func openStudy(dir rundir.Dir, run *rundir.Run) (func(io.Writer) error, error) {
	journal, err := study.OpenJournal(dir, run)
	if err != nil {
		return nil, err
	}
	if sweep, ok := journal.Study().(study.Failures); ok {
		page := newFailuresPage(sweep, journal)
		return func(w io.Writer) error { return pages.ExecuteTemplate(w, "failures.html", page) }, nil
	}
	page, err := newStudyPage(journal.Study().(*study.Grid), journal)
	return func(w io.Writer) error { return pages.ExecuteTemplate(w, "study.html", page) }, err
}

// picture returns a chart as the source of an image, in which no script can run.
func picture(c *chart.Chart) (template.URL, error) {
	var svg bytes.Buffer
	err := c.Write(&svg, "svg")
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes())), err
}
