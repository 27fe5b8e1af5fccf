//go:build purego || !(amd64 || arm64)

package turbo

func infer(posterior, prior, parity []int16, e *ends, s *scratch) {
	inferGo(posterior, prior, parity, e, s)
}

func extrinsic(said, posterior, prior, systematic []int16) int {
	return extrinsicGo(said, posterior, prior, systematic)
}
