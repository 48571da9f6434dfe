package view

import (
	"fmt"
	"strconv"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/english"
)

// LookAlikeHeading stands above [DescribeLookAlikes].
const LookAlikeHeading = "These differ only in case, spacing or Unicode form, and count as different"

// DescribeLookAlikes returns a line for each set.
func DescribeLookAlikes(sets []agent.LookAlikes) []string {
	var lines []string
	for _, set := range sets {
		// Without ASCII's escapes, two Unicode forms would print the same.
		values := english.Some(len(set.Values), 10, func(i int) string { return strconv.QuoteToASCII(set.Values[i]) })
		lines = append(lines, fmt.Sprintf("%s: %s", set.Column, values))
	}
	return lines
}
