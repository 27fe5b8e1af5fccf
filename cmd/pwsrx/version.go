package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// version is set for a release, with -ldflags "-X main.version=1.0.0".
var version string

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, the commit and the vector kernels in use",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			release, commit := build()
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "pwsrx %s\ncommit:  %s\nkernels: %s\nbuilt:   %s %s/%s\n",
				release, commit, simd.Name(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}

// build returns the release and the commit that this program was built from.
func build() (release, commit string) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = new(debug.BuildInfo)
	}
	commit, changed := "unknown (build in a git clone, with -buildvcs=true)", ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			changed = ", with changes"
		}
	}
	return cmp.Or(version, info.Main.Version, "(devel)"), commit + changed
}
