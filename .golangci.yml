version: "2"
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - unconvert
    - wastedassign
  settings:
    depguard:
      rules:
        # The engine, the warning procedure and the shared signal blocks know no technology.
        neutral:
          files: ["**/internal/engine/**", "**/internal/warning/**", "**/internal/dsp/**", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/nr, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/internal/lte, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/rrc, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/pws, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/pdcch, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/pdsch, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/phy/ssb, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/receiver, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/internal/station, desc: put it behind a seam}
            - {pkg: github.com/pwsrx/pwsrx/internal/sim, desc: put it behind a seam}
        # The procedure knows no samples.
        procedure:
          files: ["**/internal/warning/**", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/engine, desc: it works on messages}
            - {pkg: github.com/pwsrx/pwsrx/internal/dsp, desc: it works on messages}
            - {pkg: github.com/pwsrx/pwsrx/phy, desc: it works on messages}
            - {pkg: github.com/pwsrx/pwsrx/radio, desc: it works on messages}
        # The technologies do not know each other.
        nr:
          files: ["**/internal/nr/**", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/lte, desc: move what both need to a shared package}
        lte:
          files: ["**/internal/lte/**", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/nr, desc: move what both need to a shared package}
            - {pkg: github.com/pwsrx/pwsrx/rrc, desc: move what both need to a shared package}
            - {pkg: github.com/pwsrx/pwsrx/pws, desc: move what both need to a shared package}
            - {pkg: github.com/pwsrx/pwsrx/pdcch, desc: move what both need to a shared package}
            - {pkg: github.com/pwsrx/pwsrx/pdsch, desc: move what both need to a shared package}
        # The public signal blocks and parsers stand below the engine.
        blocks:
          files: ["${base-path}/phy/**", "${base-path}/pdcch/*", "${base-path}/pdsch/*", "${base-path}/rrc/*", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/engine, desc: it works on the buffers that it is given}
            - {pkg: github.com/pwsrx/pwsrx/internal/warning, desc: it works on the buffers that it is given}
            - {pkg: github.com/pwsrx/pwsrx/internal/nr/cell, desc: it works on the buffers that it is given}
            - {pkg: github.com/pwsrx/pwsrx/internal/lte, desc: it works on the buffers that it is given}
            - {pkg: github.com/pwsrx/pwsrx/event, desc: it works on the buffers that it is given}
            - {pkg: github.com/pwsrx/pwsrx/radio, desc: it works on the buffers that it is given}
        # What stores and shows events knows no receiver.
        consumers:
          files: ["**/internal/station/**", "**/web/*", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/engine, desc: it reads only events}
            - {pkg: github.com/pwsrx/pwsrx/internal/nr, desc: it reads only events}
            - {pkg: github.com/pwsrx/pwsrx/internal/lte, desc: it reads only events}
            - {pkg: github.com/pwsrx/pwsrx/receiver, desc: it reads only events}
            - {pkg: github.com/pwsrx/pwsrx/phy, desc: it reads only events}
        # The station holds the state, and web only serves it.
        web:
          files: ["**/web/*", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/station, desc: ask through an interface}
        # Every package may import event.
        event:
          files: ["**/event/*", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/, desc: event imports nothing of ours}
        # Test helpers stay out of the program.
        testkit:
          files: ["$all", "!**/internal/testkit/**", "!$test"]
          deny:
            - {pkg: github.com/pwsrx/pwsrx/internal/testkit, desc: only tests may use it}
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
