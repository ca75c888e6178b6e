package store

import "context"

// ByLink returns the share link that has this token. A link stops working when
// it is revoked, and while whoever made it is disabled or no longer an owner.
func (s *Store) ByLink(ctx context.Context, token string) (*Link, error) {
	const q = `SELECT l.id, l.item_id, l.corpus FROM links l
		JOIN users u ON u.id = l.user_id JOIN items i ON i.id = l.item_id
		WHERE l.hash = ? AND NOT u.disabled AND (u.id = i.owner_id OR
			EXISTS (SELECT 1 FROM members WHERE item_id = i.id AND user_id = u.id AND role = 3))`
	var link Link
	if err := s.reader.QueryRowContext(ctx, q, hashSecret(token)).Scan(&link.ID, &link.Grammar, &link.Corpus); err != nil {
		return nil, orMissing(err, "this share link is unknown, or was revoked")
	}
	return &link, nil
}
