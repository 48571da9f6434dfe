// Package hosting has the commands of whoever keeps the log.
package hosting
