// Package cli holds what the commands share. An [App] is one run of tmix: the
// common flags, the console, files, the home and the way to the board.
package cli
