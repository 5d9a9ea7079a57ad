// The two runs of stages of one transform, in Stockham's order, so that no bits are reversed. The host
// makes this twice, and fills in each $NAME:
//
//     WAY      SIGN  FIRST  SECOND
//     forward   1    SHORT  LONG
//     inverse  −1    LONG   SHORT
//
// So an inverse begins on the values that a forward transform leaves in each invocation. A kernel
// declares `work`, in which LINES lines are interleaved, and `phases`, which starts with the twiddles
// exp(−2πi s / TURN). `line` is the place in `work` of a line's first value.

// Each `part` below $SECOND gives the values at part + $SECOND j. A barrier must follow.
fn begin_$WAY(values: array<vec4f, $FIRST>, part: u32, line: u32) {
    let modes = fft$FIRST(values);
    @unroll(k, $FIRST) {
        // An inverse is a forward transform with its results in the opposite order.
        var mode = modes[($FIRST + $SIGN * i32(k)) % $FIRST];
        if k > 0u {
            let twiddle = phases[part * (k * TURN / POINTS)];
            mode = multiply(mode, vec2f(twiddle.x, $SIGN * twiddle.y));
        }
        work[line + (k * $SECOND + part) * LINES] = mode;
    }
}

// Each `part` below $FIRST gets the results at part + $FIRST j.
fn finish_$WAY(part: u32, line: u32) -> array<vec4f, $SECOND> {
    var values: array<vec4f, $SECOND>;
    @unroll(j, $SECOND) { values[($SECOND + $SIGN * i32(j)) % $SECOND] = work[line + (part * $SECOND + j) * LINES]; }
    return fft$SECOND(values);
}
