package wire

import "github.com/nats-io/nats.go"

// Send publishes a message.
func Send[M Message](conn *nats.Conn, session Session, subject string, message *M) error {
	frames, err := Encode(session, message, int(conn.MaxPayload()))
	if err != nil {
		return err
	}
	for _, f := range frames {
		if err := conn.Publish(subject, f); err != nil {
			return err
		}
	}
	return nil
}

// Receive calls handle for each sound message of the session on a subject, one at
// a time. It drops all else.
func Receive[M Message](conn *nats.Conn, session Session, subject string, handle func(*M)) error {
	decoder := Decoder[M]{Session: session}
	sub, err := conn.Subscribe(subject, func(msg *nats.Msg) {
		if message, _ := decoder.Decode(msg.Data); message != nil {
			handle(message)
		}
	})
	if err != nil {
		return err
	}
	return sub.SetPendingLimits(nats.DefaultSubPendingMsgsLimit, maxHeld)
}
