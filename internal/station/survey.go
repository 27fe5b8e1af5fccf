package station

import (
	"context"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

// Survey is the disk's, or memory's while that cannot be read.
func (h *history) Survey(ctx context.Context, q store.Query) (store.Survey, error) {
	if survey, err := h.main.Survey(ctx, q); err == nil {
		return survey, nil
	}
	return h.memory.Survey(ctx, q)
}
