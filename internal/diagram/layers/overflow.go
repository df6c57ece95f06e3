package layers

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/job"
)

// An overflow keeps bytes that do not fit the budget in a temporary file, which it makes when first needed.
// If that cannot be written it keeps them in memory, since the answer matters more than the budget.
type overflow struct {
	folder  string
	file    *job.TempFile
	written int64  // bytes in the file
	rest    []byte // those after them, once there is a failure
	failure error
}

// append stores some bytes, and returns where.
func (o *overflow) append(data []byte) (at int64) {
	at = o.written + int64(len(o.rest))
	if o.file == nil && o.failure == nil {
		o.file, o.failure = job.NewTempFile(job.WithTemp(context.Background(), o.folder))
	}
	if o.failure == nil {
		_, o.failure = o.file.WriteAt(data, at)
	}
	if o.failure == nil {
		o.written += int64(len(data))
	} else {
		o.rest = append(o.rest, data...)
	}
	return at
}

// read fills data with what one append stored, or with part of that. Several goroutines may call it at once.
func (o *overflow) read(data []byte, at int64) error {
	if at >= o.written {
		copy(data, o.rest[at-o.written:])
		return nil
	}
	_, err := o.file.ReadAt(data, at)
	return err
}

func (o *overflow) close() {
	if o.file != nil {
		o.file.Close()
	}
}
