package bufmgr_test

import "testing"

func TestHotSetsThatFillThePoolExactly(t *testing.T) {
	s := newScene(t, "hot", 5, nil)
	first, second := s.start(3), s.start(2)
	expect(s, "frames not committed", s.Uncommitted(), 0)
	s.refer(first, "abc")
	s.refer(second, "xy")
	expect(s, "misses", s.refer(first, "adb"), "db")
	expect(s, "it replaced its own least recently used pages", s.held(first), "abd")
	expect(s, "and none of the other's", s.held(second), "xy")
	expect(s, "a loop one page too long", s.refer(second, "zxyz"), "zxyz")
	s.Deactivate(first, true)
	expect(s, "frames not committed", s.Uncommitted(), 3)
}
