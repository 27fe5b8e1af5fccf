package zmq

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	minRateHz = 1e6
	maxRateHz = 500e6
)

// Config describes a stream, which says nothing of itself.
type Config struct {
	address   string
	uplink    string // "" for none
	subscribe bool
	format    radio.Format
	tuning    radio.Tuning
}

// ParseConfig reads "tcp://HOST:PORT" or "tcp://HOST:PORT,sub". The uplink's
// address and the format may be "".
func ParseConfig(spec, uplink, format string, tuning radio.Tuning) (Config, error) {
	config := Config{tuning: tuning}
	endpoint, socket, _ := strings.Cut(spec, ",")
	switch strings.ToLower(strings.TrimSpace(socket)) {
	case "", "req":
	case "sub":
		config.subscribe = true
	default:
		return config, fmt.Errorf("zmq: has no option %.40q; write zmq:tcp://HOST:PORT, and add ,sub for a PUB socket", socket)
	}
	switch strings.ToLower(format) {
	case "", "cf32_le", "cf32", "fc32":
		config.format = radio.CF32
	case "ci16_le", "ci16", "sc16":
		config.format = radio.CI16
	default:
		return config, fmt.Errorf("a ZeroMQ stream cannot have the format %.20q; give --format cf32_le or ci16_le", format)
	}
	var err error
	if config.address, err = hostPort(endpoint); err != nil {
		return config, err
	}
	if uplink != "" {
		if config.uplink, err = hostPort(uplink); err != nil {
			return config, err
		}
	}
	if tuning.RateHz == 0 {
		return config, errors.New("a ZeroMQ stream does not state its sample rate; give the gNB's with --rate, such as --rate 23.04M")
	}
	if !(tuning.RateHz >= minRateHz && tuning.RateHz <= maxRateHz) {
		return config, fmt.Errorf("the sample rate of %s is not between %s and %s; give the gNB's with --rate, such as --rate 23.04M",
			units.FormatRate(tuning.RateHz), units.FormatRate(minRateHz), units.FormatRate(maxRateHz))
	}
	return config, nil
}

func hostPort(endpoint string) (string, error) {
	host, port, err := net.SplitHostPort(strings.TrimPrefix(strings.TrimSpace(endpoint), "tcp://"))
	if number, _ := strconv.Atoi(port); err != nil || host == "" || number < 1 || number > 65535 {
		return "", fmt.Errorf("%.60q is not a ZeroMQ address that pwsrx can use; write it like tcp://127.0.0.1:2000", endpoint)
	}
	if host == "*" { // ZeroMQ's name for every interface
		host = ""
	}
	return net.JoinHostPort(host, port), nil
}
