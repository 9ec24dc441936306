package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// A Message is one of the things sent.
type Message interface{ Task | Report | Reply | Notice }

// MaxMessage limits a message's size once its frames are joined.
const MaxMessage = 64 << 20

// frameOverhead is room for a frame's other fields.
const frameOverhead = 256

// A frame is one NATS message. A message above the server's limit takes several.
type frame struct {
	Version int     `msgpack:"version"`
	Session Session `msgpack:"session"`
	Message uint64  `msgpack:"message"` // the same in all its frames
	Index   int     `msgpack:"index"`
	Last    bool    `msgpack:"last"`
	Data    []byte  `msgpack:"data"`
}

// Marshal encodes a value in msgpack.
func Marshal(value any) ([]byte, error) {
	var data bytes.Buffer
	encoder := msgpack.GetEncoder()
	defer msgpack.PutEncoder(encoder)
	encoder.Reset(&data)
	encoder.UseCompactInts(true)
	err := encoder.Encode(value)
	return data.Bytes(), err
}

// Unmarshal decodes msgpack strictly, into a pointer.
func Unmarshal(data []byte, into any) error {
	if err := checkLengths(data); err != nil {
		return err
	}
	decoder := msgpack.GetDecoder()
	defer msgpack.PutDecoder(decoder)
	decoder.Reset(bytes.NewReader(data))
	decoder.DisallowUnknownFields(true)
	return decoder.Decode(into)
}

// checkLengths makes sure that data is exactly one value, whose lists and strings
// are as long as they say. The decoder allocates by those lengths before it reads.
func checkLengths(data []byte) error {
	rest := bytes.NewReader(data)
	decoder := msgpack.GetDecoder()
	defer msgpack.PutDecoder(decoder)
	decoder.Reset(rest)
	for due := 1; due > 0; due-- {
		code, err := decoder.PeekCode()
		var n int
		switch {
		case err != nil:
		case msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32:
			n, err = decoder.DecodeArrayLen()
			due += n
		case msgpcode.IsFixedMap(code) || code == msgpcode.Map16 || code == msgpcode.Map32:
			n, err = decoder.DecodeMapLen()
			due += 2 * n
		case msgpcode.IsString(code) || msgpcode.IsBin(code):
			if n, err = decoder.DecodeBytesLen(); err == nil && n <= rest.Len() {
				_, err = rest.Seek(int64(n), io.SeekCurrent)
			} else {
				err = io.ErrUnexpectedEOF
			}
		case msgpcode.IsExt(code):
			err = errors.New("msgpack extensions are not used")
		default:
			err = decoder.Skip()
		}
		if err != nil {
			return err
		}
	}
	if rest.Len() > 0 {
		return errors.New("bytes follow the message")
	}
	return nil
}

// Encode returns a message as frames of at most maxPayload bytes.
func Encode[M Message](session Session, message *M, maxPayload int) ([][]byte, error) {
	data, err := Marshal(message)
	if err != nil {
		return nil, err
	}
	if len(data) > MaxMessage {
		return nil, fmt.Errorf("a message of %d bytes passes the limit of %d", len(data), MaxMessage)
	}
	var frames [][]byte
	for f := (frame{Version: Version, Session: session, Message: rand.Uint64()}); !f.Last; f.Index++ {
		n := min(len(data), max(maxPayload-frameOverhead, 1))
		f.Data, data, f.Last = data[:n], data[n:], n == len(data)
		encoded, err := Marshal(&f)
		if err != nil {
			return nil, err
		}
		frames = append(frames, encoded)
	}
	return frames, nil
}

// A Decoder joins the frames of one subject. It is not safe for concurrent use.
type Decoder[M Message] struct {
	Session Session
	partial map[uint64]*partial
	held    int // bytes in partial
}

type partial struct {
	next int
	data []byte
}

// maxHeld limits the memory of messages under way; senders that died leave some behind.
const maxHeld = 4 * MaxMessage

// Decode takes a frame, and returns the message if that was its last. Frames of
// one message come in order; if one is lost, so is the message.
func (d *Decoder[M]) Decode(data []byte) (*M, error) {
	var f frame
	if err := Unmarshal(data, &f); err != nil {
		return nil, fmt.Errorf("malformed frame: %w", err)
	}
	if f.Version != Version || f.Session != d.Session {
		return nil, fmt.Errorf("the frame is of protocol %d and session %.40q", f.Version, f.Session)
	}
	if f.Index != 0 || !f.Last {
		var err error
		f.Data, err = d.join(f)
		if f.Data == nil {
			return nil, err
		}
	}
	message := new(M)
	if err := Unmarshal(f.Data, message); err != nil {
		return nil, fmt.Errorf("malformed message: %w", err)
	}
	return message, nil
}

func (d *Decoder[M]) join(f frame) ([]byte, error) {
	if d.partial == nil || d.held > maxHeld {
		d.partial, d.held = map[uint64]*partial{}, 0
	}
	p := d.partial[f.Message]
	if p == nil {
		p = new(partial)
	}
	delete(d.partial, f.Message)
	d.held -= len(p.data) + p.next*frameOverhead
	if f.Index != p.next || len(p.data)+len(f.Data) > MaxMessage {
		return nil, errors.New("a frame of the message is missing, or it is too large")
	}
	p.data, p.next = append(p.data, f.Data...), p.next+1
	if f.Last {
		return p.data, nil
	}
	d.partial[f.Message], d.held = p, d.held+len(p.data)+p.next*frameOverhead
	return nil, nil
}
