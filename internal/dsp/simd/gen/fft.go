package main

import "fmt"

// fftKernels lists the passes of the Stockham FFT that package fft describes.
func fftKernels() []kernel {
	var kernels []kernel
	for _, radix := range []int{8, 16} {
		kernels = append(kernels, kernel{
			name:       fmt.Sprint("firstPass", radix),
			parameters: "dst, src, template, twiddles *complex64, groups int, turn uint64",
			wide:       radix > 8,
			body:       func(m machine) { firstPass(m, radix) },
		})
	}
	for _, radix := range []int{2, 3, 4, 5, 6, 8, 10, 12, 16} {
		kernels = append(kernels, kernel{
			name:       fmt.Sprint("pass", radix),
			parameters: "dst, src, twiddles *complex64, groups, stride, span int, turn uint64",
			wide:       radix > 8,
			body:       func(m machine) { laterPass(m, radix) },
		})
	}
	return kernels
}

// eachRow visits count addresses that lie step bytes apart.
func eachRow(m machine, start, step scalar, count int, visit func(row int, at address)) {
	cursor := m.times(start, 1)
	for row := range count {
		if row > 0 {
			m.advanceBy(cursor, step)
		}
		visit(row, address{base: cursor})
	}
}

// firstPass has a stride of one, so its lanes hold neighbouring groups, and it
// transposes what it stores. It multiplies src by template unless that is nil.
func firstPass(m machine, radix int) {
	dst, src, template, twiddles := m.argument("dst"), m.argument("src"), m.argument("template"), m.argument("twiddles")
	groups := m.argument("groups")
	span := m.times(groups, complexBytes)
	transform := newButterflies(m).transform(radix)
	width, size := m.lanes()/2, vectorBytes(m)

	repeat(m, groups, width, func() {
		x := make([]vector, radix)
		eachRow(m, src, span, radix, func(row int, at address) { x[row] = m.load(at) })
		unlessZero(m, template, func() {
			eachRow(m, template, span, radix, func(row int, at address) { m.multiply(x[row], m.loadFactor(at)) })
			m.advance(template, size)
		})
		y := transform(x)
		for k := 1; k < radix; k++ {
			m.multiply(y[k], m.loadFactor(address{twiddles, (k - 1) * size}))
		}
		for k := 0; k < radix; k += width {
			for group, v := range m.transpose(y[k : k+width]) {
				m.store(address{dst, (group*radix + k) * complexBytes}, v)
			}
		}
		m.advance(src, size)
		m.advance(twiddles, (radix-1)*size)
		m.advance(dst, radix*size)
	})
}

// laterPass has a stride of whole vectors, so all lanes share their twiddles.
// Those of the first group are one, and the last pass has no other group.
func laterPass(m machine, radix int) {
	dst, src, twiddles := m.argument("dst"), m.argument("src"), m.argument("twiddles")
	stride, span := m.times(m.argument("stride"), complexBytes), m.times(m.argument("span"), complexBytes)
	otherRows := m.times(stride, radix-1)
	transform := newButterflies(m).transform(radix)
	size := vectorBytes(m)
	group := m.immediate(0)

	repeat(m, m.argument("groups"), 1, func() {
		twiddle := func(k int) factor { return m.broadcastFactor(address{twiddles, (k - 1) * complexBytes}) }
		if 4*radix <= m.registers() {
			held := make([]factor, radix)
			for k := 1; k < radix; k++ {
				held[k] = twiddle(k)
			}
			twiddle = func(k int) factor { return held[k] }
		}
		repeat(m, m.times(stride, 1), size, func() {
			x := make([]vector, radix)
			eachRow(m, src, span, radix, func(row int, at address) { x[row] = m.load(at) })
			y := transform(x)
			unlessZero(m, group, func() {
				for k := 1; k < radix; k++ {
					m.multiply(y[k], twiddle(k))
				}
			})
			eachRow(m, dst, stride, radix, func(row int, at address) { m.store(at, y[row]) })
			m.advance(src, size)
			m.advance(dst, size)
		})
		m.advanceBy(dst, otherRows)
		m.advance(twiddles, (radix-1)*complexBytes)
		m.advance(group, 1)
	})
}
