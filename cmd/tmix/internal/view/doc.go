// Package view puts a mixnet's state into words, tables and JSON values, for the
// commands and the web pages alike. It does no I/O of its own.
//
// Start with [NewAudit], which is all that an audit reports, and [Text], in
// which a command writes its result.
package view
