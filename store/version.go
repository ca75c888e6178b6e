package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"slices"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/corpus"
)

// Version is a published grammar, or one upload of a list. It never changes.
type Version struct {
	Number  int       `json:"version"`
	Author  string    `json:"author"`
	Message string    `json:"message"`
	Created time.Time `json:"created"`
	Forced  bool      `json:"overridden"` // it was published although examples failed, or a dependent broke

	Authors []string      `json:"authors"`         // who wrote its changes, where that is recorded
	Score   *corpus.Score `json:"score,omitempty"` // on the labels that the corpus had then

	// Only Store.Version fills these in.
	Format  string `json:"-"` // "xml" for a grammar; "txt", "csv" or "tsv" for a list
	Content []byte `json:"-"` // as stored
	Source  string `json:"-"` // a grammar as .esp
}

const versionColumns = `v.number, u.name, v.message, v.created, v.forced, ` + creditColumns

func (v *Version) columns() []any {
	return []any{&v.Number, &v.Author, &v.Message, (*unixTime)(&v.Created), &v.Forced, jsonInto{&v.Authors}, jsonInto{&v.Score}}
}

// Versions lists the versions of a grammar or list, the newest first.
func (s *Store) Versions(ctx context.Context, item int64) ([]Version, error) {
	const q = `SELECT ` + versionColumns + ` FROM versions v JOIN users u ON u.id = v.author_id
		WHERE v.item_id = ? ORDER BY v.number DESC`
	return collect(ctx, s.reader, (*Version).columns, q, item)
}

// Version returns one version of a grammar or list, with its content.
func (s *Store) Version(ctx context.Context, item int64, number int) (Version, error) {
	const q = `SELECT ` + versionColumns + `, v.format, v.content FROM versions v JOIN users u ON u.id = v.author_id
		WHERE v.item_id = ? AND v.number = ?`
	var v Version
	err := s.reader.QueryRowContext(ctx, q, item, number).Scan(append(v.columns(), &v.Format, &v.Content)...)
	if err != nil {
		return v, orMissing(err, "there is no version %d", number)
	}
	if v.Format == formatXML {
		err = paidFor(ctx, toConvert*len(v.Content), func() error {
			v.Source, err = fromXML(v.Content)
			return err
		})
	} else if len(v.Content) == 0 { // it is in a blob
		v.Content, err = s.listContent(ctx, item, number)
	}
	return v, err
}

// Publication is a grammar that is about to become a version.
type Publication struct {
	Grammar int64
	Source  string
	Message string
	Forced  bool
	Number  int // unless 0, the number that the version must get
	Score   *corpus.Score

	// Uses holds what the directives of Source itself resolved to, through
	// Store.Resolver, when it was compiled. The version is pinned to them.
	Uses []core.Dependency

	Bases []Base // one for each SOURCE that resolved to a draft
}

// maxMessage bounds a version's message, in characters.
const maxMessage = 2000

// version parses the source, which a transaction must not do.
func (p *Publication) version() (v Version, err error) {
	if len([]rune(p.Message)) > maxMessage {
		return v, fail(ErrInvalid, "a version's message has at most %d characters", maxMessage)
	}
	v = Version{Message: p.Message, Forced: p.Forced, Format: formatXML, Score: p.Score}
	if v.Source, err = p.Text(); err != nil {
		return v, err
	}
	v.Content, err = toXML(v.Source)
	return v, err
}

// insertPublication stores the digest of the draft's text, by which the library knows that this draft is published.
func (s *Store) insertPublication(ctx context.Context, tx *sql.Tx, who Actor, p Publication, v *Version) error {
	if err := checkNotArchived(ctx, tx, p.Grammar); err != nil {
		return err
	}
	pins, err := p.pins(ctx, tx)
	if err != nil {
		return err
	}
	id, err := s.insertVersion(ctx, tx, who, p.Grammar, v, digest([]byte(p.Source)))
	if err != nil {
		return err
	}
	if p.Number != 0 && p.Number != v.Number {
		return fail(ErrStale, "version %d was published meanwhile; check the draft again", p.Number)
	}
	if err := insertPins(ctx, tx, "pins", id, pins); err != nil {
		return err
	}
	if err := creditVersion(ctx, tx, id, p, v.Authors); err != nil {
		return err
	}
	return forgetDigest(ctx, tx, p.Grammar) // the message is searched too
}

// insertVersion stores v under the item's next number, and fills the rest of it in.
func (s *Store) insertVersion(ctx context.Context, tx *sql.Tx, who Actor, item int64, v *Version, sum []byte) (id int64, err error) {
	insert := `INSERT INTO versions (item_id, number, author_id, message, created, format, digest, forced, content)
		VALUES (?1, (` + nextNumber + `), ?2, ?3, ?4, ?5, ?6, ?7, ?8)
		RETURNING id, number, created, (SELECT name FROM users WHERE users.id = ?2)`
	err = tx.QueryRowContext(ctx, insert, item, who.ID, v.Message, s.now().Unix(), v.Format, sum, v.Forced, v.Content).
		Scan(&id, &v.Number, (*unixTime)(&v.Created), &v.Author)
	return id, err
}

func digest(content []byte) []byte {
	sum := sha256.Sum256(content)
	return sum[:]
}

// IsLatest reports whether publishing would only repeat the grammar's latest
// version: the same text, with the same pins.
func (s *Store) IsLatest(ctx context.Context, p Publication) (bool, error) {
	text, err := p.Text()
	if err != nil {
		return false, err
	}
	const latest = `(SELECT max(id) FROM versions WHERE item_id = ?1)`
	var same bool
	const sameText = `SELECT EXISTS (SELECT 1 FROM versions WHERE id = ` + latest + ` AND digest IN (?2, ?3))`
	if err := s.reader.QueryRowContext(ctx, sameText, p.Grammar, digest([]byte(p.Source)), digest([]byte(text))).Scan(&same); err != nil || !same {
		return false, err
	}
	pins, err := p.pins(ctx, s.reader)
	if err != nil {
		return false, err
	}
	columns := func(p *pin) []any { return []any{&p.kind, &p.source, &p.target} }
	pinned, err := collect(ctx, s.reader, columns, `SELECT kind, source, target_id FROM pins WHERE version_id = `+latest, p.Grammar)
	return !slices.ContainsFunc(pins, func(p pin) bool { return !slices.Contains(pinned, p) }), err
}

// formatXML is how grammars are published: the documented format that other
// programs read, from which the .esp text comes back byte for byte.
const formatXML = "xml"

func toXML(source string) ([]byte, error) {
	return convert.ToXML(core.Text("grammar.esp", source), core.Options{})
}

func fromXML(document []byte) (string, error) {
	source, err := convert.ToESP(core.Text("grammar.xml", string(document)), core.Options{})
	return string(source), err
}
