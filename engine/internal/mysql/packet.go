package mysql

import (
	"encoding/binary"

	"github.com/dolthub/vitess/go/mysql"
)

// A packet is its size in three bytes, its number in the exchange, and its payload.
const headerBytes = 4

func payloadSize(header []byte) int {
	return int(binary.LittleEndian.Uint32(header) & mysql.MaxPacketSize)
}

func packet(sequence byte, payload []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, uint32(len(payload))|uint32(sequence)<<24), payload...)
}

// errorPacket leaves out an empty state, as it must before the handshake.
func errorPacket(sequence byte, number uint16, state, message string) []byte {
	const maxMessage = 1 << 16
	payload := binary.LittleEndian.AppendUint16([]byte{mysql.ErrPacket}, number)
	if state != "" {
		payload = append(payload, "#"+state...)
	}
	return packet(sequence, append(payload, message[:min(len(message), maxMessage)]...))
}
