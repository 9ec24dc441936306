package worker

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/cluster/wire"
)

// A delivery is a task from the work queue, not yet acknowledged.
type delivery struct {
	task *wire.Task
	msg  jetstream.Msg
}

// A fetcher takes tasks from the coordinator's latest queue.
type fetcher struct {
	js        jetstream.JetStream
	heartbeat time.Duration

	mu     sync.Mutex
	queue  wire.Queue
	cancel context.CancelFunc // ends the wait on it
	fault  error              // why the last try failed, unless the queue was only empty
}

// follow hears of a queue's number.
func (f *fetcher) follow(number int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if number > f.queue.Number {
		f.queue.Number = number
		if f.cancel != nil {
			f.cancel()
		}
	}
}

func (f *fetcher) lastFault() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.fault
}

// run takes one task for each value that it reads from wanted. Asking for no more
// than it can start keeps tasks away from a busy worker.
func (f *fetcher) run(ctx context.Context, wanted <-chan struct{}, deliveries chan<- delivery) {
	var consumer jetstream.Consumer
	for {
		select {
		case <-ctx.Done():
			return
		case <-wanted:
		}
		var d delivery
		for d.task == nil && ctx.Err() == nil {
			began := time.Now()
			var err error
			if consumer, d, err = f.next(ctx, consumer); errors.Is(err, context.Canceled) {
				continue
			}
			f.mu.Lock()
			f.fault = err
			f.mu.Unlock()
			if d.task == nil { // the queue is empty, or the coordinator is making another
				select {
				case <-ctx.Done():
				case <-time.After(f.heartbeat/4 - time.Since(began)):
				}
			}
		}
		select {
		case <-ctx.Done():
		case deliveries <- d:
		}
	}
}

// next waits a while for a task. It takes and returns the consumer of the last call.
func (f *fetcher) next(ctx context.Context, consumer jetstream.Consumer) (_ jetstream.Consumer, d delivery, err error) {
	// A frozen worker's request must expire well within a lease.
	ctx, cancel := context.WithTimeout(ctx, max(2*f.heartbeat, time.Second))
	defer cancel()
	f.mu.Lock()
	q := f.queue
	f.cancel = cancel
	f.mu.Unlock()
	if q.Number == 0 {
		return nil, d, nil
	}
	if consumer == nil || consumer.CachedInfo().Stream != q.Stream() {
		if consumer, err = f.js.Consumer(ctx, q.Stream(), wire.Consumer); err != nil {
			return nil, d, fmt.Errorf("cannot find the work queue: %w", err)
		}
	}
	d.msg, err = consumer.Next(jetstream.FetchContext(ctx))
	switch {
	case errors.Is(err, nats.ErrTimeout), errors.Is(err, context.DeadlineExceeded):
		return consumer, d, nil
	case err != nil:
		return consumer, d, fmt.Errorf("cannot take from the work queue: %w", err)
	}
	decoder := wire.Decoder[wire.Task]{Session: q.Session}
	d.task, _ = decoder.Decode(d.msg.Data())
	if d.task == nil || d.task.ID == 0 {
		return consumer, delivery{}, d.msg.Term()
	}
	return consumer, d, nil
}
