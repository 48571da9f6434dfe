// Package cli holds what the commands share. An [App] is one run of tmix: the
// common flags, the console, files, the home and the way to the board.
//
// Start with [App.Run]. A command that reads then calls [App.OpenSource], and one
// that posts [App.Party] and [App.Join]. Each ends with [App.Print].
package cli
