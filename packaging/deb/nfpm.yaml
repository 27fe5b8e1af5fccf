# packaging/release runs nfpm in the folder of one target's archive.
name: pwsrx
arch: ${ARCH}
platform: linux
version: ${VERSION}
version_schema: none
section: hamradio
priority: optional
maintainer: The pwsrx project
license: Apache-2.0
description: |-
  receiver of the public warnings that 4G and 5G cells broadcast
  pwsrx decodes ETWS and CMAS warnings from LTE and 5G NR cells with a
  software-defined radio, keeps a history and serves a live page.
  It never transmits, and is no substitute for official alerts.
depends: [adduser, libc6]
recommends: [libhackrf0, ca-certificates]
suggests: [libsoapysdr0.8, gpsd]
scripts:
  postinstall: ../deb/postinst
  preremove: ../deb/prerm
  postremove: ../deb/postrm
contents:
  - {src: pwsrx, dst: /usr/bin/pwsrx}
  - {src: packaging/pwsrx.toml, dst: /etc/pwsrx/pwsrx.toml, type: config|noreplace}
  - {src: packaging/systemd/pwsrx.service, dst: /usr/lib/systemd/system/pwsrx.service}
  - {src: packaging/udev/60-pwsrx.rules, dst: /usr/lib/udev/rules.d/60-pwsrx.rules}
  - {src: ../pwsrx.1.gz, dst: /usr/share/man/man1/pwsrx.1.gz}
  - {src: completions/pwsrx.bash, dst: /usr/share/bash-completion/completions/pwsrx}
  - {src: completions/_pwsrx, dst: /usr/share/zsh/vendor-completions/_pwsrx}
  - {src: completions/pwsrx.fish, dst: /usr/share/fish/vendor_completions.d/pwsrx.fish}
  - {src: LICENSE, dst: /usr/share/doc/pwsrx/copyright}
  - {src: licences, dst: /usr/share/doc/pwsrx/licences, type: tree}
  - {src: README.md, dst: /usr/share/doc/pwsrx/README.md}
  - {src: docs, dst: /usr/share/doc/pwsrx/docs, type: tree}
