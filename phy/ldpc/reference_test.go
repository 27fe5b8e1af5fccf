package ldpc

import "math"

// referenceDecodes is the yardstick for sensitivity: layered sum-product in
// float64 for up to 50 iterations, given the true ratios, and told when it has the right answer.
func referenceDecodes(soft []float32, b Block, want []byte) bool {
	shape, _ := b.shape()
	var m matrix
	m.lift(shape)
	beliefs := make([]float64, m.columns()*m.z)
	for i, v := range soft {
		beliefs[puncturedColumns*m.z+i] = float64(v)
	}
	for i := m.dataBits; i < m.graph.infoColumns*m.z; i++ {
		beliefs[i] = 1e3
	}
	messages := make([]float64, len(m.edges)*m.z)
	for range 50 {
		for row := m.graph.rows - 1; row >= 0; row-- {
			if peakGo(soft[(m.graph.infoColumns+row-puncturedColumns)*m.z:][:m.z]) == 0 && row >= coreRows {
				continue
			}
			edges := m.row(row)
			for i := range m.z {
				referenceCheck(beliefs, messages[m.first[row]*m.z+i*len(edges):], edges, i, m.z)
			}
		}
		right := true
		for i := range b.Bits {
			right = right && (beliefs[i] < 0) == (want[i/8]>>(7-i%8)&1 == 1)
		}
		if right {
			return true
		}
	}
	return false
}

func referenceCheck(beliefs, messages []float64, edges []edge, i, z int) {
	var heard [maxDegree]float64
	belief := func(e int) *float64 { return &beliefs[int(edges[e].column)*z+(i+int(edges[e].shift))%z] }
	for e := range edges {
		*belief(e) -= messages[e]
		heard[e] = math.Tanh(*belief(e) / 2)
	}
	for e := range edges {
		product := 1 - 1e-12
		for other := range edges {
			if other != e {
				product *= heard[other]
			}
		}
		messages[e] = 2 * math.Atanh(product)
		*belief(e) += messages[e]
	}
}
