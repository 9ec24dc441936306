package rundir

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"

	"symfree/internal/cluster/wire"
)

// A sealed file is this magic, a 32-bit big-endian version, msgpack, and the
// SHA-256 of all that.
const magic = "SYMFREE\n"

func seal(value any) ([]byte, error) {
	body, err := wire.Marshal(value)
	data := append(binary.BigEndian.AppendUint32([]byte(magic), runFormat), body...)
	sum := sha256.Sum256(data)
	return append(data, sum[:]...), err
}

func unseal(data []byte, into any) error {
	head, end := len(magic)+4, len(data)-sha256.Size
	if end < head || !bytes.HasPrefix(data, []byte(magic)) {
		return errors.New("it is cut short, or not a file of symfree")
	}
	if sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return errors.New("its checksum is wrong")
	}
	if err := checkVersion(versionOf(data), runFormat); err != nil {
		return err
	}
	return wire.Unmarshal(data[head:end], into)
}

// versionOf returns the version of a sound sealed file.
func versionOf(data []byte) int { return int(binary.BigEndian.Uint32(data[len(magic):])) }
