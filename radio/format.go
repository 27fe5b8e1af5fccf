package radio

// Format is the encoding of one sample: I, then Q, little-endian. Sources
// convert any other encoding to one of these.
type Format string

// The sample formats, under their SigMF names.
const (
	CI8  Format = "ci8"
	CI16 Format = "ci16_le"
	CF32 Format = "cf32_le"
)

// Size returns the bytes in one sample, or 0 for an unknown format.
func (f Format) Size() int {
	switch f {
	case CI8:
		return 2
	case CI16:
		return 4
	case CF32:
		return 8
	}
	return 0
}
