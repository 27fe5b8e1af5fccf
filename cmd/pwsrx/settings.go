package main

import (
	"cmp"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/cli/config"
)

// secrets have a variable and a flag that names a file, but no flag of their own.
var secrets = []string{"token", "mqtt-password", "webhook-token"}

func addConfigFlag(flags *pflag.FlagSet) {
	flags.String("config", "", "a TOML `file` of settings (default: pwsrx/pwsrx.toml in the user's configuration folder, or in /etc)")
}

// settingNames returns what the environment and the file may set: the daemon's
// flags. The hub and export take those that they share.
func settingNames(cmd *cobra.Command) []string {
	return slices.DeleteFunc(flagNames(cmd.Root()), func(name string) bool { return name == "help" || name == "config" })
}

// rivals returns the groups of flags of which only one source of settings may give any.
func rivals(cmd *cobra.Command, layers []config.Layer) [][]string {
	watch, _ := cmd.Flags().GetStringSlice("watch") // a command may have none
	for _, layer := range layers {
		if len(watch) == 0 {
			watch = layer["watch"].Values
		}
	}
	if !slices.ContainsFunc(watch, isAuto) {
		return [][]string{tuningRivals}
	}
	without := func(name string) []string {
		return slices.DeleteFunc(slices.Clone(tuningRivals), func(other string) bool { return other == name })
	}
	return [][]string{without("band"), without("watch")}
}

// applySettings fills in the flags that the command line left alone.
func applySettings(cmd *cobra.Command) error {
	known := settingNames(cmd)
	environment, remarks := config.FromEnvironment(os.Environ(), slices.Concat(known, secrets, []string{"config"}))
	log := newLogger(cmd)
	for _, remark := range remarks {
		log.Warn().Msg(remark)
	}
	layers := []config.Layer{environment}
	if path := cmp.Or(cmd.Flag("config").Value.String(), os.Getenv(config.Variable("config")), config.DefaultFile()); path != "" {
		file, err := config.FromFile(path, known)
		if err != nil {
			return usageError{err}
		}
		layers = append(layers, file)
	}
	for _, layer := range layers {
		if cmd.Name() == "export" || cmd.Name() == "report" {
			delete(layer, "format") // there, it is not the samples'
		}
		// A secret in the environment outranks a file that the configuration names.
		for _, secret := range secrets {
			if _, given := environment[secret]; given {
				delete(layer, secret+"-file")
			}
		}
	}
	if err := config.Apply(cmd.Flags(), rivals(cmd, layers), layers...); err != nil {
		return usageError{err}
	}
	warnOfUnits(cmd)
	return nil
}
