package main

import (
	"archive/zip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// Each script starts among the files that the release left, as a user who upgrades does.
func TestWhatTheReleaseStoredOpens(t *testing.T) {
	params := scriptParams("testdata/released")
	setup := params.Setup
	params.Setup = func(env *testscript.Env) error {
		return errors.Join(unpackPrivately("testdata/released/stored.zip", env.WorkDir), setup(env))
	}
	testscript.Run(t, params)
}

// unpackPrivately gives the files the modes that a home's have.
func unpackPrivately(file, dir string) error {
	stored, err := zip.OpenReader(file)
	if err != nil {
		return err
	}
	defer stored.Close()
	return fs.WalkDir(stored, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(dir, name), 0o700)
		}
		data, err := fs.ReadFile(stored, name)
		return errors.Join(err, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	})
}
