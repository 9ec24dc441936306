package pack

import (
	"testing"

	"symfree/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("300")
	m.Run()
}
