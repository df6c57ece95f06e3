package codec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/ackbisim/ackbisim/internal/files/program"
	"github.com/ulikunitz/xz"
)

// leastForProgram is the size of an .xz file from which the program repays the time that it takes to start.
const leastForProgram = 1 << 16

// An xzProgram is the user's own xz at work on a file. It is three times as fast as the library, and has a core of its own.
type xzProgram struct {
	text  *os.File
	wide  bool // the pipe holds more than xz writes in a nap
	stop  context.CancelFunc
	ended chan struct{}
	err   error // once ended
}

// startXzProgram returns nil if the library is to read the source. That includes what the library refuses,
// so that the same files are read with and without the program.
func startXzProgram(s *Source) io.ReadCloser {
	window := xzWindow(s.start)
	if s.file == nil || s.Size < leastForProgram || window == 0 || window > maxWindow {
		return nil
	}
	path, err := exec.LookPath("xz")
	if err != nil {
		return nil
	}
	text, out, err := os.Pipe()
	if err != nil {
		return nil
	}
	ctx, stop := context.WithCancel(context.Background())
	const besidesWindow = 1 << 20
	cmd := exec.CommandContext(ctx, path, "--decompress", "--stdout", "--no-warn", "--threads=1", fmt.Sprint("--memlimit=", maxWindow+besidesWindow))
	cmd.Env = xzEnvironment()
	cmd.Stdin, cmd.Stdout = s.file, out
	p := &xzProgram{text: text, wide: widenPipe(text), stop: stop, ended: make(chan struct{})}
	go func() {
		p.err = program.Run(ctx, cmd)
		out.Close()
		close(p.ended)
	}()
	return p
}

// xzEnvironment leaves out the user's settings, and asks for messages in English.
func xzEnvironment() []string { return append(os.Environ(), "XZ_OPT=", "XZ_DEFAULTS=", "LC_ALL=C") }

// xz writes 8 KiB at a time, and is slowed down if each write must wake a reader. So one that has emptied the pipe takes a nap.
const nap = 2 * time.Millisecond

func (p *xzProgram) Read(b []byte) (int, error) {
	n, err := p.text.Read(b)
	if p.wide && 0 < n && n < len(b) {
		time.Sleep(nap)
	}
	if err != io.EOF {
		return n, err
	}
	<-p.ended
	switch {
	case p.err == nil:
		return n, io.EOF
	case strings.Contains(p.err.Error(), "Unexpected end of input"):
		return n, io.ErrUnexpectedEOF
	case strings.Contains(p.err.Error(), "Memory usage limit"):
		return n, errWindow("xz")
	}
	return n, p.err
}

func (p *xzProgram) Close() error {
	p.stop()
	<-p.ended
	return p.text.Close()
}

// xzPackMemory is the 17 MiB that xz -2 asks for, with the program itself. The library takes less.
func xzPackMemory(context.Context) int64 { return 20 << 20 }

// packXz prefers the user's own xz. The library's encoder always takes the longest match, however far
// back it is, so that its output is no smaller than gzip's. That of xz is a quarter smaller.
func packXz(ctx context.Context, w io.Writer, write func(io.Writer) error) error {
	path, err := exec.LookPath("xz")
	if err != nil {
		const window = 2 << 20 // as in xz -2; the encoder takes five times as much
		packer, err := xz.WriterConfig{DictCap: window}.NewWriter(w)
		if err != nil {
			return err
		}
		return fill(packer, write)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// Higher levels are several times slower. More threads would cut the data into other blocks.
	cmd := exec.CommandContext(ctx, path, "-2", "--threads=1")
	cmd.Env = xzEnvironment()
	packed := &firstFailure{w: w}
	cmd.Stdout = packed
	text, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	done := make(chan error)
	go func() {
		err := program.Run(ctx, cmd)
		text.Close() // in case it never started
		done <- err
	}()
	plain := &firstFailure{w: text}
	err = write(plain)
	if err != nil && plain.err == nil {
		stop() // and leave its input open, whose end would make a part look whole
		<-done
		return err
	}
	text.Close()
	ran := <-done
	return cmp.Or(packed.err, ran, err) // from the cause to its effects
}

// A firstFailure is a writer that remembers why it failed.
type firstFailure struct {
	w   io.Writer
	err error
}

func (f *firstFailure) Write(p []byte) (int, error) {
	n, err := f.w.Write(p)
	f.err = cmp.Or(f.err, err)
	return n, err
}
