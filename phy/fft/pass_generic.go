package fft

// runGeneric is the plain Go twin of the vector passes.
func (p *pass) runGeneric(dst, src []complex64, d direction) {
	sign := float32(1)
	if d == inverse {
		sign = -1
	}
	switch p.radix {
	case 2:
		p.radix2(dst, src, p.twiddles[d])
	case 3:
		p.radix3(dst, src, p.twiddles[d], sign)
	case 4:
		p.radix4(dst, src, p.twiddles[d], sign)
	case 5:
		p.radix5(dst, src, p.twiddles[d], sign)
	}
}

func (p *pass) radix2(dst, src, twiddles []complex64) {
	stride, span := p.stride, p.groups*p.stride
	for g := range p.groups {
		w := twiddles[g]
		for in, out := g*stride, 2*g*stride; in < (g+1)*stride; in, out = in+1, out+1 {
			x0, x1 := src[in], src[in+span]
			dst[out], dst[out+stride] = x0+x1, mul(x0-x1, w)
		}
	}
}

func (p *pass) radix3(dst, src, twiddles []complex64, sign float32) {
	const sin120 = 0.8660254037844386
	stride, span := p.stride, p.groups*p.stride
	for g := range p.groups {
		w := (*[2]complex64)(twiddles[2*g:])
		for in, out := g*stride, 3*g*stride; in < (g+1)*stride; in, out = in+1, out+1 {
			x0, x1, x2 := src[in], src[in+span], src[in+2*span]
			even, odd := x0-scale(x1+x2, 0.5), turn(x1-x2, sign*sin120)
			dst[out] = x0 + x1 + x2
			dst[out+stride] = mul(even+odd, w[0])
			dst[out+2*stride] = mul(even-odd, w[1])
		}
	}
}

func (p *pass) radix4(dst, src, twiddles []complex64, sign float32) {
	stride, span := p.stride, p.groups*p.stride
	for g := range p.groups {
		w := (*[3]complex64)(twiddles[3*g:])
		for in, out := g*stride, 4*g*stride; in < (g+1)*stride; in, out = in+1, out+1 {
			x0, x1, x2, x3 := src[in], src[in+span], src[in+2*span], src[in+3*span]
			sum02, sum13, even, odd := x0+x2, x1+x3, x0-x2, turn(x1-x3, sign)
			dst[out] = sum02 + sum13
			dst[out+stride] = mul(even+odd, w[0])
			dst[out+2*stride] = mul(sum02-sum13, w[1])
			dst[out+3*stride] = mul(even-odd, w[2])
		}
	}
}

func (p *pass) radix5(dst, src, twiddles []complex64, sign float32) {
	const (
		cos72, sin72   = 0.30901699437494745, 0.9510565162951535
		cos144, sin144 = -0.8090169943749475, 0.5877852522924731
	)
	stride, span := p.stride, p.groups*p.stride
	for g := range p.groups {
		w := (*[4]complex64)(twiddles[4*g:])
		for in, out := g*stride, 5*g*stride; in < (g+1)*stride; in, out = in+1, out+1 {
			x0, x1, x2, x3, x4 := src[in], src[in+span], src[in+2*span], src[in+3*span], src[in+4*span]
			sum14, sum23, difference14, difference23 := x1+x4, x2+x3, x1-x4, x2-x3
			even1 := x0 + scale(sum14, cos72) + scale(sum23, cos144)
			even2 := x0 + scale(sum14, cos144) + scale(sum23, cos72)
			odd1 := turn(scale(difference14, sin72)+scale(difference23, sin144), sign)
			odd2 := turn(scale(difference14, sin144)-scale(difference23, sin72), sign)
			dst[out] = x0 + sum14 + sum23
			dst[out+stride] = mul(even1+odd1, w[0])
			dst[out+2*stride] = mul(even2+odd2, w[1])
			dst[out+3*stride] = mul(even2-odd2, w[2])
			dst[out+4*stride] = mul(even1-odd1, w[3])
		}
	}
}

// mul stays in float32, where Go's own operator goes through float64.
func mul(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func scale(x complex64, by float32) complex64 { return complex(by*real(x), by*imag(x)) }

// turn returns -j*by*x.
func turn(x complex64, by float32) complex64 { return complex(by*imag(x), -by*real(x)) }
