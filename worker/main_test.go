package worker

import (
	"testing"

	"symfree/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("400")
	m.Run()
}
