package codec

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
)

// maxWindow bounds a decompressor's own memory. xz -9 needs 64 MiB, and zstd --long 128.
const maxWindow = 1 << 29

const gzipMagic = "\x1f\x8b"

type compression struct {
	name, extension string
	starts          func(start []byte) bool
	reader          func(r *bufio.Reader, start []byte) (io.ReadCloser, error)
	pack            func(ctx context.Context, w io.Writer, write func(io.Writer) error) error

	// These return the most bytes that reader and pack hold, with any program that they run.
	unpackMemory func(s *Source) int64
	packMemory   func(ctx context.Context) int64
}

func compressions() []compression {
	magic := func(prefix string) func([]byte) bool {
		return func(start []byte) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	}
	return []compression{
		{"gzip", ".gz", magic(gzipMagic), gzipReader, packGzip, gzipUnpackMemory, gzipPackMemory},
		{"zstd", ".zst", startsZstd, zstdReader, packZstd, zstdUnpackMemory, zstdPackMemory},
		{"xz", ".xz", magic("\xfd7zXZ\x00"), xzReader, packXz, xzUnpackMemory, xzPackMemory},
	}
}

// PackMemory returns the most bytes that the compressor of the target holds, with any program that it runs.
func (t Target) PackMemory(ctx context.Context) int64 {
	if t.compression == nil {
		return 0
	}
	return t.compression.packMemory(ctx)
}

// fill gives a packer what write writes.
func fill(packer io.WriteCloser, write func(io.Writer) error) error {
	if err := write(packer); err != nil {
		return err // with no Close, which would make a part look whole
	}
	return packer.Close()
}

// gzipMembers reads one member after another. As gzip does, it accepts zeros after the last, with which tapes and dd pad a file.
type gzipMembers struct {
	*gzip.Reader
	packed *bufio.Reader
}

func gzipReader(r *bufio.Reader, _ []byte) (io.ReadCloser, error) {
	member, err := gzip.NewReader(r)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipMembers{member, r}, nil
}

func (g gzipMembers) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err == io.EOF {
		err = g.nextMember()
	}
	return n, err
}

func (g gzipMembers) nextMember() error {
	next, err := g.packed.ReadByte()
	if err == nil && next == gzipMagic[0] {
		g.packed.UnreadByte()
		defer g.Multistream(false)
		return g.Reset(g.packed)
	}
	for err == nil && next == 0 {
		next, err = g.packed.ReadByte()
	}
	if err == nil {
		return fail.Corrupt("other bytes follow the end of the gzip data; to leave them out, unpack it in a pipe: zcat FILE | ackbisim VERB -")
	}
	return err
}

func packGzip(_ context.Context, w io.Writer, write func(io.Writer) error) error {
	return fill(gzip.NewWriter(w), write)
}

// The window of gzip is always 32 KiB. The rest is tables and buffers.
func gzipUnpackMemory(*Source) int64       { return 1 << 19 }
func gzipPackMemory(context.Context) int64 { return 2 << 20 }

// startsZstd also accepts a skippable frame, with which pzstd starts.
func startsZstd(start []byte) bool {
	var h zstd.Header
	return h.Decode(start) == nil || bytes.HasPrefix(start, []byte("\x28\xb5\x2f\xfd"))
}

func zstdReader(r *bufio.Reader, _ []byte) (io.ReadCloser, error) {
	d, err := zstd.NewReader(r, zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return d.IOReadCloser(), nil
}

// zstdUnpackMemory goes by the first frame that has data. The decoder holds its window, and some blocks beside that.
func zstdUnpackMemory(s *Source) int64 {
	const usualWindow, blocks = 8 << 20, 1 << 20 // no level of zstd up to 19 has a larger window
	var h zstd.Header
	for start := s.start; h.Decode(start) == nil; {
		switch {
		case h.Skippable:
			start = start[min(int64(len(start)), int64(h.HeaderSize)+int64(h.SkippableSize)):]
		case h.SingleSegment:
			return int64(min(h.FrameContentSize, maxWindow)) + blocks
		case h.HasFCS:
			return int64(min(h.FrameContentSize, h.WindowSize, maxWindow)) + blocks
		default:
			return int64(min(h.WindowSize, maxWindow)) + blocks
		}
	}
	return usualWindow + blocks
}

// zstdWindow is that of the zstd command. The library's own is four times as large, and gains state spaces nothing.
const zstdWindow = 2 << 20

// zstdThreads changes no byte of the output. A stream has work for two: one finds matches, and one codes them.
func zstdThreads(ctx context.Context) int {
	if job.HasBudget(ctx) {
		return 1 // the second has blocks of its own
	}
	return min(job.Threads(ctx), 2)
}

// zstdPackMemory is a history of two windows, the hash tables, and the blocks of each thread.
func zstdPackMemory(ctx context.Context) int64 {
	const tables, blocks = 2 << 20, 3 << 20
	return 2*zstdWindow + tables + blocks*int64(zstdThreads(ctx))
}

func packZstd(ctx context.Context, w io.Writer, write func(io.Writer) error) error {
	packer, err := zstd.NewWriter(w, zstd.WithWindowSize(zstdWindow), zstd.WithEncoderConcurrency(zstdThreads(ctx)))
	if err != nil {
		return err
	}
	return fill(packer, write)
}

func errWindow(name string) error {
	return fail.Limit("cannot unpack the %s data: it needs a window above the limit of %d MiB", name, maxWindow>>20)
}
