package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// The reference has a section for each command, which names flags itself or
// links to the sections that hold those it shares.
func TestTheReferenceNamesEveryCommandAndFlag(t *testing.T) {
	sections := map[string]string{}
	for _, section := range regexp.MustCompile(`(?m)^#+ `).Split(string(stationtest.Must(os.ReadFile("../../docs/reference.md"))), -1) {
		title, body, _ := strings.Cut(section, "\n")
		sections[strings.ReplaceAll(strings.ToLower(title), " ", "-")] = body
	}
	link := regexp.MustCompile(`\]\(#([a-z-]+-flags)\)`)
	flagColumn := regexp.MustCompile("(?m)^\\| `-[^|]*")
	longFlag := regexp.MustCompile(`--([a-z0-9-]+)`)

	root := newRoot()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		text, found := sections[strings.ReplaceAll(cmd.CommandPath(), " ", "-")]
		if !found {
			t.Errorf("docs/reference.md has no section %q", cmd.CommandPath())
			continue
		}
		for _, shared := range link.FindAllStringSubmatch(text, -1) {
			text += sections[shared[1]]
		}
		var named []string
		for _, match := range longFlag.FindAllStringSubmatch(strings.Join(flagColumn.FindAllString(text, -1), " "), -1) {
			named = append(named, match[1])
		}
		flags := flagNames(cmd)
		for _, flag := range flags {
			if !slices.Contains(named, flag) {
				t.Errorf("docs/reference.md does not give %s its flag --%s", cmd.CommandPath(), flag)
			}
		}
		for _, flag := range named {
			if !slices.Contains(flags, flag) {
				t.Errorf("docs/reference.md gives %s a flag --%s, which it does not have", cmd.CommandPath(), flag)
			}
		}
	}
}

func TestTheManPageNamesEveryCommandAndFlag(t *testing.T) {
	status, page, stderr := command(t, "man")
	if status != statusDone {
		t.Fatal(stderr)
	}
	page = strings.ReplaceAll(page, `\-`, "-")
	root := newRoot()
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		heading := `.SS "` + cmd.CommandPath()
		if cmd == root {
			heading = ".SH OPTIONS"
		}
		_, section, found := strings.Cut(page, heading)
		if !found {
			t.Errorf("no section for %s", cmd.CommandPath())
		}
		section, _, _ = strings.Cut(section, "\n.S")
		for _, flag := range flagNames(cmd) {
			if !strings.Contains(section, "--"+flag+`\fR`) {
				t.Errorf("no --%s under %s", flag, cmd.CommandPath())
			}
		}
	}
}
