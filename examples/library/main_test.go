package main

func Example() {
	main()
	// Output:
	// model order: 2
	// 12 Hz, strongest on channel 3
	// 9 Hz, strongest on channel 11
}
