package sim

import (
	"errors"
	"io"
	"strings"
	"testing"
)

const (
	aWarning = "[[warning]]\nmessage_id = 4370\n"
	onLTE    = "rat = 'lte'\n"
)

var refused = map[string]string{
	"[cell]\nbnad = 3":                         `line 2: unknown key "cell.bnad"`,
	"\nwarning = [{ faults = { x = 1 } }]":     `line 2: unknown key "warning.faults.x"`,
	"[[warning]]\n[[warning.updat]]":           `line 2: unknown key "warning.updat"`,
	"duration.x = 1":                           `unknown key "duration.x"`,
	"name = 'x'":                               `unknown key "name"`,
	"duration = ":                              "line 1",
	"\nduration = 'long'":                      "line 2: duration must be a number",
	"[duration]":                               "line 1: duration must be a number",
	"[cell]\npci = 1.5":                        "line 2: cell.pci must be a whole number",
	"cell.beams = [0, 'x']":                    "cell.beams must be a list in [ ], each entry a whole number",
	"[[cell]]":                                 "cell must be a table",
	"warning = 3":                              "warning must be a list of tables",
	"[[warning]]\nmessage_id = 70000":          "line 2: warning.message_id must be a whole number from 0 to 65535",
	"neighbour = [{ cell = { band = true } }]": "neighbour.cell.band must be a whole number",
	"duration = nan":                           "duration is NaN",
	`cell.plmns = ["262-01"]`:                  "only test networks",
	"cell.band = 4":                            "cell.band",
	"cell.gscn = 7929":                         "not on the raster of n3",
	"cell.beams = [4]":                         "cell.beams",
	"cell.coreset0 = 15":                       "reserved",
	"cell.pci = 1008":                          "PCI 1008",
	"cell.nci = -1":                            "cellIdentity",
	"cell.beams = [0, 1, 2, 3]\ncell.coreset0 = 1\ngrants.mapping_type = 'A'": "found no room",
	"schedule.window_slots = 160\nschedule.dormant = true":                    "breaks a rule",
	`proposals = ["standard"]`:                                                "proposals",
	aWarning + `text = "Flood"`:                                               "must contain TEST",
	aWarning + "sib = 6\ntext = 'TEST'":                                       "SIB6 has no text",
	aWarning + "text = 'TEST'\nupdate = [{at = 1, text = 'Flood'}]":           "must contain TEST",
	aWarning + "text = 'TEST'\ndcs = 0x44\nfaults.data_hex = '01466c6f6f64'":  "must contain TEST",
	aWarning + "text = 'TEST'\nsegment_bytes = 1":                             "segments",
	aWarning + "text = 'TEST'\npolygons = [[[1]]]":                            "latitude",
	"rat = 'gsm'":                                                        "rat is",
	"neighbour = [{ lte = { prb = 6 } }]":                                `unknown key "neighbour.lte.prb"`,
	"neighbour = [{ rat = 'lte', lte = { prbs = 7 } }]":                  "neighbour 1: lte.prbs",
	"neighbour = [{ loss = [{ kind = 'samples', end = 1 }] }]":           "the radio loses samples",
	aWarning + "text = 'TEST'\ncells = [1]":                              "warning.cells",
	onLTE + "cell.band = 78":                                             "an LTE band",
	onLTE + "cell.pci = 504":                                             "cell.pci",
	onLTE + "lte.earfcn = 6300":                                          "not in band 3",
	onLTE + "lte.second_gap = true":                                      "50 PRBs",
	onLTE + "lte.mbsfn_subframes = [4]":                                  "lte.mbsfn_subframes",
	onLTE + "lte.paged_imsis = ['262010123456789']":                      "test network",
	onLTE + "schedule.message = [{ sibs = [12, 2], period_frames = 8 }]": "SIB2 first",
	onLTE + "lte = { prbs = 6, first_vrb = 5 }":                          "found no room",
	onLTE + "cell.band = 41\nlte.special_subframe = 0\npaging = { frame_spacing = 1, occasions = 4 }\npage = [{ pws = true }]": "special subframe",
	"x = " + strings.Repeat("[", 100000): "brackets",
}

func TestMistakesAreNamed(t *testing.T) {
	for text, want := range refused {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
	if _, err := Open("no-such-scenario", false); err == nil || !strings.Contains(err.Error(), "--list") {
		t.Errorf("an unknown name: %v", err)
	}
}

func TestManyUnknownKeysCostNoMoreThanOne(t *testing.T) {
	text := []byte(strings.Repeat("[[warning]]\ntxet = 1\n", 4000))
	if allocations := testing.AllocsPerRun(1, func() { _, _ = Parse(text) }); allocations > 1000 {
		t.Errorf("refusing it took %v allocations", allocations)
	}
}

func FuzzScenario(f *testing.F) {
	for _, name := range Names() {
		f.Add(must(Text(name))(f))
	}
	f.Add([]byte("cell = { band = 66, ssb_pattern = 'B', scs_khz = 15, coreset0 = 2, search_space = { period_slots = 2, symbols = [0, 7] } }\n" +
		"grants = { k0 = 1, rvs = [0, 2], precoder_cycling = true, time_list = [{ mapping_type = 'B', start = 2, length = 9 }] }\n" +
		"paging = { occasions = 2, search_space = 0 }\nradio = { rate_hz = 20e6, offset_hz = 1e6 }\n" + aWarning + "text = 'TEST'"))
	f.Add([]byte(onLTE + "cell.band = 41\npaging = { frame_spacing = 1, occasions = 2 }\nschedule.message = [{ sibs = [2, 3, 12], period_frames = 8 }]\n" +
		"lte = { prbs = 50, ports = 4, cfis = [1, 3], format = '1C', second_gap = true, load = 0.5, mbsfn_subframes = [3], csi_rs_subframes = [4], paged_tmsis = [1] }\n" +
		"neighbour = [{ rat = 'lte', cell = { band = 41, delay_ms = 1.5, power_db = -3 } }]\n" + aWarning + "text = 'TEST'"))
	f.Fuzz(func(t *testing.T, text []byte) {
		scenario, err := Parse(text)
		if err != nil {
			return
		}
		for _, b := range must(NewNetwork(scenario))(t).Broadcasts() {
			if len(b.segments) == 0 || len(b.segments) > maxSegments || b.End < b.Start {
				t.Errorf("%+v", b)
			}
		}
		scenario.Duration = 0.05
		source, err := NewSource(scenario, false)
		buffer := make([]byte, 1<<16)
		for err == nil {
			_, err = source.Read(t.Context(), buffer)
		}
		if source != nil && !errors.Is(err, io.EOF) {
			t.Errorf("a scenario that was accepted failed at once: %v", err)
		}
	})
}
