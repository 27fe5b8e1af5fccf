package output

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/output/notify"
	"github.com/pwsrx/pwsrx/internal/station/output/post"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// phonePrefix opens the name of a phone's endpoint.
const phonePrefix = "notify-"

const (
	// The wait before a digest doubles from the first to the second while a flood lasts.
	firstDigestWait, longestDigestWait = 5 * time.Second, 5 * time.Minute
	// maxDigested is more than a cell sends in the longest wait, at six alerts a second.
	maxDigested = 2000
)

// A phone is sent a message for each alert while its ration lasts. Further
// alerts are held in the history, and sent together as a digest.
type phone struct {
	target    notify.Target
	client    post.Client
	share     Sharing
	who       Identity
	histories []*store.Store
	queue     *queue
	ration    ration
	held      chan struct{}
}

func newPhone(target notify.Target, config Config, who Identity, histories []*store.Store) *phone {
	return &phone{
		target: target, client: post.Client{Version: who.Version, Transport: config.transport}, share: config.Share,
		who: who, histories: histories, held: make(chan struct{}, 1),
	}
}

// backlogs puts the alerts first.
func (p *phone) backlogs() (backlogs []backlog) {
	for _, history := range p.histories {
		backlogs = append(backlogs, rationed{history, p})
	}
	for _, history := range p.histories {
		backlogs = append(backlogs, store.Bulletins{History: history})
	}
	return backlogs
}

// rationed is a history that gives a phone only the alerts for which its ration suffices.
type rationed struct {
	*store.Store
	phone *phone
}

func (r rationed) NextDelivery(ctx context.Context, endpoint string, skip []int64) (store.Delivery, error) {
	for ctx.Err() == nil {
		d, err := r.Store.NextDelivery(ctx, endpoint, skip)
		if err != nil || r.phone.ration.allows(d.Record.Alert, time.Now()) || r.Hold(ctx, d.Seq) != nil {
			return d, err
		}
		signal(r.phone.held)
	}
	return store.Delivery{}, ctx.Err()
}

func (p *phone) deliver(ctx context.Context, d store.Delivery) error {
	if d.Bulletin != nil {
		var m notify.Message
		if json.Unmarshal(d.Bulletin, &m) != nil {
			return nil // it is damaged, and would hold up the others for ever
		}
		return p.target.Send(ctx, p.client, m)
	}
	err := p.target.Send(ctx, p.client, notify.Warning(p.who.Name, d.Record, p.share.Position))
	if err == nil {
		p.ration.spend(d.Record.Alert, time.Now())
	}
	return err
}

// run delivers until the queue closes, and then sends what is still held.
func (p *phone) run(ctx context.Context) {
	var digesting sync.WaitGroup
	digesting.Go(func() { p.digestInTime(ctx) })
	p.queue.run(ctx)
	if digesting.Wait(); p.queue.failure == nil && p.digest(ctx) {
		p.queue.round(ctx, retriesInARow)
	}
}

func (p *phone) digestInTime(ctx context.Context) {
	wait, last := firstDigestWait, time.Now()
	signal(p.held) // an earlier run may have left some
	for {
		select {
		case <-p.held:
		case <-p.queue.closing:
			return
		}
		if time.Since(last) > longestDigestWait {
			wait = firstDigestWait
		}
		select {
		case <-time.After(wait):
		case <-p.queue.closing:
			return
		}
		if p.digest(ctx) {
			wait, last = min(2*wait, longestDigestWait), time.Now()
			p.queue.wake()
		}
	}
}

// digest turns the held alerts into a bulletin, and reports whether there were any.
func (p *phone) digest(ctx context.Context) (made bool) {
	for _, history := range p.histories {
		alerts, taken, err := history.Held(ctx, p.queue.endpoint, maxDigested)
		if err == nil && len(alerts) > 0 {
			err = history.Save(ctx, taken, bulletinNote(notify.Digest(p.who.Name, alerts, time.Now()), p.queue))
			made = made || err == nil
		}
		if err != nil || len(alerts) == maxDigested {
			signal(p.held)
		}
	}
	return made
}

func bulletinNote(m notify.Message, to ...*queue) store.Note {
	object, _ := json.Marshal(m) // strings cannot fail
	var endpoints []string
	for _, q := range to {
		endpoints = append(endpoints, q.endpoint)
	}
	return store.BulletinNote(object, endpoints...)
}
