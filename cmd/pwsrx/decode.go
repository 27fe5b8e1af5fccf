package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	lteinfo "github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	nrinfo "github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/radio"
)

func decodeCommand() *cobra.Command {
	var printing printFlags
	var phone ueFlags
	var name string
	cmd := &cobra.Command{
		Use:   "decode HEX...",
		Short: "Read SIB1 and warnings from the hex of RRC messages",
		Long: `Decode takes BCCH-DL-SCH messages, one an argument, in order as one cell's
broadcast, and prints its SIB1, its warnings and what is wrong with them.
The hex may have spaces, colons, commas and 0x, as logs and Wireshark give it.`,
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
			messages, err := parseHexMessages(args)
			if err != nil {
				return err
			}
			printer, printed := printing.printer(cmd), false
			config := broadcast.Config{Location: phone.location, Origin: string(radio.Replay)}
			if err := broadcast.Decode(config, rat, info, messages, func(e event.Event) { printer.Print(e); printed = true }); err != nil {
				return fmt.Errorf("%w; give each BCCH-DL-SCH message whole, from its first byte, as one argument, and its technology with --rat", err)
			}
			if !printed {
				cmd.PrintErrln("The messages are valid, and hold neither SIB1 nor a warning.")
			}
			return printer.Err()
		},
	}
	cmd.Flags().StringVar(&name, "rat", "nr", "the messages' `technology`: nr or lte")
	printing.add(cmd.Flags())
	phone.addLocation(cmd.Flags())
	return cmd
}

func parseHexMessages(args []string) ([][]byte, error) {
	messages := make([][]byte, len(args))
	for i, arg := range args {
		var digits strings.Builder
		for _, word := range strings.FieldsFunc(strings.ToLower(arg), func(r rune) bool { return unicode.IsSpace(r) || r == ':' || r == ',' }) {
			digits.WriteString(strings.TrimPrefix(word, "0x"))
		}
		var err error
		if messages[i], err = hex.DecodeString(digits.String()); err != nil || digits.Len() == 0 {
			return nil, fmt.Errorf("message %d, %.24q, is not hex: give two digits, 0-9 or a-f, for each byte", i+1, arg)
		}
	}
	return messages, nil
}
