// Package asking has a querier's commands, and the language of its questions.
package asking
