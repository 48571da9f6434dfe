// Package agent is a party that follows the board: the event loop, the home
// folder, and the roles of server, submitter, organiser and auditor.
//
// Start with [Follow] to read a mixnet, or [Audit] to check all of it. [Join]
// adds a home, and with it the right to post: see [Agent.Serve],
// [Agent.Submit], [Agent.Withdraw] and [Agent.CloseIntake]. Package querier has
// the last role. All of them work alike in both schemes.
//
// A [Keeper] is an auditor that keeps a copy of the log. There are three other
// ways to open a party's home on a log: [Inspect] checks one against the other,
// [Revisit] reads a copy with the party's secrets, and [Rejoin] goes on with a
// board that was rebuilt from one.
//
// Nothing here is safe for concurrent use, unless it says so. Whatever waits does
// so until its context ends, and its error then says for whom it waited.
package agent
