// Package submitting has the commands of those who encrypt and post rows.
package submitting
