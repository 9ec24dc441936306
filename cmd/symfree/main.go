// Symfree plans elastic optical networks: it gives every connection a path and a
// block of spectrum. Run `symfree help` for its commands.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"symfree/internal/phrase/nearest"
	"symfree/internal/present/display"
	"symfree/internal/search"
	"symfree/internal/version"
	"symfree/rsa"
)

// Exit statuses, besides 0.
const (
	exitFailure    = 1
	exitBadInput   = 2
	exitDoesNotFit = 3
	exitBySignal   = 128 // plus its number
)

// A misfit is a plan that was delivered but passes the capacity.
type misfit struct{ error }

func main() {
	delayFirstCollection()
	app := newApp()
	args, err := flagsFirst(app, os.Args)
	if err == nil {
		err = app.Run(args)
	}
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "symfree:", display.Plain(err.Error()))
	if isInputError(err) {
		os.Exit(exitBadInput)
	}
	if _, ok := errors.AsType[cli.ExitCoder](err); ok { // an unknown topic of help
		os.Exit(exitBadInput)
	}
	if _, ok := errors.AsType[misfit](err); ok || errors.Is(err, search.ErrNoPlan) {
		os.Exit(exitDoesNotFit)
	}
	os.Exit(exitFailure)
}

func newApp() *cli.App {
	app := &cli.App{
		Name: "symfree", Usage: "plan elastic optical networks: a path and a block of spectrum for every connection",
		Version: version.String(),
		Description: `Examples:
  symfree solve nsfnet --traffic uniform --seed 1
  symfree solve links.csv --demands demands.csv -k auto -o plan.csv
  symfree submit geant2 --traffic high --run-dir run1 --nodes 8 --time-limit 1h
  symfree study paper --out paper

Exit status: 0 done, 1 failed, 2 bad usage or input, 3 the plan does not fit the capacity or the tuning ranges.`,
		Commands: []*cli.Command{
			solveCommand(), verifyCommand(), generateCommand(), convertCommand(), coordinatorCommand(), workerCommand(),
			statusCommand(), submitCommand(), studyCommand(), failuresCommand(), reportCommand(), completionCommand(),
		},
		EnableBashCompletion: true, DisableSliceFlagSeparator: true,
		OnUsageError: onUsageError, ExitErrHandler: func(*cli.Context, error) {},
		Action: func(c *cli.Context) error {
			if !c.Args().Present() {
				c.App.Writer = os.Stderr
				return errors.Join(cli.ShowAppHelp(c), usage("name a command"))
			}
			var names []string
			for _, command := range c.App.Commands {
				names = append(names, command.Name)
			}
			return usage("unknown command %q%s", c.Args().First(), nearest.Hint(c.Args().First(), names))
		},
	}
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand = onUsageError, true
	}
	return app
}

func usage(format string, args ...any) error {
	return &rsa.InputError{Cause: fmt.Sprintf(format, args...)}
}

func onUsageError(c *cli.Context, err error, _ bool) error {
	return usage("%v; see `%s --help`", err, c.Command.HelpName)
}

func isInputError(err error) bool {
	_, is := errors.AsType[*rsa.InputError](err)
	return is
}
