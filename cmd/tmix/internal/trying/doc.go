// Package trying has the commands that play every party on one machine.
package trying
