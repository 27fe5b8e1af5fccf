//go:build purego || !(amd64 || arm64)

package conv

func advance(metrics *[states]int16, decisions []uint64, received []symbol) {
	advanceGo(metrics, decisions, received)
}
