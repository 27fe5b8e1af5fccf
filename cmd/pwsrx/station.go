package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/cli/config"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/output/notify"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/web"
)

// stationFlags are what the daemon and the hub share: history, page and outputs.
type stationFlags struct {
	print            printFlags
	name, dataDir    string
	quota            units.Bytes
	web              web.Config
	mqtt             broker.Settings
	webhooks, phones []string
	deafAfter        durationValue
	sharePosition    bool

	tokenFile, passwordFile, webhookFile, webhookTokenFile, phoneFile string
}

func (f *stationFlags) add(flags *pflag.FlagSet) {
	f.print.add(flags)
	addConfigFlag(flags)
	flags.StringVar(&f.name, "name", "", "this station's name on the page and in MQTT topics (default: the computer's)")
	addDataDirFlag(flags, &f.dataDir)
	f.quota = store.DefaultQuota
	flags.Var(&f.quota, "history-quota", "the size at which the history drops alerts, those of a flood first")

	flags.StringVar(&f.web.Listen, "listen", "127.0.0.1:8080", "serve the page at this `address`, or off")
	flags.StringVar(&f.tokenFile, "token-file", "", "a `file` with the token that the page asks for (or PWSRX_TOKEN)")
	flags.BoolVar(&f.web.Insecure, "insecure", false, "serve other computers without a token")
	flags.StringSliceVar(&f.web.Hosts, "allow-host", nil, "further `names` under which the page is reached, as through a proxy")
	flags.StringVar(&f.web.Tiles, "tiles", "", "a `URL` with {z}, {x} and {y} for map tiles (default: the built-in outline)")

	flags.StringArrayVar(&f.webhooks, "webhook", nil, "POST each new alert to this `URL`; may be repeated")
	flags.StringVar(&f.webhookFile, "webhook-file", "", "a `file` of such URLs, one a line, for those that hold a secret")
	flags.StringVar(&f.webhookTokenFile, "webhook-token-file", "", "a `file` with a bearer token for the webhooks (or PWSRX_WEBHOOK_TOKEN)")

	flags.StringArrayVar(&f.phones, "notify", nil, "send each new alert to a phone through this `URL`: ntfy://HOST/TOPIC, telegram://, matrix:// and others; may be repeated")
	flags.StringVar(&f.phoneFile, "notify-file", "", "a `file` of such URLs, one a line, for those that hold a secret (or PWSRX_NOTIFY)")
	f.deafAfter = durationValue(output.DefaultDeafAfter)
	flags.Var(&f.deafAfter, "notify-deaf", "also tell the phones when a station or one of its radios has been deaf for so long; 0 for never")
	flags.BoolVar(&f.sharePosition, "share-position", false, "let the receiver's position go to the broker, the webhooks and the phones")

	flags.StringVar(&f.mqtt.URL, "mqtt", "", "an MQTT broker's `URL`: mqtt://HOST[:PORT], mqtts://, ws:// or wss://")
	flags.StringVar(&f.mqtt.User, "mqtt-user", "", "the user's `name` on the broker")
	flags.StringVar(&f.passwordFile, "mqtt-password-file", "", "a `file` with that user's password (or PWSRX_MQTT_PASSWORD)")
	flags.StringVar(&f.mqtt.CAFile, "mqtt-ca-file", "", "a PEM `file` of the authorities to trust (default: the system's)")
	flags.StringVar(&f.mqtt.CertFile, "mqtt-cert-file", "", "a PEM `file` with a client certificate")
	flags.StringVar(&f.mqtt.KeyFile, "mqtt-key-file", "", "a PEM `file` with that certificate's key")
	flags.StringVar(&f.mqtt.Prefix, "mqtt-prefix", broker.DefaultPrefix, "the first `levels` of every topic")
}

func addDataDirFlag(flags *pflag.FlagSet, dir *string) {
	flags.StringVar(dir, "data-dir", "", "the `folder` of the history (default: pwsrx in the user's data folder)")
}

// config checks the flags and reads the secrets. The caller adds the origin and the printer.
func (f *stationFlags) config(cmd *cobra.Command) (c station.Config, err error) {
	const leastQuota = 16_000_000
	c = station.Config{Web: f.web, Quota: int64(f.quota), Log: newLogger(cmd)}
	c.Version, _ = build()
	host, _ := os.Hostname() // without one, the last resort below will do
	host, _, _ = strings.Cut(host, ".")
	if c.Name = cmp.Or(f.name, broker.CleanName(host), "station"); !broker.ValidName(c.Name) {
		return c, usagef("--name takes up to %d letters, digits, - and _; try %s", broker.MaxNameLength, broker.CleanName(c.Name))
	}
	if c.Quota < leastQuota {
		return c, usagef("--history-quota must be at least 16MB")
	}
	if err := checkListen(c.Web.Listen); err != nil {
		return c, err
	}
	if c.DataDir, err = config.DataDir(f.dataDir); err != nil {
		return c, err
	}
	if c.Web.Token, err = config.Secret("token", f.tokenFile); err != nil {
		return c, err
	}
	if c.Outputs.WebhookToken, err = config.Secret("webhook-token", f.webhookTokenFile); err != nil {
		return c, err
	}
	if c.Outputs.Webhooks, err = readURLs("webhook", f.webhooks, f.webhookFile, output.NewWebhook); err != nil {
		return c, err
	}
	phones, err := readURLs("notify", f.phones, f.phoneFile, notify.Parse)
	if err != nil {
		return c, err
	}
	c.Outputs.Phones, c.Outputs.DeafAfter = slices.Concat(phones...), time.Duration(f.deafAfter)
	location := cmd.Flags().Lookup("location")
	c.Outputs.Share = output.Sharing{Position: f.sharePosition, Inside: location != nil && location.Changed}
	c.Outputs.Broker, err = f.broker()
	return c, err
}

// readURLs parses the URLs of the flags --NAME and --NAME-file. An error gives only the number of one.
func readURLs[T any](name string, given []string, file string, parse func(string) (T, error)) (all []T, err error) {
	addresses := strings.Fields(strings.Join(given, " "))
	if file != "" {
		listed, err := config.Secret(name, file)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(listed) {
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
				addresses = append(addresses, line)
			}
		}
	}
	for i, address := range addresses {
		one, err := parse(address)
		if err != nil {
			return nil, usagef("%s %d: %w", name, i+1, err)
		}
		all = append(all, one)
	}
	return all, nil
}

func (f *stationFlags) broker() (b *broker.Broker, err error) {
	if f.mqtt.URL == "" {
		return nil, nil
	}
	if f.mqtt.Password, err = config.Secret("mqtt-password", f.passwordFile); err != nil {
		return nil, err
	}
	if b, err = broker.New(f.mqtt); err != nil {
		return nil, usageError{err}
	}
	return b, nil
}

// start starts the station, and prints the page's address: on stdout, unless that is JSON.
func (f *stationFlags) start(cmd *cobra.Command, c station.Config, outliveStdout func()) (*station.Station, error) {
	if len(c.Outputs.Webhooks)+len(c.Outputs.Phones) > 0 || c.Outputs.Broker != nil {
		outliveStdout()
	}
	s, err := station.Start(cmd.Context(), c)
	if err != nil || s.URL() == "" {
		return s, err
	}
	out := cmd.OutOrStdout()
	if f.print.json {
		out = cmd.ErrOrStderr()
	}
	fmt.Fprintln(out, "The page is at", s.URL())
	return s, nil
}
