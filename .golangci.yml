version: "2"
run:
  build-tags: [slurm]
linters:
  enable: [copyloopvar, errorlint, gocritic, intrange, predeclared, revive, unconvert, unparam, wastedassign]
  exclusions:
    presets: [std-error-handling]
    rules:
      # Its comments head groups of aliases; package schema describes each type.
      - {path: rsa/schema\.go, linters: [revive], text: comment on exported type}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
