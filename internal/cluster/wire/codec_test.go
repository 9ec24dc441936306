package wire

import (
	"bytes"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

func sample(demands int) *Report {
	return &Report{Worker: "W", Seq: 3, Threads: 2, Task: 9, Ranges: []Covered{{Range{[]byte{1}, bytes.Repeat([]byte{9}, 20)}, 4}},
		News: News{&Plan{make([]int32, demands), slices.Repeat([]int32{70_000}, demands), 5, 5, []rsa.Route{{Links: []int32{1}, Slots: 2}}}, &Bound{4, "any-route", "link-weights", []int64{1, 0},
			&rsa.Packing{Links: []int64{1, 0}, Sets: []rsa.OddSet{{Links: []int32{0, 1, 2}, Weight: 3}}, Unit: 2}}, nil},
		Rows: []Row{{Cell: 1, Status: "optimal", Seconds: 0.5}}}
}

func TestMessagesAboveTheLimitTravelInFrames(t *testing.T) {
	const limit = 1 << 20
	want, other := sample(500_000), sample(400_000)
	frames, others := testkit.Must(Encode("S", want, limit)), testkit.Must(Encode("S", other, limit))
	decoder := Decoder[Report]{Session: "S"}
	var got *Report
	for i, f := range frames {
		if len(f) > limit || got != nil {
			t.Fatalf("frame %d has %d bytes, or follows the last", i, len(f))
		}
		testkit.Must(decoder.Decode(others[min(i, len(others)-1)])) // another sender's come between
		got = testkit.Must(decoder.Decode(f))
	}
	if len(frames) < 3 || !reflect.DeepEqual(got, want) {
		t.Fatalf("%d frames did not give the message back", len(frames))
	}
	testkit.Must(decoder.Decode(frames[0]))
	if got, err := decoder.Decode(frames[2]); got != nil || err == nil {
		t.Fatal("a message with a frame missing was taken")
	}
}

func TestForeignMessagesAreDropped(t *testing.T) {
	body := testkit.Must(Marshal(sample(3)))
	for name, f := range map[string]frame{
		"another run":      {Version: Version, Session: "T", Last: true, Data: body},
		"another protocol": {Version: Version + 1, Session: "S", Last: true, Data: body},
		"cut short":        {Version: Version, Session: "S", Last: true, Data: body[:len(body)-1]},
		"too long":         {Version: Version, Session: "S", Last: true, Data: append(body, 0)},
		"another kind":     {Version: Version, Session: "S", Last: true, Data: testkit.Must(Marshal(&Task{ID: 1}))},
	} {
		if got, err := (&Decoder[Report]{Session: "S"}).Decode(testkit.Must(Marshal(&f))); got != nil || err == nil {
			t.Errorf("%s: taken", name)
		}
	}
}

func TestAFalseLengthAllocatesNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := Unmarshal([]byte("\x81\xa5parts\xdd\x7f\xff\xff\xff"), new(Report))
	runtime.ReadMemStats(&after)
	if err == nil || after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Fatalf("%v, after %d bytes", err, after.TotalAlloc-before.TotalAlloc)
	}
}

// survives checks that whatever decodes, as a frame or as a frame's body, encodes stably.
func survives[M Message](t *testing.T, data []byte) {
	for _, input := range [][]byte{data, testkit.Must(Marshal(&frame{Version: Version, Session: "S", Last: true, Data: data}))} {
		if message, _ := (&Decoder[M]{Session: "S"}).Decode(input); message != nil {
			first, again := testkit.Must(Marshal(message)), new(M)
			testkit.Check(t, Unmarshal(first, again))
			if !bytes.Equal(first, testkit.Must(Marshal(again))) {
				t.Fatalf("%+v became %+v", message, again)
			}
		}
	}
}

func FuzzMessages(f *testing.F) {
	f.Add(testkit.Must(Encode("S", sample(2), 1<<20))[0])
	f.Add(testkit.Must(Marshal(sample(2))))
	f.Add(testkit.Must(Marshal(&Task{7, []Range{{nil, []byte{5}}}})))
	f.Add(testkit.Must(Marshal(&Reply{Seq: 1, Holds: true, News: sample(1).News})))
	f.Add(testkit.Must(Marshal(&Notice{Recall: 3})))
	f.Fuzz(func(t *testing.T, data []byte) {
		survives[Report](t, data)
		survives[Task](t, data)
		survives[Reply](t, data)
		survives[Notice](t, data)
	})
}
