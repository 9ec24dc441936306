package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/present/display"
	"symfree/internal/present/report"
	"symfree/internal/study"
)

func studyCommand() *cli.Command {
	return &cli.Command{
		Name: "study", Usage: "run a grid of searches, and draw its figures", ArgsUsage: "CONFIG [--out DIR]",
		Description: `CONFIG is a YAML file, or a built-in study: paper or beyond. DIR gets results.csv, summary.csv
and figures/. The same command on the same DIR resumes the study.

Examples:
  symfree study paper --out paper
  symfree study my-grid.yaml --out grid --threads 8`,
		Flags: []cli.Flag{&cli.StringFlag{Name: "out", Usage: "write to the folder `DIR`", DefaultText: "NAME-study"}, threadsFlag(), quietFlag(), jsonFlag()},
		Action: func(c *cli.Context) error {
			threads, err := threadsOf(c)
			if err = cmp.Or(needArgs(c, 1), err); err != nil {
				return err
			}
			grid, err := loadStudy(c.Args().First(), newMeter(c))
			if err != nil {
				return err
			}
			return runStudy(c, grid, rundir.Dir(cmp.Or(c.String("out"), grid.Folder())), threads)
		},
	}
}

func runStudy(c *cli.Context, s study.Study, dir rundir.Dir, threads int) error {
	defer collectSeldom()()
	meter := newMeter(c)
	err := study.Run(interruptible(), s, dir, threads, meter.Study(s.Cells()))
	meter.Clear()
	if err != nil {
		return err
	}
	return concludeStudy(c, dir)
}

func prepareStudy(c *cli.Context, s study.Study, dir rundir.Dir) error {
	if err := study.Prepare(s, dir); err != nil {
		return err
	}
	status, err := dir.Inspect()
	if err != nil {
		return err
	}
	newMeter(c).Log(fmt.Sprintf("run it with `symfree submit --run-dir %s --nodes N`", dir))
	return showStatus(c, dir, status)
}

func loadStudy(config string, meter *display.Meter) (*study.Grid, error) {
	grid, notes, err := study.Load(config)
	for _, note := range notes {
		meter.Log(note)
	}
	return grid, err
}

func concludeStudy(c *cli.Context, dir rundir.Dir) error {
	status, err := dir.Inspect()
	if err != nil {
		return err
	}
	if err := showStatus(c, dir, status); err != nil {
		return err
	}
	if status.State != rundir.Finished {
		return fmt.Errorf("the study in %s is not finished; the same command resumes it", dir)
	}
	if c.Bool("json") {
		return nil
	}
	run, err := dir.ReadRun()
	if err != nil {
		return err
	}
	journal, err := study.OpenJournal(dir, run)
	if err != nil {
		return err
	}
	s := journal.Study()
	err = display.Write(os.Stdout, s.Facts(journal.Rows()))
	outputs := s.Outputs()
	newMeter(c).Log(fmt.Sprintf("wrote %s and %s in %s", strings.Join(outputs[:len(outputs)-1], ", "), outputs[len(outputs)-1], dir))
	return err
}

func reportCommand() *cli.Command {
	return &cli.Command{
		Name: "report", Usage: "draw a plan, a study or failures as one HTML page", ArgsUsage: "RESULT|DIR -o FILE.html",
		Description: `The page needs no network. DIR is the folder of a run, a study or a sweep of failures.

Examples:
  symfree report result.json -o plan.html
  symfree report paper -o paper.html`,
		Flags: []cli.Flag{&cli.StringFlag{Name: "o", Aliases: []string{"output"}, Usage: "write the page to `FILE`"}, quietFlag()},
		Action: func(c *cli.Context) error {
			if err := cmp.Or(needArgs(c, 1, "o"), checkOutput(c.String("o"), c.Args().First())); err != nil {
				return err
			}
			meter := attend(c).meter
			defer meter.Clear()
			meter.Stage("reading and drawing the result")
			write, err := report.Open(c.Args().First())
			if err != nil {
				return err
			}
			meter.Stage("writing the page")
			return safefile.Render(c.String("o"), write)
		},
	}
}
