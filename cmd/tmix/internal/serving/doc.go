// Package serving has the commands of a mix-server and its operator.
package serving
