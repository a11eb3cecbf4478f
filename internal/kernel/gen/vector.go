package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// swapParts is the VPERMILPD pattern that exchanges real and imaginary parts.
const swapParts = operand.U8(0b0101)

// dotc emits the sums behind Dotc over quads groups of four complex values:
// those of x·y lane by lane, then those of x with y's parts exchanged.
func dotc() {
	begin("dotcAVX2", "func(x, y *complex128, quads int, sums *[8]float64)")
	x, y := param("x"), param("y")
	straight := []reg.VecVirtual{avx2.zero(), avx2.zero()}
	crossed := []reg.VecVirtual{avx2.zero(), avx2.zero()}
	repeat("quad", param("quads"), func() {
		for i := range 2 {
			u, v := avx2.load(at(x, 32*i)), avx2.load(at(y, 32*i))
			build.VFMADD231PD(u, v, straight[i])
			build.VPERMILPD(swapParts, v, v)
			build.VFMADD231PD(u, v, crossed[i])
		}
		build.ADDQ(operand.U8(64), x)
		build.ADDQ(operand.U8(64), y)
	})
	sums := param("sums")
	for i, pair := range [][]reg.VecVirtual{straight, crossed} {
		build.VADDPD(pair[1], pair[0], pair[0])
		build.VMOVUPD(pair[0], at(sums, 32*i))
	}
	end()
}

// axpy emits y += alpha·x over quads groups of four complex values.
func axpy() {
	begin("axpyAVX2", "func(alpha *complex128, x, y *complex128, quads int)")
	alpha, x, y := param("alpha"), param("x"), param("y")
	re, signed := avx2.broadcast(at(alpha, 0)), avx2.zero()
	build.VADDSUBPD(avx2.broadcast(at(alpha, 8)), signed, signed)
	repeat("quad", param("quads"), func() {
		for i := range 2 {
			u, v := avx2.load(at(x, 32*i)), avx2.load(at(y, 32*i))
			build.VFMADD231PD(re, u, v)
			build.VPERMILPD(swapParts, u, u)
			build.VFMADD231PD(signed, u, v)
			build.VMOVUPD(v, at(y, 32*i))
		}
		build.ADDQ(operand.U8(64), x)
		build.ADDQ(operand.U8(64), y)
	})
	end()
}
