// Package tabstest holds the browser tests of the editor's tabs.
package tabstest
