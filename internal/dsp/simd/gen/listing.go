package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Instructions that Go's arm64 assembler lacks.
const (
	floatAdd      = "FADD V%d.S4, V%d.S4, V%d.S4"
	floatSub      = "FSUB V%d.S4, V%d.S4, V%d.S4"
	floatMul      = "FMUL V%d.S4, V%d.S4, V%d.S4"
	floatMax      = "FMAXNM V%d.S4, V%d.S4, V%d.S4"
	floatGreater  = "FCMGT V%d.S4, V%d.S4, V%d.S4"
	floatAddPairs = "FADDP V%d.S4, V%d.S4, V%d.S4"
	toFloat       = "SCVTF V%d.S4, V%d.S4"
	widenInt8     = "SXTL V%d.B8, V%d.H8"
	widenInt16    = "SXTL V%d.H4, V%d.S4"
)

// opcodes holds their encodings, with zero in the register fields.
var opcodes = map[string]int{
	floatAdd: 0x4e20d400, floatSub: 0x4ea0d400, floatMul: 0x6e20dc00, floatMax: 0x4e20c400,
	floatGreater: 0x6ea0e400, floatAddPairs: 0x6e20d400, toFloat: 0x4e21d800,
	widenInt8: 0x0f08a400, widenInt16: 0x0f10a400,
}

// A line is a label or an instruction.
type line struct {
	label    string
	format   string
	operands []any  // a vector or a scalar prints as the number of its register
	target   string // the label to which a branch goes
}

// A listing is one arm64 function over virtual registers.
type listing struct {
	lines    []line
	virtuals int
}

func (l *listing) newRegister() int {
	l.virtuals++
	return l.virtuals
}

func (l *listing) emit(format string, operands ...any) {
	l.lines = append(l.lines, line{format: format, operands: operands})
}

// A lifetime runs from the first to the last line that needs a virtual register.
type lifetime struct {
	register    any
	first, last int
}

// lifetimes returns those of all registers of type R, in order of their start.
func lifetimes[R vector | scalar](lines []line) []lifetime {
	var all []lifetime
	for at, current := range lines {
		for _, operand := range current.operands {
			if _, ok := operand.(R); !ok {
				continue
			}
			if i := slices.IndexFunc(all, func(t lifetime) bool { return t.register == operand }); i >= 0 {
				all[i].last = at
			} else {
				all = append(all, lifetime{operand, at, at})
			}
		}
		if current.target == "" {
			continue
		}
		// What enters a loop must last to its end.
		top := slices.IndexFunc(lines, func(l line) bool { return l.label == current.target })
		for i, t := range all {
			if t.first < top && top <= t.last {
				all[i].last = at
			}
		}
	}
	return all
}

// allocate gives each lifetime the lowest of count registers that is free.
func allocate(assigned map[any]int, all []lifetime, count int) error {
	freeFrom := make([]int, count)
	for _, t := range all {
		physical := slices.IndexFunc(freeFrom, func(at int) bool { return at <= t.first })
		if physical < 0 {
			return errors.New("out of registers")
		}
		assigned[t.register], freeFrom[physical] = physical, t.last+1
	}
	return nil
}

func (l *listing) print() (string, error) {
	assigned := map[any]int{}
	// The linker and the platform claim scalar registers from R16 on.
	if err := errors.Join(allocate(assigned, lifetimes[vector](l.lines), 32), allocate(assigned, lifetimes[scalar](l.lines), 16)); err != nil {
		return "", err
	}
	var text strings.Builder
	for _, current := range l.lines {
		if current.label != "" {
			fmt.Fprintf(&text, "\n%s:\n", current.label)
			continue
		}
		operands := slices.Clone(current.operands)
		for i, operand := range operands {
			if physical, ok := assigned[operand]; ok {
				operands[i] = physical
			}
		}
		instruction := fmt.Sprintf(current.format, operands...)
		if word, ok := opcodes[current.format]; ok {
			fields := []int{16, 5, 0}[3-len(operands):] // Rm, Rn, Rd
			for i, operand := range current.operands {
				word |= assigned[operand] << fields[i]
			}
			instruction = fmt.Sprintf("WORD $%#08x // %s", word, instruction)
		}
		fmt.Fprintf(&text, "\t%s\n", instruction)
	}
	return text.String(), nil
}
