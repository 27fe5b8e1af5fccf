// Command gen makes the table of operators from serviceproviders.xml of
// mobile-broadband-provider-info, and from owners.txt.
//
// That list is of those who sell SIM cards, so it may have many for one network.
// A warning is sent by the network's owner: the only provider, or the one that
// is marked as primary, unless owners.txt names another.
package main

import (
	_ "embed"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
)

//go:embed owners.txt
var owners string

type provider struct {
	Primary  bool     `xml:"primary,attr"`
	Names    []string `xml:"name"` // the first is not a translation
	Networks []struct {
		MCC string `xml:"mcc,attr"`
		MNC string `xml:"mnc,attr"`
	} `xml:"gsm>network-id"`
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: gen serviceproviders.xml operators.json")
	}
	if err := generate(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func generate(from, to string) error {
	text, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	var list struct {
		Providers []provider `xml:"country>provider"`
	}
	if err := xml.Unmarshal(text, &list); err != nil {
		return err
	}
	table, err := tableOf(list.Providers)
	if err != nil {
		return err
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "\t")
	return errors.Join(encoder.Encode(table), os.WriteFile(to, []byte(out.String()), 0o644))
}

// tableOf fails for a network whose owner cannot be told.
func tableOf(providers []provider) (table map[string]string, err error) {
	table = map[string]string{}
	for line := range strings.Lines(owners) {
		if plmns, name, found := strings.Cut(line, "="); found && !strings.HasPrefix(line, "#") {
			for _, plmn := range strings.Fields(plmns) {
				table[plmn] = strings.TrimSpace(name)
			}
		}
	}
	for plmn, names := range candidates(providers) {
		switch name, corrected := table[plmn]; {
		case corrected && name == "":
			delete(table, plmn)
		case corrected:
		case len(names) == 1:
			table[plmn] = names[0]
		default:
			err = errors.Join(err, fmt.Errorf("say in owners.txt who owns %s: %q", plmn, names))
		}
	}
	return table, err
}

// candidates returns each network's primary providers or, if it has none, all.
func candidates(providers []provider) map[string][]string {
	all, primary := map[string][]string{}, map[string][]string{}
	for _, p := range providers {
		into := all
		if p.Primary {
			into = primary
		}
		for _, network := range p.Networks {
			plmn, name := network.MCC+"-"+network.MNC, strings.TrimSpace(p.Names[0])
			if !slices.Contains(into[plmn], name) {
				into[plmn] = append(into[plmn], name)
			}
		}
	}
	for plmn, names := range primary {
		all[plmn] = names
	}
	return all
}
