package manpage

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestRender(t *testing.T) {
	work := func(*cobra.Command, []string) {}
	root := &cobra.Command{Use: "tool", Short: "Do it", Long: "Reads\n.sigmf files.\n\n'Twas 5 µs in C:\\new.", Run: work}
	root.Flags().StringP("output", "o", "a.bin", "write this `file`")
	root.Flags().Bool("dry-run", false, "write nothing")
	root.AddCommand(&cobra.Command{Use: "shown", Short: "Show", Run: work}, &cobra.Command{Use: "secret", Hidden: true, Run: work})

	page := Render(root, "1.0", Section{Title: "EXIT STATUS", Terms: [][2]string{{"0", "Done."}}})
	for _, want := range []string{
		"Reads\n\\&.sigmf files.\n.PP\n\\(aqTwas 5 \\[u00B5]s in C:\\enew.\n",
		"\\fB\\-o\\fR, \\fB\\-\\-output\\fR \\fIfile\\fR\nwrite this file (default: a.bin)\n",
		"\\fB\\-\\-dry\\-run\\fR\nwrite nothing\n",
		".SS \"tool shown\"\nShow.\n",
		".SH \"EXIT STATUS\"\n.TP\n\\fB0\\fR\nDone.\n",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q in\n%s", want, page)
		}
	}
	if strings.Contains(page, "secret") {
		t.Error("a hidden command is on the page")
	}
}
