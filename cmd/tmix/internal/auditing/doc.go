// Package auditing has the commands that only read, which anyone may run.
package auditing
