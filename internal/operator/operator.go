// Package operator names the owner of a mobile network, from the table that the
// page also reads. A cell only claims its PLMN, so a label keeps the digits.
package operator

//go:generate go run ./gen /usr/share/mobile-broadband-provider-info/serviceproviders.xml ../../assets/page/third_party/operators/operators.json

import (
	"cmp"
	"encoding/json"
	"io/fs"
	"strings"
	"sync"

	"github.com/pwsrx/pwsrx/assets"
)

// names is keyed by a PLMN or, for all of its networks, by an MCC.
var names = sync.OnceValue(func() (table map[string]string) {
	text, _ := fs.ReadFile(assets.Page(), "third_party/operators/operators.json")
	_ = json.Unmarshal(text, &table) // it is embedded, and TestName reads it
	return table
})

// Name returns the owner of a PLMN such as "262-01", or "" if it is not known.
// An MNC of two digits and one of three are different networks (TS 23.003 2.2).
func Name(plmn string) string {
	mcc, _, whole := strings.Cut(plmn, "-")
	if !whole {
		return ""
	}
	return cmp.Or(names()[plmn], names()[mcc])
}

// Label returns a PLMN with its owner, as "Telekom 262-01" or "Network 262-99".
func Label(plmn string) string { return cmp.Or(Name(plmn), "Network") + " " + plmn }

// Labels returns the Label of each PLMN of a cell, parted by commas.
func Labels(plmns []string) string {
	labels := make([]string, len(plmns))
	for i, plmn := range plmns {
		labels[i] = Label(plmn)
	}
	return strings.Join(labels, ", ")
}
