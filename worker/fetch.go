package worker

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/cluster/wire"
)

// A delivery is a task from the work queue, not yet acknowledged.
type delivery struct {
	task *wire.Task
	msg  jetstream.Msg
}

// fetch takes one task from the queue for each value that it reads from wanted.
// Asking for no more than it can start keeps tasks away from a busy worker.
func (s *session) fetch(ctx context.Context, js jetstream.JetStream, wanted <-chan struct{}, deliveries chan<- delivery) {
	decoder := wire.Decoder[wire.Task]{Session: s.id}
	var consumer jetstream.Consumer
	next := func() (d delivery, err error) {
		// A frozen worker's request must expire well within a lease.
		ctx, cancel := context.WithTimeout(ctx, max(2*s.heartbeat, time.Second))
		defer cancel()
		if consumer == nil {
			if consumer, err = js.Consumer(ctx, s.id.Stream(), wire.Consumer); err != nil {
				return d, err
			}
		}
		if d.msg, err = consumer.Next(jetstream.FetchContext(ctx)); err != nil {
			return d, err
		}
		if d.task, _ = decoder.Decode(d.msg.Data()); d.task == nil || d.task.ID == 0 {
			return delivery{}, d.msg.Term()
		}
		return d, nil
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-wanted:
		}
		var d delivery
		for d.task == nil && ctx.Err() == nil {
			began := time.Now()
			if d, _ = next(); d.task == nil { // the queue is empty, or the coordinator is making it again
				select {
				case <-ctx.Done():
				case <-time.After(s.heartbeat/4 - time.Since(began)):
				}
			}
		}
		select {
		case <-ctx.Done():
		case deliveries <- d:
		}
	}
}
