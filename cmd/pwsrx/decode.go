package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/cli/hexdump"
	lterrc "github.com/pwsrx/pwsrx/internal/lte/rrc"
	lteinfo "github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	nrinfo "github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/rrc"
)

func decodeCommand() *cobra.Command {
	var printing printFlags
	var phone ueFlags
	var name, country string
	var full bool
	cmd := &cobra.Command{
		Use:   "decode HEX...",
		Short: "Read SIB1 and warnings from the hex of RRC messages",
		Long: `Decode takes BCCH-DL-SCH messages, one an argument, in order as one cell's
broadcast, and prints its SIB1, its warnings and what is wrong with them.
The hex may have spaces, colons, commas and 0x, or be a dump with offsets, as logs
and Wireshark print it.`,
		Example: "  pwsrx decode 001011003000018000",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("decode needs at least one message in hex")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			rat, info := cellid.NR, broadcast.SystemInfo(new(nrinfo.Info))
			switch strings.ToLower(name) {
			case "nr":
			case "lte":
				rat, info = cellid.LTE, new(lteinfo.Info)
			default:
				return usagef("--rat %.20q is no technology: give nr or lte", name)
			}
			if _, err := cbs.ParseCountry(country); err != nil {
				return usageError{err}
			}
			messages, err := parseHexMessages(args)
			if err != nil {
				return err
			}
			printer, printed := printing.printer(cmd), false
			show := func(e event.Event) {
				if printer.Print(e); full {
					printer.PrintFull(e)
				}
				printed = true
			}
			if full {
				messages = showEventless(rat, messages, show)
			}
			config := broadcast.Config{Location: phone.location, Country: country, Origin: string(radio.Replay)}
			if err := broadcast.Decode(config, rat, info, messages, show); err != nil {
				return fmt.Errorf("%w; give each BCCH-DL-SCH message whole, from its first byte, as one argument, and its technology with --rat", err)
			}
			if !printed {
				cmd.PrintErrln("The messages are valid, and hold neither SIB1 nor a warning.")
			}
			return printer.Err()
		},
	}
	cmd.Flags().StringVar(&name, "rat", "nr", "the messages' `technology`: nr or lte")
	cmd.Flags().BoolVar(&full, "full", false, "also print all that is read of SIB1, of LTE's SIB2, and of a MIB, which is an argument of three bytes")
	addCountry(cmd.Flags(), &country)
	printing.add(cmd.Flags())
	phone.addLocation(cmd.Flags())
	return cmd
}

// showEventless shows the MIBs and LTE's SIB2, of which Decode makes no event. It returns the messages less the MIBs.
func showEventless(rat cellid.RAT, messages [][]byte, show func(event.Event)) (rest [][]byte) {
	const mibBytes = 3
	for _, message := range messages {
		var mib any
		var err error
		if rat == cellid.LTE {
			mib, err = lterrc.ParseMIB(message)
			parsed, _ := lterrc.Parse(message) // Decode reports what is wrong
			if si, is := parsed.(*lterrc.SystemInformation); is && si != nil && si.SIB2 != nil {
				show(console.Message{Kind: "lte_sib2", Full: si.SIB2})
			}
		} else {
			mib, err = rrc.ParseMIB(message)
		}
		if len(message) == mibBytes && err == nil {
			show(console.Message{Kind: "mib", Full: mib})
		} else {
			rest = append(rest, message)
		}
	}
	return rest
}

func parseHexMessages(args []string) ([][]byte, error) {
	messages := make([][]byte, len(args))
	for i, arg := range args {
		var err error
		if messages[i], err = hexdump.Parse(arg); err != nil {
			return nil, fmt.Errorf("message %d, %.24q, is not hex: %w", i+1, arg, err)
		}
	}
	return messages, nil
}
