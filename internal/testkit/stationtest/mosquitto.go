package stationtest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit"
)

// A Mosquitto is a broker that keeps nothing from one start to the next.
type Mosquitto struct {
	Address         string
	t               testing.TB
	program, config string
	process         *exec.Cmd
}

// StartMosquitto starts one on a free port, with these further lines of configuration.
func StartMosquitto(t testing.TB, settings ...string) *Mosquitto {
	t.Helper()
	m := &Mosquitto{t: t, program: testkit.Program(t, "mosquitto"), config: filepath.Join(t.TempDir(), "mosquitto.conf")}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	m.Address = free.Addr().String()
	lines := []string{fmt.Sprintf("listener %d 127.0.0.1", free.Addr().(*net.TCPAddr).Port), "allow_anonymous true"}
	free.Close()
	if me, err := user.Current(); err == nil {
		lines = append(lines, "user "+me.Username) // else root becomes a user who cannot read the test's files
	}
	if err := os.WriteFile(m.config, []byte(strings.Join(append(lines, settings...), "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Kill)
	m.Revive()
	return m
}

// Revive starts the broker after Kill, on the same port.
func (m *Mosquitto) Revive() {
	m.t.Helper()
	m.process = exec.Command(m.program, "-c", m.config)
	if err := m.process.Start(); err != nil {
		m.t.Fatal(err)
	}
	Eventually(m.t, "mosquitto listens", func() bool {
		connection, err := net.Dial("tcp", m.Address)
		return err == nil && connection.Close() == nil
	})
}

// Kill ends the broker as a crash would.
func (m *Mosquitto) Kill() {
	if m.process != nil && m.process.Process != nil {
		_ = m.process.Process.Kill() // it may have ended by itself
		_ = m.process.Wait()
	}
	m.process = nil
}
