// Package queue is the JetStream work queue. It only carries tasks to workers: the
// coordinator knows which are due, so a queue may be lost, and another made.
package queue

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/wire"
)

const (
	createTimeout = 5 * time.Second
	sweepTimeout  = time.Second
)

// Create makes a queue's stream and its consumer.
func Create(ctx context.Context, conn *broker.Conn, q wire.Queue, lease time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, createTimeout)
	defer cancel()
	stream, err := createStream(ctx, conn.JetStream, q)
	if err == nil {
		_, err = stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
			Durable: wire.Consumer, AckPolicy: jetstream.AckExplicitPolicy,
			// A worker acknowledges a task once it has claimed it; from then on the lease covers it.
			AckWait: lease / 2,
			// The defaults, 512 and 1,000, are fewer than a large run has workers.
			MaxWaiting: 1 << 20, MaxAckPending: -1,
		})
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, nats.ErrNoResponders), errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return fmt.Errorf("cannot make the work queue: %w; the server needs JetStream, or --nats-domain to name the domain that has it", err)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("cannot make the work queue: JetStream does not answer, as when its cluster has no leader (%w)", err)
	}
	return fmt.Errorf("cannot make the work queue: %w", err)
}

// createStream asks for less and less, until the site grants it. An account may have only
// disk, or demand a size, which it then reserves. A full queue drops tasks, which come again.
func createStream(ctx context.Context, js jetstream.JetStream, q wire.Queue) (stream jetstream.Stream, err error) {
	for _, size := range []int64{-1, 16 << 20, 1 << 20, 64 << 10} {
		for _, storage := range []jetstream.StorageType{jetstream.MemoryStorage, jetstream.FileStorage} {
			stream, err = js.CreateStream(ctx, jetstream.StreamConfig{Name: q.Stream(), Subjects: []string{q.Subject()},
				Retention: jetstream.WorkQueuePolicy, Storage: storage, MaxBytes: size, Discard: jetstream.DiscardNew})
			if _, refused := errors.AsType[*jetstream.APIError](err); !refused {
				return stream, err
			}
		}
	}
	return nil, err
}

// passing are the errors of a cluster that is electing a leader or has lost a
// server: incomplete, no peers, not available, not the leader, stream or consumer offline.
var passing = []jetstream.ErrorCode{10004, 10005, 10008, 10009, 10118, 10119}

// Refused reports whether an error of [Create] is an answer that waiting will not change.
func Refused(err error) bool {
	if answer, ok := errors.AsType[*jetstream.APIError](err); ok {
		return !slices.Contains(passing, answer.ErrorCode)
	}
	return errors.Is(err, nats.ErrNoResponders) || errors.Is(err, nats.ErrMaxPayload)
}

// Sweep deletes, as far as it can, the queues of these sessions and of all whose
// coordinator is gone: JetStream never deletes a stream by itself. A coordinator
// that was only cut off makes another.
func Sweep(conn *broker.Conn, ended ...wire.Session) {
	ctx, cancel := context.WithTimeout(context.Background(), sweepTimeout)
	defer cancel()
	var deleting sync.WaitGroup
	for name := range conn.JetStream.StreamNames(ctx, jetstream.WithStreamListSubject(wire.AllSubjects)).Name() {
		deleting.Go(func() {
			if session, ok := wire.SessionOf(name); ok && (slices.Contains(ended, session) || deserted(conn, session)) {
				_ = conn.JetStream.DeleteStream(ctx, name) // the next sweep tries again
			}
		})
	}
	deleting.Wait()
}

// deserted reports whether nobody listens for a session's reports. The server says
// so at once; a live coordinator drops the empty message.
func deserted(conn *broker.Conn, session wire.Session) bool {
	_, err := conn.Request(session.Reports(), nil, sweepTimeout/4)
	return errors.Is(err, nats.ErrNoResponders)
}

// Publish does not wait for the stream's answer. A task that is lost shows as a
// queue that idle workers do not take from. The frames of a larger message would
// each go to another worker, so a task that needs several goes without its ranges.
func Publish(conn *broker.Conn, q wire.Queue, task wire.Task) {
	if frames, _ := wire.Encode(q.Session, &task, int(conn.MaxPayload())); len(frames) == 1 {
		_ = conn.Publish(q.Subject(), frames[0])
		return
	}
	_ = wire.Send(conn.Conn, q.Session, q.Subject(), &wire.Task{ID: task.ID})
}
