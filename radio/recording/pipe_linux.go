package recording

import (
	"context"
	"io"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// pipeBytes lets the writer be woken far less often. Twice as much costs more, since the pipe's pages then leave the cache.
	pipeBytes = 512 << 10
	// patienceMs is how long a wait for the writer can put off a cancellation.
	patienceMs = 100
)

// A pipe reads from a file that may block for ever, and gives up when done closes.
// It reads straight into the caller's buffer: a copy, or a goroutine that waits,
// would cost more than all the decoding.
type pipe struct {
	file *os.File
	poll [1]unix.PollFd
	done <-chan struct{}
}

func newPipe(file *os.File) *pipe {
	_, _ = unix.FcntlInt(file.Fd(), unix.F_SETPIPE_SZ, pipeBytes) // it may be no pipe, or the user's share be used up
	return &pipe{file: file, poll: [1]unix.PollFd{{Fd: int32(file.Fd()), Events: unix.POLLIN}}}
}

// Read makes raw calls where they cannot block, so that the runtime wakes no other thread for them.
func (p *pipe) Read(buf []byte) (int, error) {
	for len(buf) > 0 {
		var noWait unix.Timespec
		if ready, _, errno := unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&p.poll)), 1, uintptr(unsafe.Pointer(&noWait)), 0, 0, 0); errno != 0 || ready == 0 {
			if err := p.wait(); err != nil {
				return 0, err
			}
			continue
		}
		switch n, _, errno := unix.RawSyscall(unix.SYS_READ, uintptr(p.poll[0].Fd), uintptr(unsafe.Pointer(&buf[0])), uintptr(len(buf))); {
		case errno == unix.EINTR || errno == unix.EAGAIN:
		case errno != 0:
			return 0, &os.PathError{Op: "read", Path: p.file.Name(), Err: errno}
		case n == 0:
			return 0, io.EOF
		default:
			return int(n), nil
		}
	}
	return 0, nil
}

func (p *pipe) wait() error {
	select {
	case <-p.done:
		return context.Canceled
	default:
	}
	if _, err := unix.Poll(p.poll[:], patienceMs); err != nil && err != unix.EINTR { //nolint:errorlint // a bare errno
		return os.NewSyscallError("poll", err)
	}
	return nil
}
