package hackrf

import (
	"bytes"
	"runtime"
	"testing"
	"unsafe"

	"github.com/ebitengine/purego"
)

func TestTheCallbackAndItsTwinFillAnInboxAlike(t *testing.T) {
	callback := newCallback()
	for name, call := range map[string]func(*transfer) uintptr{
		"Go": receive,
		"as C calls it": func(x *transfer) uintptr {
			result, _, _ := purego.SyscallN(callback, uintptr(unsafe.Pointer(x)))
			return result
		},
	} {
		box := new(inbox)
		deliver := func(value byte, length int) {
			data := bytes.Repeat([]byte{value}, length)
			if call(&transfer{buffer: &data[0], validLength: int32(length), inbox: box}) != 0 {
				t.Fatalf("%s: the callback ended the stream", name)
			}
			runtime.KeepAlive(data)
		}
		for i := range inboxSlots + 3 {
			deliver(byte(i), 10+i)
		}
		box.taken = 2
		deliver(200, slotBytes+512)
		deliver(201, 6)
		for i, s := range &box.slots {
			want, afterDrop := bytes.Repeat([]byte{byte(i)}, 10+i), uint64(0)
			switch i {
			case 0:
				want, afterDrop = bytes.Repeat([]byte{200}, slotBytes), 1
			case 1:
				want = bytes.Repeat([]byte{201}, 6)
			}
			if !bytes.Equal(s.data[:s.length], want) || s.afterDrop != afterDrop || box.written != inboxSlots+2 {
				t.Fatalf("%s: slot %d has %d bytes, drop mark %d; %d written", name, i, s.length, s.afterDrop, box.written)
			}
		}
	}
}
