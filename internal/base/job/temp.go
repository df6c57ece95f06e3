package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/ackbisim/ackbisim/internal/base/option"
)

type tempKey struct{}

// WithTemp returns a context whose work keeps its temporary files in a folder. If that is empty, ctx decides.
func WithTemp(ctx context.Context, folder string) context.Context {
	if folder == "" {
		return ctx
	}
	return context.WithValue(ctx, tempKey{}, folder)
}

// Temp returns the folder for temporary files. Unless it was told, that is $TMPDIR, or else /var/tmp, since /tmp is
// often in memory.
func Temp(ctx context.Context) string {
	if folder, told := ctx.Value(tempKey{}).(string); told {
		return folder
	}
	const onDisk = "/var/tmp"
	if info, err := os.Stat(onDisk); err == nil && info.IsDir() && os.Getenv("TMPDIR") == "" {
		return onDisk
	}
	return os.TempDir()
}

// A TempFile is a file in Temp. Outside Windows it has no name, so nothing is left however the process ends.
// Its errors name the folder, and say how to choose another.
type TempFile struct {
	file    *os.File
	folder  string
	named   bool
	cleanup runtime.Cleanup // removes a named file whose owner never closes it
}

// NewTempFile returns an empty file, which the caller closes.
func NewTempFile(ctx context.Context) (*TempFile, error) {
	t := &TempFile{folder: Temp(ctx)}
	file, err := os.CreateTemp(t.folder, "ackbisim-")
	if err != nil {
		return nil, t.explain(err)
	}
	t.file = file
	t.named = os.Remove(file.Name()) != nil
	if t.named {
		t.cleanup = runtime.AddCleanup(t, discard, file)
	}
	return t, nil
}

// NewTempFolder returns the absolute path of an empty folder in Temp, for a program that needs files with names.
// The caller removes it.
func NewTempFolder(ctx context.Context) (string, error) {
	t := &TempFile{folder: Temp(ctx)}
	within, err := filepath.Abs(t.folder) // a relative path could look like a flag
	if err != nil {
		return "", err
	}
	folder, err := os.MkdirTemp(within, "ackbisim-")
	return folder, t.explain(err)
}

// WriteAt is that of [io.WriterAt].
func (t *TempFile) WriteAt(data []byte, at int64) (int, error) {
	n, err := t.file.WriteAt(data, at)
	return n, t.explain(err)
}

// ReadAt is that of [io.ReaderAt].
func (t *TempFile) ReadAt(data []byte, at int64) (int, error) {
	n, err := t.file.ReadAt(data, at)
	return n, t.explain(err)
}

// Close gives the file's space back.
func (t *TempFile) Close() {
	if t.named {
		t.cleanup.Stop()
		discard(t.file)
	}
	t.file.Close()
}

func discard(file *os.File) {
	file.Close()
	os.Remove(file.Name())
}

// explain leaves nil and io.EOF as they are.
func (t *TempFile) explain(err error) error {
	cause, ofFile := errors.AsType[*fs.PathError](err)
	if !ofFile {
		return err
	}
	// The file's own name would tell the user nothing.
	return fmt.Errorf("cannot keep temporary files in %s: %w; %v names another folder", t.folder, cause.Err, option.Temp)
}
