package export

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

func writeCSV(j *job) error {
	if j.served {
		fmt.Fprint(j.out, "\uFEFF") // a download goes to a spreadsheet, which needs it to see UTF-8
	}
	table := csv.NewWriter(j.out)
	if err := table.Write([]string{
		"first_heard", "last_heard", "origin", "test", "id", "sib", "message_id", "serial_number", "name", "severity",
		"language", "warning_type", "text", "replaces", "evidence", "odd_signs", "stations", "pcis", "plmns", "rats", "lte_sib",
	}); err != nil {
		return err
	}
	for r, err := range j.records() {
		if err == nil {
			err = table.Write(row(r))
		}
		if err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

func row(r store.Record) []string {
	var stations, pcis, plmns []string
	lteSIB := ""
	if slices.Contains(technologies(r), string(cellid.LTE)) {
		lteSIB = fmt.Sprint(cellid.LTE.SIBNumber(r.SIB))
	}
	for _, s := range r.Sightings {
		stations, pcis, plmns = append(stations, s.Station), append(pcis, fmt.Sprint(s.PCI)), append(plmns, s.PLMNs...)
	}
	values := []any{
		r.FirstHeard.Format(time.RFC3339), r.LastHeard.Format(time.RFC3339), r.Origin, r.Test, r.ID, r.SIB, r.MessageID, r.SerialNumber, r.Name, r.Severity,
		r.Language, r.WarningType, r.Text, r.Replaces, r.Evidence.Level, distinct(signCodes(r)), distinct(stations), distinct(pcis), distinct(plmns),
		strings.Join(technologies(r), " "), lteSIB,
	}
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = formulaStart().ReplaceAllString(plain(fmt.Sprint(value)), "$1'$2")
	}
	return cells
}

// formulaStart finds where a spreadsheet would begin a formula: at the start of
// a cell, or, if it takes the file for one of semicolons, after one or a line break.
var formulaStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(^|[;\n])([\pZ"]*[-=+@＝＋－＠])`)
})

// technologies returns those that carried an alert, as --rat names them.
func technologies(r store.Record) (rats []string) {
	for _, s := range r.Sightings {
		rats = append(rats, cmp.Or(s.RAT, "nr"))
	}
	slices.Sort(rats)
	return slices.Compact(rats)
}

func signCodes(r store.Record) (codes []string) {
	for _, sign := range r.Evidence.OddSigns {
		codes = append(codes, sign.Code)
	}
	return codes
}

func distinct(words []string) string {
	slices.Sort(words)
	return strings.Join(slices.Compact(words), " ")
}
