package expect

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxTags bounds the decoder's memory. An alert for a thousand counties has under a tenth as many.
const maxTags = 100000

// capAlert is what a broadcast can be compared with, of CAP 1.1 or 1.2.
type capAlert struct {
	MsgType string    `xml:"msgType"`
	Infos   []capInfo `xml:"info"`
}

type capInfo struct {
	Language    string `xml:"language"`
	Headline    string `xml:"headline"`
	Description string `xml:"description"`
	Instruction string `xml:"instruction"`
	Parameters  []struct {
		Name  string `xml:"valueName"`
		Value string `xml:"value"`
	} `xml:"parameter"`
	Areas []struct {
		Polygons []string `xml:"polygon"`
		Circles  []string `xml:"circle"`
	} `xml:"area"`
}

// parseCAP expects a warning for each info block of each alert. The alerts may lie in an envelope.
func parseCAP(text []byte) (*List, error) {
	if bytes.Count(text, []byte("<")) > maxTags {
		return nil, fmt.Errorf("it has over %d tags; is it the right file?", maxTags)
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		switch label = strings.ToLower(label); {
		case utf8.Valid(text): // an editor may have saved it so, whatever it declares
			return input, nil
		case label == "iso-8859-1" || label == "windows-1252":
			return charmap.Windows1252.NewDecoder().Reader(input), nil
		}
		return nil, errors.New("save it as UTF-8")
	}
	var list *List
	for {
		token, err := decoder.Token()
		if start, is := token.(xml.StartElement); is && start.Name.Local == "alert" {
			var alert capAlert
			if err = decoder.DecodeElement(&alert, &start); err == nil {
				list = cmp.Or(list, &List{})
				if err := list.addCAP(alert); err != nil {
					return nil, err
				}
			}
		}
		switch {
		case errors.Is(err, io.EOF) && list == nil:
			return nil, errors.New("it is XML with no CAP <alert>; give the alert that the CBC was fed")
		case errors.Is(err, io.EOF):
			return list, nil
		case err != nil:
			return nil, fmt.Errorf("it is not well-formed XML in UTF-8: %.200q", err.Error())
		}
	}
}

func (l *List) addCAP(alert capAlert) error {
	if strings.EqualFold(strings.TrimSpace(alert.MsgType), "Cancel") {
		return nil
	}
	if len(alert.Infos) == 0 {
		return errors.New("its alert has no <info>, and so no text to expect")
	}
	for i, info := range alert.Infos {
		w, err := info.warning()
		if err != nil {
			return fmt.Errorf("<info> %d: %w", i+1, err)
		}
		l.Warnings = append(l.Warnings, w)
	}
	return nil
}

func (info *capInfo) warning() (w Warning, err error) {
	w = Warning{fromCAP: true, Language: twoLetters(info.Language)}
	for _, p := range info.Parameters {
		name, value := strings.ToLower(strings.TrimSpace(p.Name)), strings.TrimSpace(p.Value)
		switch name {
		case "cmamtext", "cmamlongtext": // the short and the long text of a US alert
			if value != "" {
				w.bodies = append(w.bodies, value)
			}
		case "message_id":
			w.MessageID, err = wholeNumber(name, value)
		case "serial_number":
			w.SerialNumber, err = wholeNumber(name, value)
		}
		if err != nil {
			return w, err
		}
	}
	if w.bodies == nil {
		w.headline = info.Headline
		if body := cmp.Or(plain(info.Description), plain(info.Headline), plain(info.Instruction)); body != "" {
			w.bodies = []string{body}
		}
	}
	return w, info.addAreas(&w)
}

func wholeNumber(name, value string) (*int, error) {
	base := 10
	if digits, isHex := strings.CutPrefix(strings.ToLower(value), "0x"); isHex {
		value, base = digits, 16
	}
	number, err := strconv.ParseUint(value, base, 16)
	if err != nil {
		return nil, fmt.Errorf("the parameter %s is %.40q: give a number from 0 to 65535", name, value)
	}
	return new(int(number)), nil
}

func (info *capInfo) addAreas(w *Warning) error {
	for _, area := range info.Areas {
		for _, text := range area.Polygons {
			values, ok := numbers(text)
			if !ok || len(values)%2 != 0 {
				return fmt.Errorf("the <polygon> %.60q is not up to %d pairs such as 37.4,-122.1", text, maxPoints)
			}
			var polygon [][]float64
			for ; len(values) > 0; values = values[2:] {
				polygon = append(polygon, values[:2])
			}
			if polygon != nil {
				w.Polygons = append(w.Polygons, polygon)
			}
		}
		for _, text := range area.Circles {
			switch values, ok := numbers(text); {
			case ok && len(values) == 0:
			case ok && len(values) == 3:
				w.Circles = append(w.Circles, Circle{values[0], values[1], 1000 * values[2]})
			default:
				return fmt.Errorf("the <circle> %.60q is not a point and a radius in km, such as 37.4,-122.1 5", text)
			}
		}
	}
	return nil
}

// numbers reads those that commas or white space part.
func numbers(text string) (values []float64, ok bool) {
	for field := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		value, err := strconv.ParseFloat(field, 64)
		if err != nil || len(values) == 2*maxPoints {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}
