package device

import (
	"errors"

	"github.com/pwsrx/pwsrx/radio"
)

func openSim(string, bool) (radio.Source, error) {
	return nil, errors.New("the simulator is not built in yet")
}
