package hackrf

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/driver/live"
)

const (
	inboxSlots   = 64 // a power of two; 0.4 s at 20 Msps
	slotBytes    = live.ChunkBytes
	pumpInterval = 5 * time.Millisecond
)

// transfer is the start of struct hackrf_transfer.
type transfer struct {
	_           handle
	buffer      *byte
	_           int32 // buffer_length
	validLength int32
	inbox       *inbox // rx_ctx
}

// An inbox takes transfers on libhackrf's thread, which has only 26 ms of buffers
// and so may wait for nothing. It has one writer, one reader and no lock.
type inbox struct {
	written, taken uint64 // atomic
	dropping       uint64 // the writer's own
	slots          [inboxSlots]slot
}

type slot struct {
	length    uint64
	afterDrop uint64
	data      [slotBytes]byte
}

// receive is the callback in Go. callback_amd64.s has its twin.
func receive(t *transfer) uintptr {
	box := t.inbox
	if box.written-atomic.LoadUint64(&box.taken) >= inboxSlots {
		box.dropping = 1
		return 0
	}
	s := &box.slots[box.written%inboxSlots]
	s.length = uint64(copy(s.data[:], unsafe.Slice(t.buffer, min(uint32(t.validLength), slotBytes))))
	s.afterDrop, box.dropping = box.dropping, 0
	atomic.AddUint64(&box.written, 1)
	return 0
}

// A pump moves an inbox's transfers to the ring.
type pump struct {
	box    *inbox
	ring   *live.Ring
	mu     sync.Mutex
	pinner runtime.Pinner
	done   chan struct{}
	worker sync.WaitGroup
}

func startPump(ring *live.Ring) *pump {
	p := &pump{box: new(inbox), ring: ring, done: make(chan struct{})}
	p.pinner.Pin(p.box)
	for i := range p.box.slots {
		clear(p.box.slots[i].data[:]) // so that the callback meets no page fault
	}
	p.worker.Go(func() {
		for tick := time.Tick(pumpInterval); ; {
			select {
			case <-tick:
				p.drain()
			case <-p.done:
				return
			}
		}
	})
	return p
}

// drain does nothing on a nil pump.
func (p *pump) drain() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for taken := p.box.taken; taken < atomic.LoadUint64(&p.box.written); taken++ {
		s := &p.box.slots[taken%inboxSlots]
		if s.afterDrop != 0 {
			p.ring.Lose(0)
		}
		p.ring.Push(s.data[:s.length])
		atomic.StoreUint64(&p.box.taken, taken+1)
	}
}

// stop may be called once the callbacks have ended.
func (p *pump) stop() {
	close(p.done)
	p.worker.Wait()
	p.drain()
	p.pinner.Unpin()
}
