//go:build !unix || aix || solaris

package scratch

func lock(string) (unlock func(), locked bool) { return nil, false }
