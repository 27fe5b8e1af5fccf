package simd

import "testing"

func TestChoose(t *testing.T) {
	levels := []Level{Generic, AVX2}
	for name, want := range map[string]Level{
		"": AVX2, "generic": Generic, "GENERIC": Generic, "avx2": AVX2, "avx512": AVX2, "neon": AVX2, "nonsense": AVX2,
	} {
		if got := choose(levels, name); got != want {
			t.Errorf("PWSRX_SIMD=%q chose %v, want %v", name, got, want)
		}
	}
}

func TestForce(t *testing.T) {
	before := Current()
	for _, level := range Levels() {
		restore := Force(level)
		if Current() != level || Name() != level.String() {
			t.Errorf("forced %v, got %s", level, Name())
		}
		restore()
		if Current() != before {
			t.Errorf("restored %v, want %v", Current(), before)
		}
	}
}
