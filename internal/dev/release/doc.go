// Package release holds the tests of what a stranger gets: the manual's commands and the ways to install.
package release
