package coordinator

import (
	"context"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/cluster/wire"
)

// queue is the JetStream work queue. It only carries tasks to workers; the
// dispatcher knows which are due, so the stream may be lost and made again.
type queue struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	session wire.Session
	lease   time.Duration
}

const queueTimeout = 5 * time.Second

func newQueue(conn *nats.Conn, session wire.Session, lease time.Duration) (*queue, error) {
	js, err := jetstream.New(conn)
	return &queue{conn, js, session, lease}, err
}

// create makes the stream, empty, and its consumer.
func (q *queue) create(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, queueTimeout)
	defer cancel()
	config := jetstream.StreamConfig{
		Name: q.session.Stream(), Subjects: []string{q.session.Tasks()},
		Retention: jetstream.WorkQueuePolicy, Storage: jetstream.MemoryStorage,
	}
	stream, err := q.js.CreateOrUpdateStream(ctx, config)
	if err != nil && ctx.Err() == nil { // a site may grant only disk
		config.Storage = jetstream.FileStorage
		stream, err = q.js.CreateOrUpdateStream(ctx, config)
	}
	if err == nil {
		err = stream.Purge(ctx)
	}
	if err == nil {
		_, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
			Durable: wire.Consumer, AckPolicy: jetstream.AckExplicitPolicy,
			// A worker acknowledges a task once it has claimed it; from then on the lease covers it.
			AckWait: q.lease / 2,
			// The defaults, 512 and 1,000, are fewer than a large run has workers.
			MaxWaiting: 1 << 20, MaxAckPending: -1,
		})
	}
	if err != nil {
		return fmt.Errorf("cannot make the work queue (the NATS server needs JetStream): %w", err)
	}
	return nil
}

// drop deletes a session's stream, if it can.
func (q *queue) drop(session wire.Session) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = q.js.DeleteStream(ctx, session.Stream()) // it may never have been on this server
}

// publish does not wait for the stream's answer. A task that is lost shows as a
// queue that idle workers do not take from.
func (q *queue) publish(t *task) {
	message := wire.Task{ID: t.id}
	for _, r := range t.ledger.Gaps() {
		message.Ranges = append(message.Ranges, wire.FromRange(r))
	}
	_ = wire.Send(q.conn, q.session, q.session.Tasks(), &message)
}
