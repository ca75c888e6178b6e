package learn

const (
	linePrice  = 0.07       // the points of F1 that a line must be worth
	classShare = 0.85       // of a field's marks, that a standard rule must match to give it its value
	shiftWork  = 20_000_000 // steps
)

// weightedGrammar fits a draft to the marked rows and the teacher's, and makes it short.
func (l *learner) weightedGrammar(from, to float64) *page {
	for f := range l.fields {
		l.setClass(f, usesOf(f, l.rows()), classShare)
	}
	d := l.newDraft()
	var p *pruner
	stages := []func(){
		func() {
			d.propose()
			d.proposeParts()
			d.proposeOrders()
			d.link(d.options)
		},
		func() {
			d.setCosts()
			d.compact()
			d.fit(2, 1)
		},
		func() { d.newPruner(false).prune() },
		func() { d.fit(3, 0.5) },
		func() {
			d.round()
			p = d.newPruner(true)
			p.shift(shiftWork)
		},
		func() {
			p.prune()
			p.shift(shiftWork / 2)
			p.steep = true
			p.prune()
		},
		func() {
			d.hiding = false
			d.newPruner(true).prune()
			d.repair()
		},
	}
	for i, stage := range stages {
		if stage(); !l.reached(from + (to-from)*float64(i+1)/float64(len(stages)+1)) {
			return nil
		}
	}
	written := d.write()
	written.spellOut()
	return written
}
