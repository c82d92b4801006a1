version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - gocyclo
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        the-path-of-an-order:
          files:
            - "!$test"
            - "**/engine/*.go"
            - "**/fix/*.go"
            - "**/session/*.go"
            - "**/spec/*.go"
            - "**/internal/calendar/*.go"
            - "**/internal/clock/*.go"
            - "**/internal/cluster/*.go"
            - "**/internal/codec/*.go"
            - "**/internal/dictionary/*.go"
            - "**/internal/handoff/*.go"
            - "**/internal/journal/*.go"
            - "**/internal/messagelog/*.go"
            - "**/internal/metrics/*.go"
            - "**/internal/sequencer/*.go"
            - "**/internal/settings/*.go"
            - "**/internal/tap/*.go"
            - "**/internal/venue/*.go"
            - "**/internal/wire/*.go"
          deny:
            - pkg: github.com/floorgate/floorgate/internal/rehearsal
              desc: the path of an order must not depend on what exists only for rehearsal
    gocyclo:
      min-complexity: 30
    misspell:
      locale: UK
      mode: restricted # comments only: FIX and Go spell some names the American way
    nolintlint:
      require-explanation: true
      require-specific: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes: [github.com/floorgate/floorgate]
