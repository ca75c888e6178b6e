version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nilerr, rowserrcheck, unconvert]
  settings:
    depguard: # the direction of imports
      rules:
        work: # the project's package core/internal/work, which is the lowest layer
          list-mode: lax
          files: ["**/core/internal/work/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
        source:
          list-mode: lax
          files: ["**/core/internal/source/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
            - github.com/espalier-ide/espalier/core/internal/source
        text:
          list-mode: lax
          files: ["**/core/internal/text/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
            - github.com/espalier-ide/espalier/core/internal/source
            - github.com/espalier-ide/espalier/core/internal/text
        compile:
          list-mode: lax
          files: ["**/core/internal/compile/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
            - github.com/espalier-ide/espalier/core/internal/source
            - github.com/espalier-ide/espalier/core/internal/text
            - github.com/espalier-ide/espalier/core/internal/compile
        match:
          list-mode: lax
          files: ["**/core/internal/match/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
            - github.com/espalier-ide/espalier/core/internal/source
            - github.com/espalier-ide/espalier/core/internal/text
            - github.com/espalier-ide/espalier/core/internal/compile
            - github.com/espalier-ide/espalier/core/internal/match
        load:
          list-mode: lax
          files: ["**/core/internal/load/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
            - github.com/espalier-ide/espalier/core/internal/source
            - github.com/espalier-ide/espalier/core/internal/text
            - github.com/espalier-ide/espalier/core/internal/compile
            - github.com/espalier-ide/espalier/core/internal/match
            - github.com/espalier-ide/espalier/core/internal/load
        assist:
          list-mode: lax
          files: ["**/core/internal/assist/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core/internal/work
            - github.com/espalier-ide/espalier/core/internal/source
            - github.com/espalier-ide/espalier/core/internal/text
            - github.com/espalier-ide/espalier/core/internal/compile
            - github.com/espalier-ide/espalier/core/internal/match
            - github.com/espalier-ide/espalier/core/internal/load
            - github.com/espalier-ide/espalier/core/internal/assist
        core:
          list-mode: lax
          files: ["**/core/*.go", "**/core/**/*.go", "!**/core/internal/work/**", "!**/core/internal/source/**", "!**/core/internal/text/**", "!**/core/internal/compile/**", "!**/core/internal/match/**", "!**/core/internal/load/**", "!**/core/internal/assist/**", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core
        store:
          list-mode: lax
          files: ["**/store/*.go", "**/migrations/*.go", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core
            - github.com/espalier-ide/espalier/migrations
            - github.com/espalier-ide/espalier/store/scratch
        web:
          list-mode: lax
          files: ["**/web/*.go", "**/web/**/*.go", "**/templates/*.go", "!$test"]
          deny: [{pkg: github.com/espalier-ide/espalier, desc: imports point one way; see docs/architecture.md}]
          allow:
            - github.com/espalier-ide/espalier/core
            - github.com/espalier-ide/espalier/store
            - github.com/espalier-ide/espalier/static
            - github.com/espalier-ide/espalier/templates
            - github.com/espalier-ide/espalier/web
        no-terminal-http-or-sql:
          list-mode: lax
          files: ["**/core/*.go", "**/core/**/*.go", "!$test"]
          deny: [{pkg: net/http}, {pkg: database/sql}, {pkg: golang.org/x/term}]
  exclusions:
    presets: [std-error-handling]
    paths: [node_modules]
formatters:
  enable: [gofmt]
run:
  build-tags: [integration]
  allow-parallel-runners: true
