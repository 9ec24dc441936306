package main

import (
	"fmt"

	"github.com/urfave/cli/v2"
)

// bashCompletion asks the program for commands and flags, and leaves files to the
// shell. It passes on only the command's name, so completing never runs anything.
const bashCompletion = `_symfree() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  if ((COMP_CWORD == 1)); then
    choices=$("${COMP_WORDS[0]}" --generate-bash-completion 2>/dev/null)
  elif [[ $word == -* ]]; then
    choices=$("${COMP_WORDS[0]}" "${COMP_WORDS[1]}" - --generate-bash-completion 2>/dev/null)
  else
    case ${COMP_WORDS[COMP_CWORD-1]} in
      --traffic) choices='low uniform high' ;;
      --objective) choices='min-max min-frag min-blocking' ;;
      --protect | --disjoint-by) choices='link node' ;;
      --parallel-links) choices='merge fibres' ;;
      --metric) choices='hops km' ;;
      --priority) choices='default gbps distance field' ;;
    esac
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _symfree symfree
`

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print a shell's completion script", ArgsUsage: "bash|zsh|fish",
		Description: `Examples:
  source <(symfree completion bash)
  symfree completion fish > ~/.config/fish/completions/symfree.fish`,
		Action: func(c *cli.Context) error {
			script, err := bashCompletion, needArgs(c, 1)
			switch shell := c.Args().First(); {
			case err != nil, shell == "bash":
			case shell == "zsh":
				script = "autoload -U +X bashcompinit && bashcompinit\n" + script
			case shell == "fish":
				script, err = c.App.ToFishCompletion()
			default:
				err = usage("%q is not bash, zsh or fish", shell)
			}
			if err == nil {
				_, err = fmt.Print(script)
			}
			return err
		},
	}
}
