// Package setup has the commands that make and look after a home, and the
// organiser's: those that begin a mixnet and close its intake.
package setup
