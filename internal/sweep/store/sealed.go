package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/dbsim/dbsim/internal/output/atomicfile"
)

// Version is that of the run and sweep files.
const Version = 1

// sealed is the envelope of every stored file. The checksum is of Content
// without its white space, so a change of line ends is not damage.
type sealed struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	SHA256  string          `json:"sha256"`
	Content json.RawMessage `json:"content"`
}

func checksum(contents []byte) string {
	sum := sha256.Sum256(contents)
	return hex.EncodeToString(sum[:])
}

func writeSealed[T any](path, format string, content *T) error {
	compact, err := json.Marshal(content)
	if err != nil {
		return err
	}
	whole, err := json.MarshalIndent(sealed{format, Version, checksum(compact), compact}, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, append(whole, '\n'))
}

func readSealed[T any](path, format string, known listing) (*T, error) {
	whole, err := known.read(path)
	if err != nil {
		return nil, err
	}
	return unseal[T](whole, format)
}

var errDamaged = errors.New("is damaged")

func unseal[T any](whole []byte, format string) (*T, error) {
	var envelope sealed
	if json.Unmarshal(whole, &envelope) != nil || envelope.Format != format || envelope.Version < 1 {
		return nil, errDamaged
	}
	if envelope.Version > Version {
		return nil, fmt.Errorf("has format version %d, but this dbsim reads up to %d", envelope.Version, Version)
	}
	var compact bytes.Buffer
	content := new(T)
	if json.Compact(&compact, envelope.Content) != nil || checksum(compact.Bytes()) != envelope.SHA256 ||
		json.Unmarshal(compact.Bytes(), content) != nil {
		return nil, errDamaged
	}
	return content, nil
}
