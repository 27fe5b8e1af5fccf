package iqfile

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// A mat4Header opens each matrix in a MAT-file of level 4 (MathWorks, "MAT-File Format",
// chapter 1). The name, the real part and the imaginary part follow.
type mat4Header struct {
	// Type has four decimal digits: the byte order, 0, the encoding, and 0 unless it is text or sparse.
	Type, Rows, Columns, Imaginary, NameBytes uint32
}

const mat4HeaderBytes, maxMAT4Name = 20, 64

var mat4Numbers = [...]Encoding{{Kind: 'f', Width: 8}, CF32, {Kind: 'i', Width: 4}, CI16, {Kind: 'u', Width: 2}, CU8}

// parseMAT4 is strict, since the format has no signature.
func parseMAT4(head []byte) (m mat4Header, name string, ok bool) {
	for digit, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if _, err := binary.Decode(head, order, &m); err != nil {
			break
		}
		if m.Type/100 != uint32(10*digit) || m.Type/10%10 >= uint32(len(mat4Numbers)) || m.Type%10 > 2 || m.Imaginary > 1 ||
			m.NameBytes < 2 || m.NameBytes > maxMAT4Name || len(head) < mat4HeaderBytes+int(m.NameBytes) {
			continue
		}
		text, ended := bytes.CutSuffix(head[mat4HeaderBytes:][:m.NameBytes], []byte{0})
		name = string(text)
		return m, name, ended && strings.Trim(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz0123456789_") == ""
	}
	return m, "", false
}

func isMAT4(head []byte) bool {
	_, _, ok := parseMAT4(head)
	return ok
}

func (r *matReader) listLevel4(file *Stream) error {
	whole := &store{func(bool) (*Stream, error) { return file, nil }}
	for at := int64(0); at+mat4HeaderBytes < file.Size; r.variables++ {
		m, name, ok := parseMAT4(file.after(at).Peek(mat4HeaderBytes + maxMAT4Name))
		a := array{name: name, shape: []int64{int64(m.Columns), int64(m.Rows)}}
		if !ok || count(a.shape) < 0 || r.variables == maxArrays {
			return errMATLayout
		}
		e := mat4Numbers[m.Type/10%10]
		e.BigEndian = m.Type >= 1000 && e.Width > 1
		at += mat4HeaderBytes + int64(m.NameBytes)
		for range 1 + m.Imaginary {
			a.parts = append(a.parts, run{store: whole, encoding: e, offset: at, stride: int64(e.Width), atFace: e.Kind != 'f'})
			at += count(a.shape) * int64(e.Width)
		}
		if m.Type%10 == 0 && count(a.shape) > 0 {
			r.add(a, file.after(a.parts[0].offset), 0)
		}
	}
	return nil
}
