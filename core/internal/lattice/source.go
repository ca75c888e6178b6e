package lattice

// Source finds the fragments of one annotation.
type Source interface{ source() }
