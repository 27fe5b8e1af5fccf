// Package manpage writes one manual page, in roff, for a command and its
// subcommands. Cobra's own generator would bring a Markdown parser into the program.
package manpage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A Section follows the commands, and explains a list of terms.
type Section struct {
	Title string
	Terms [][2]string // each with its meaning
}

// Render returns the page, for section 1.
func Render(root *cobra.Command, version string, sections ...Section) string {
	var p page
	p.printf(".TH %s 1 \"\" \"%s %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(root.Name()), root.Name(), escape(version))
	p.printf(".SH NAME\n%s \\- %s\n", root.Name(), escape(root.Short))
	commands := slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool { return !c.IsAvailableCommand() })
	p.printf(".SH SYNOPSIS\n.nf\n%s\n", escape(root.UseLine()))
	for _, cmd := range commands {
		p.printf("%s\n", escape(useLine(cmd)))
	}
	p.printf(".fi\n.SH DESCRIPTION\n")
	p.describe(root)
	p.printf(".SH OPTIONS\n")
	root.NonInheritedFlags().VisitAll(p.flag)
	p.printf(".SH COMMANDS\n")
	for _, cmd := range commands {
		p.printf(".SS \"%s\"\n", escape(useLine(cmd)))
		p.describe(cmd)
		cmd.Flags().VisitAll(p.flag)
	}
	for _, section := range sections {
		p.printf(".SH \"%s\"\n", section.Title)
		for _, term := range section.Terms {
			p.printf(".TP\n\\fB%s\\fR\n%s\n", escape(term[0]), escape(term[1]))
		}
	}
	return p.String()
}

func useLine(cmd *cobra.Command) string {
	var names []string
	for _, child := range cmd.Commands() {
		names = append(names, child.Name())
	}
	return strings.TrimSpace(cmd.UseLine() + " " + strings.Join(names, "|"))
}

type page struct{ strings.Builder }

func (p *page) printf(format string, args ...any) { fmt.Fprintf(p, format, args...) }

func (p *page) describe(cmd *cobra.Command) {
	text := escape(strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short+".")))
	p.printf("%s\n", strings.ReplaceAll(text, "\n\n", "\n.PP\n"))
	if cmd.Example != "" {
		p.printf(".PP\n.EX\n%s\n.EE\n", escape(cmd.Example))
	}
}

func (p *page) flag(flag *pflag.Flag) {
	if flag.Hidden || flag.Name == "help" {
		return
	}
	value, usage := pflag.UnquoteUsage(flag)
	p.printf(".TP\n")
	if flag.Shorthand != "" {
		p.printf("\\fB\\-%s\\fR, ", flag.Shorthand)
	}
	p.printf("\\fB%s\\fR", escape("--"+flag.Name))
	if flag.NoOptDefVal == "" {
		p.printf(" \\fI%s\\fR", escape(value))
	}
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		usage += " (default: " + flag.DefValue + ")"
	}
	p.printf("\n%s\n", escape(usage))
}

// escape keeps text from being read as requests, and keeps examples fit to be pasted.
func escape(text string) string {
	var out strings.Builder
	previous := '\n'
	for _, r := range text {
		switch {
		case r == '.' && previous == '\n':
			out.WriteString(`\&.`)
		case r == '\\':
			out.WriteString(`\e`)
		case r == '-':
			out.WriteString(`\-`)
		case r == '\'':
			out.WriteString(`\(aq`)
		case r == '"':
			out.WriteString(`\(dq`)
		case r == '`':
			out.WriteString(`\(ga`)
		case r == '~':
			out.WriteString(`\(ti`)
		case r > '~':
			fmt.Fprintf(&out, `\[u%04X]`, r)
		default:
			out.WriteRune(r)
		}
		previous = r
	}
	return out.String()
}
